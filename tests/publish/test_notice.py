import email.policy
from pathlib import Path

import pytest

from scheduler.audit.kinds import Kind
from tests.logs import AREA, plain
from tests.support import SMALLEST_PLAN, assert_refused

CHAIR = ("notice", "2027-01", "--plan", "columbia-basin", "--schedule", "rmt.csv")


@pytest.fixture(autouse=True)
def with_a_make_up(station, at):
    station(schedule="2027-01-05,10:15,Benton County Emergency Management,2027-01-12")
    at("2027-01-05 12:00")


@pytest.mark.parametrize("kind", Kind)
def test_each_kind_fits_its_length_and_guesses_no_cause(easplan, kind):
    what = ["--words", "The wrong script was read"] if kind is Kind.OTHER else ["--what", kind]
    first = easplan(*CHAIR, *what, "--contact", "The chair").out
    final = easplan(*CHAIR, *what, "--cause", "A fuse blew", "--fix", "It was replaced").out
    assert len(first.split()) < 100 and len(final.split()) < 200
    assert all(
        words in first
        for words in ("Columbia Basin", "Jan 5, 2027 10:15 AM PST", "Contact: The chair")
    )
    assert "ause" not in first and ("resen" in first or "second attempt" in first)
    assert all(
        words in final
        for words in (
            "Cause: A fuse blew.",
            "Fix: It was replaced.",
            "Weekly Test",
            'For your log: "',
        )
    )


@pytest.mark.parametrize(
    ("now", "what", "words"),
    [
        ("10:24", ["not-sent"], "may be resent until 10:25 AM PST"),
        ("10:26", ["not-sent"], "will not be resent. The make-up date is Tue Jan 12"),
        (
            "10:20",
            ["wrong-code", "--code", "dmo"],
            "went out as DMO (Practice/Demo Warning), not RMT. It may be resent",
        ),
        (
            "10:20",
            ["live-code", "--code", "EVI"],
            "There is no emergency. There will be no second attempt.",
        ),
        ("10:40", ["not-sent", "--resent", "10:22"], "It was resent at 10:22 AM PST"),
    ],
)
def test_the_plans_resend_rule(easplan, at, now, what, words):
    at(f"2027-01-05 {now}")
    assert words in easplan(*CHAIR, "--what", *what).out


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([f"10:15,received,RMT,KONA,{AREA}"], "nothing to report"),
        (
            [f"10:40,received,RMT,KONA,{AREA},2027-01-05 10:40"],
            "went out at 10:40 AM PST, 25 minutes late",
        ),
        (
            ["10:15,received,RMT,KONA,053005 041059"],
            "left out Franklin County, WA and Walla Walla County, WA and added Umatilla County",
        ),
        ([f"10:15,received,CEM,BCEM,{AREA}"], "real alert's code, CEM"),
        ([f"10:12,received,SVR,KPDT/NWS,{AREA}"], "was not received; SVR came from KPDT/NWS"),
        (["10:10,received,EVI,BCEM,053005"], "was not received at KXYZ"),
        (
            [f"10:{m},received,RMT,KONA,{AREA},2027-01-05 10:{m}" for m in (15, 17)],
            "sent twice, at 10:15 AM PST and 10:17 AM PST",
        ),
        (["08:00,received,RWT,KONA"], "was not received at KXYZ"),
    ],
)
def test_what_the_logbook_shows(easplan, write, rows, words):
    easplan("log", "import", write("log.csv", plain(*(f"2027-01-05 {row}" for row in rows))))
    result = easplan("notice", "2027-01")
    assert result.status == 0 and words in result.out


def test_no_notice_without_evidence(easplan, at):
    assert_refused(easplan("notice", "2027-01"), "does not cover")
    assert_refused(easplan(*CHAIR), "--what")
    at("2027-01-05 10:20")
    assert_refused(easplan("notice", "2027-01"), "has not failed")


def test_text_page_mail_and_report_keep_text_as_text(easplan, write, page):
    easplan(
        "log", "import", write("log.csv", plain(f"2027-01-05 10:15,received,RWT,<i>x</i>,{AREA}"))
    )
    cause = "<script>x</script> Señal\r\nBcc: a@example.org"
    easplan(
        "notice",
        "2027-01",
        "--cause",
        cause,
        "--to",
        "list@example.org\nBcc: b@example.org",
        "--out",
        "n",
    )
    mail = email.message_from_bytes(
        Path("n/notice-2027-01-final.eml").read_bytes(), policy=email.policy.default
    )
    assert mail["Bcc"] is None and "Señal Bcc:" in mail.get_body(["plain"]).get_content()
    page.goto(Path("n/notice-2027-01-final.report.html").resolve().as_uri())
    assert page.locator("script, i").count() == 0
    assert all(
        words in page.inner_text("body")
        for words in ("Scheduled start", "RWT received", "section 18")
    )


def test_it_mails_only_when_told_to(easplan, mail, monkeypatch):
    monkeypatch.setenv("EASPLAN_NOTICE_URLS", mail.url)
    easplan(*CHAIR, "--what", "not-sent")
    assert mail.box == []
    assert easplan(*CHAIR, "--what", "not-sent", "--send").status == 0
    assert [one["Subject"] for one in mail.box] == ["January 2027 RMT problem"]
    mail.accepting = False
    result = easplan(*CHAIR, "--what", "not-sent", "--send")
    assert result.status == 1 and "t0ken" not in str(result)


def test_a_committee_can_override_a_template(easplan, write):
    command = (*CHAIR, "--what", "twice", "--templates", "ours")
    write("ours/notice-first.txt", "Subject: Oops\n\nIt {{ observed }}.".encode("utf-16"))
    assert easplan(*command).out == "Subject: Oops\n\nIt was sent twice.\n"
    write("ours/notice-first.txt", "Subject: Oops\n{{ observed ")
    assert_refused(easplan(*command), "notice-first.txt, line 2")


@pytest.mark.parametrize("own_copy", [False, True])
def test_only_a_person_says_that_there_is_no_emergency(easplan, write, own_copy):
    write(
        "ours/notice-parts.txt",
        '{% macro opening() %}{% if kind == "live-code" %}There is no emergency.{% endif %}'
        "{% endmacro %}{% macro next_step() %}{% endmacro %}",
    )
    templates = ["--templates", "ours"] if own_copy else []
    easplan("log", "import", write("log.csv", plain(f"2027-01-05 10:15,received,EVI,BCEM,{AREA}")))
    for stage in ([], ["--cause", "Not known yet"]):
        from_log = easplan("notice", "2027-01", *templates, *stage).out
        assert "Contact" in from_log
        assert "no emergency" not in from_log and "Do not forward" not in from_log
    stated = easplan("notice", "2027-01", "--what", "live-code", *templates).out
    assert "There is no emergency" in stated


def test_bad_audio_and_the_chairs_own_words(easplan):
    assert "10:15 AM PST had bad audio. " in easplan(*CHAIR, "--what", "bad-audio").out
    final = easplan(*CHAIR, "--words", "Last month's script was read.", "--cause", "A mix-up").out
    for_the_log = final.partition("For your log")[2]
    assert "had a problem: Last month's script was read;" in for_the_log
    assert "Columbia Basin" in for_the_log and "Required Monthly Test" in for_the_log
    assert "will not be resent" not in final
    assert_refused(easplan(*CHAIR, "--what", "other"), "--words")


def test_our_default_is_not_given_as_the_plans_resend_rule(easplan, write, at):
    write("plan.toml", SMALLEST_PLAN)
    command = ("notice", "2027-01", "--plan", "plan.toml", "--schedule", "rmt.csv")
    at("2027-01-05 08:20")
    assert "It may still be resent." in easplan(*command, "--what", "not-sent").out
    at("2027-01-05 09:00")
    report = easplan(*command, "--what", "not-sent", "--format", "report").out
    assert "No resend has been announced" in report and "could be resent" not in report


def test_each_station_on_a_roster_gets_its_own_copy(easplan, write, mail, monkeypatch):
    write("roster.csv", "station,address\nKAAA,a@example.org\nKBBB,b@example.org\n")
    monkeypatch.setenv("EASPLAN_MAIL_URL", mail.url)
    command = (*CHAIR, "--what", "not-sent", "--roster", "roster.csv", "--out", "n")
    easplan(*command)
    assert mail.box == []
    holding = [path.suffix for path in Path("n").iterdir() if "a@example" in path.read_text()]
    assert holding == [".eml"]
    assert easplan(*command, "--send").status == 0
    assert [one["To"] for one in mail.box] == ["a@example.org", "b@example.org"]
    assert "a@example.org" not in str(mail.box[1])
