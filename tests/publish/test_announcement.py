import email.policy
from pathlib import Path

import pytest

from tests.publish.sites import STATE
from tests.support import assert_refused

ROSTER = "station,area,address\nKAAA,North,a@example.org\nKFFF,East,f@example.org\n"
MOVE = ("--date", "3/16", "--reason", "Flood")


@pytest.fixture
def amend(easplan, write):
    write("state.toml", STATE)
    write("roster.csv", ROSTER)
    easplan("schedule", "state.toml", 2027, "-o", "s.csv")
    return lambda *more: easplan("amend", "state.toml", "s.csv", *more)


@pytest.fixture
def server(mail, monkeypatch):
    monkeypatch.setenv("EASPLAN_MAIL_URL", mail.url)
    return mail


def draft(name):
    return email.message_from_bytes(Path(name).read_bytes(), policy=email.policy.default)


def test_the_draft_gives_both_zones_and_hides_the_roster(amend, server):
    amend("2027-03", *MOVE, "--roster", "roster.csv", "--to", "list@example.org")
    message = draft("amendment-2027-03.eml")
    assert (message["To"], message["Bcc"]) == ("list@example.org", "a@example.org, f@example.org")
    assert message["Subject"] == "Example State: March 2027 RMT moved"
    assert (
        "Tue Mar 9, 2027 10:15 AM MST (9:15 AM PST) has moved to "
        "Tue Mar 16, 2027 10:15 AM MDT (9:15 AM PDT)"
    ) in message.get_content()
    amend("2027-03", "--cancel", "--reason", "Worse flood")
    assert draft("amendment-2027-03.eml")["Subject"].endswith("moved")
    assert draft("amendment-2027-03-2.eml")["Subject"].endswith("canceled")
    assert not server.box


def test_an_areas_change_is_mailed_to_its_stations_alone(amend, server):
    change = ("--area", "North", "--date", "5/18", "--reason", "Tower work")
    assert amend("2027-05", *change, "--roster", "roster.csv", "--send").status == 0
    (message,) = server.box
    assert message["To"] == "a@example.org"
    assert "has moved to Tue May 18, 2027 10:15 AM PDT." in message.get_content()
    assert not list(Path().glob("*.eml"))


def test_mail_that_fails_is_reported_and_left_as_a_draft(amend, server):
    server.accepting = False
    result = amend("2027-03", *MOVE, "--roster", "roster.csv", "--send")
    assert result.status == 1 and "Not sent to f@example.org" in result.err
    assert draft("amendment-2027-03.eml")["Bcc"] == "a@example.org, f@example.org"
    assert "2027-03-16" in Path("s.csv").read_text()


def test_nothing_changes_unless_the_announcement_can_go(amend, server, monkeypatch):
    before = Path("s.csv").read_bytes()
    assert amend("2027-03", *MOVE, "--to", "a@example.org", "--send", "--dry-run").status == 0
    assert_refused(amend("2027-03", *MOVE, "--send"), "nobody to send it to")
    assert_refused(amend("2027-03", *MOVE, "--to", "KAAA"), "KAAA")
    monkeypatch.delenv("EASPLAN_MAIL_URL")
    assert_refused(amend("2027-03", *MOVE, "--to", "a@example.org", "--send"), "no mail server")
    assert Path("s.csv").read_bytes() == before
    assert not server.box and not list(Path().glob("*.eml"))
