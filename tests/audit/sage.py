"""A Sage's weeks in January 2027, as its printer and its export write them."""

import io
from datetime import timedelta
from pathlib import Path

from pypdf import PdfReader

from tests.logs import sage_entry, sage_export, sage_record
from tests.support import pacific

CONTINUOUS = "\n[logs]\ncontinuous = true\n"
IPAWS = '\n[[sources]]\nname = "IPAWS"\nsenders = ["IPAWS"]\n'
BY = ("--by", "Chief")
WEEK = ("2027-01-10", "2027-01-16")
LEADS = {"in": "Alert Received", "out": "Local Alert sent", "fwd": "Alert sent"}


def message_at(when, kind="in", sender="KONA", code="RWT", issued=None):
    """One message. Its kind is in, out, fwd or cap."""
    at = pacific(f"2027-{when}") if isinstance(when, str) else when
    issued = pacific(f"2027-{issued}") if isinstance(issued, str) else issued
    return at, kind, sender, code, issued or at


def printer(messages):
    text = ""
    for at, kind, sender, code, issued in messages:
        record = sage_record(at, code, sender, LEADS.get(kind, LEADS["in"]), issued=issued)
        text += record.replace("on monitor #1", "from CAP") if kind == "cap" else record
    return text


def export(messages):
    return sage_export(
        *(
            sage_entry(at, code, sender, "Received" if kind in ("in", "cap") else "Sent", issued)
            for at, kind, sender, code, issued in messages
        )
    )


def good_week(sunday, own="KXYZ"):
    start = pacific(f"2027-{sunday} 00:00")
    return [
        message_at(start + timedelta(days=1, hours=9)),
        message_at(start + timedelta(days=2, hours=13), sender="KORD"),
        message_at(start + timedelta(days=4, hours=14), "out", own),
    ]


def around(*more, own="KXYZ"):
    """The week of January 10, with a message on each side of it."""
    return sorted(
        [message_at("01-09 09:00"), *good_week("01-10", own), *more, message_at("01-17 09:00")]
    )


def start_over():
    for path in Path().glob("easplan.db*"):
        path.unlink()


def pdf_text(easplan, first=WEEK[0], last=WEEK[1]):
    result = easplan("inspector", "--from", first, "--to", last, "-o", "report.pdf")
    assert Path("report.pdf").exists(), result
    pages = PdfReader(io.BytesIO(Path("report.pdf").read_bytes())).pages
    return "\n".join(page.extract_text() for page in pages)
