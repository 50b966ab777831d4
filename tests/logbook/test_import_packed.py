"""Logs inside mail, zips, folders and PDFs."""

import io
import mailbox
import textwrap
import zipfile
from email import policy
from html import escape
from pathlib import Path

import pytest

from scheduler.clock import Clock
from scheduler.jobs.import_logs import import_logs
from scheduler.logbook.importers.sources import Upload
from scheduler.station.site import load_site
from tests.audit import histories
from tests.logs import dasdec, dasdec_record, easycap, easycap_record, mailed, weekly_report, zipped
from tests.support import assert_refused, pacific

REPORT = dasdec(
    pacific("2027-01-03 00:00"),
    pacific("2027-01-10 00:00"),
    made=pacific("2027-01-07 09:00"),
    decoded=[
        dasdec_record(
            1,
            "RWT",
            "KONA",
            pacific("2027-01-05 10:15:20"),
            log="Digital Signature -> Invalid, Rejected;",
        ).replace("Benton, WA(053005)", f"{'Coastal waters ' * 4}to South Point(057150)")
    ],
)


def forwarded(inner):
    outer = mailed("See below.")
    outer.add_attachment(inner)
    return outer


def with_html_and_logo(body):
    message = mailed(body)
    message.add_alternative(f"<p>{escape(body)}</p>", subtype="html")
    message.add_attachment(b"\x89PNG", "image", "png", filename="logo.png")
    return message


def folded(text, width):
    return "\n".join(textwrap.fill(line, width) for line in text.split("\n"))


FORMS = {
    "quoted-printable": bytes(mailed(REPORT, cte="quoted-printable")),
    "base64, CR LF": mailed(REPORT, cte="base64").as_bytes(policy=policy.SMTP),
    "HTML alone": bytes(mailed(escape(REPORT).replace("\n", "<br>"), subtype="html")),
    "HTML and a logo": bytes(with_html_and_logo(REPORT)),
    "attached": bytes(mailed("The RWT log, sent at 10:00.", {"week.txt": REPORT.encode("utf-16")})),
    "zip attached": bytes(mailed("Attached.", {"a.zip": zipped({"week.txt": REPORT})})),
    "forwarded whole": bytes(forwarded(mailed(REPORT))),
    "quoted": bytes(mailed("FYI\n" + textwrap.indent(REPORT, "> "))),
    "mail's source with no headers": bytes(mailed(REPORT, cte="quoted-printable")).split(
        b"\n\n", 1
    )[1],
    "folded at 72": folded(REPORT, 72),
    "folded at 60": folded(REPORT, 60),
    "a web page": f"<!DOCTYPE html><html><body><pre>{escape(REPORT)}</pre></body></html>",
    "zip": zipped({"logs/week.txt": REPORT, "__MACOSX/logs/._week.txt": b"\0", "Thumbs.db": b"\0"}),
}


def assert_is_the_report(result, listed):
    assert result.status == 0, result.err
    (file,) = result.json["files"]
    assert file["covers"] == ["2027-01-03T00:00:00-08:00", "2027-01-07T09:00:00-08:00"]
    assert listed("at", "sender", "locations", "flags") == [
        ("2027-01-05T10:15:20-08:00", "KONA", ["057150", "053021", "053071"], ["rejected"])
    ]


@pytest.mark.parametrize("form", FORMS)
def test_a_report_reads_the_same_however_it_came(load, listed, form):
    assert_is_the_report(load(FORMS[form]), listed)


def as_pdf(text):
    typst = pytest.importorskip("typst")
    pytest.importorskip("pdfplumber")
    source = b'#set page(height: 7cm, numbering: "1")\n#raw(sys.inputs.text, block: true)'
    return typst.compile(source, sys_inputs={"text": text})


def test_a_dasdec_report_printed_to_pdf(load, listed):
    assert_is_the_report(load(as_pdf(REPORT), name="week.pdf"), listed)


def test_an_easycap_log_printed_to_pdf(load, listed):
    times = [pacific(f"2027-01-{day} 09:00:30") for day in (11, 18)]
    load(as_pdf(easycap(*map(easycap_record, times))), name="month.pdf")
    assert listed("at") == [("2027-01-11T09:00:30-08:00",), ("2027-01-18T09:00:30-08:00",)]


def test_a_mailbox_gives_each_report_and_counts_the_other_mail(easplan, station, listed):
    box = mailbox.mbox("eas.mbox")
    box.add(mailed(weekly_report("KXYZ"), cte="8bit"))
    box.add(mailed("Lunch at noon?"))
    box.add(mailed("Attached.", {"b.txt": weekly_report("KXYZ", "2027-01-17")}))
    box.close()
    result = easplan("log", "import", "eas.mbox")
    assert result.status == 0
    assert "It covers Sun Jan 10, 2027 12:00 AM PST to Sun Jan 17" in result.out
    assert "Skipped 1 mail message with no log." in result.out
    assert sorted(set(listed("origin"))) == [
        ("DASDEC: eas.mbox/message 1",),
        ("DASDEC: eas.mbox/message 3/b.txt",),
    ]


def test_a_folder_is_read_to_its_depths_and_one_bad_file_stops_no_other(
    easplan, write, station, listed
):
    write("in/2027/a.txt", weekly_report("KXYZ"))
    write("in/b.zip", zipped({"notes.txt": "Dear chair", "../../c.txt": REPORT}))
    write("in/.DS_Store", b"\0")
    result = easplan("log", "import", "in")
    assert_refused(result, "b.zip > notes.txt: is not a log")
    assert "DS_Store" not in result.err
    assert len(listed("at")) == 3
    assert not list(Path("..").glob("c.txt")) + list(Path().rglob("c.txt"))


def nested(depth):
    return REPORT if depth == 0 else zipped({"inner": nested(depth - 1)})


def bzipped():
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("a.txt", REPORT)
    return saved.getvalue()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (bytes(mailed("Lunch at noon?")), "holds no log"),
        (zipped({}), "holds no log"),
        (FORMS["zip"][:-30], "cut off"),
        (FORMS["attached"][:-300], "cut off"),
        (nested(5), "more than 4 deep"),
        (bzipped(), "Unzip it first"),
    ],
    ids=range(6),
)
def test_what_cannot_be_opened_is_said(load, listed, content, words):
    assert_refused(load(content), words)
    assert listed("at") == []


@pytest.mark.parametrize(("limit", "value"), [("PACKED_FILES", 2), ("PACKED_SIZE", 2000)])
def test_unpacking_stops_at_its_limits(load, monkeypatch, limit, value):
    monkeypatch.setattr(f"scheduler.logbook.importers.sources.{limit}", value)
    assert_refused(load(zipped({f"{n}.txt": REPORT for n in range(9)})), "the rest was not read")


def test_a_member_that_unpacks_too_large_is_not_unpacked(load):
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as big:
        big.writestr("a.txt", bytes(25_000_001))
    assert_refused(load(saved.getvalue()), "a.txt: is larger than 25 MB")


def test_a_file_that_is_not_on_disk(station):
    report = import_logs(load_site(Path("station.toml")), Clock(), [Upload("a.zip", FORMS["zip"])])
    assert [(one.name, one.added) for one in report.imported] == [("a.zip > logs/week.txt", 1)]


@pytest.mark.parametrize("packed", ["mailbox", "zip"])
@pytest.mark.parametrize(("count", "status"), [(6, 0), (7, 2)])
def test_a_message_and_the_log_in_it_count_once(load, monkeypatch, packed, count, status):
    monkeypatch.setattr("scheduler.logbook.importers.sources.PACKED_FILES", 6)
    mail = bytes(mailed("Attached.", {"week.txt": REPORT}))
    mailbox = (b"From eas@example.org Mon Jan 18 00:00:00 2027\n" + mail + b"\n") * count
    result = load(
        mailbox if packed == "mailbox" else zipped({f"{n}.eml": mail for n in range(count)})
    )
    assert result.status == status and ("more than 6 messages" in result.err) == bool(status)


@pytest.mark.parametrize("writer", histories.FORMATS, ids=lambda writer: writer.__name__)
def test_every_format_stops_at_the_limit_of_records(load, listed, monkeypatch, writer):
    monkeypatch.setattr("scheduler.logbook.importers.common.LOG_RECORDS", 20)
    log = writer(histories.history(1).records, histories.START, histories.END)
    assert_refused(load(log), "more than 20 records")
    assert listed("at") == []


def test_a_full_logbook_is_compared_a_part_at_a_time(load, listed, monkeypatch):
    monkeypatch.setattr("scheduler.logbook.merge._MOST_COMPARED", 3)
    records = histories.history(1).records
    for writer, part in ((histories.sage_printer, records[::2]), (histories.plain_log, records)):
        assert load(writer(part, histories.START, histories.END)).status == 0
    assert len(listed("at")) == len(records)
