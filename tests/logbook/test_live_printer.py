"""The lines between a Sage's messages, heard live or imported afterward."""

from pathlib import Path

import pytest

from scheduler.clock import Clock
from scheduler.encoders.newsfeed import Newsfeed
from scheduler.logbook.book import open_logbook
from scheduler.logbook.heard import event_of
from scheduler.logbook.live_printer import LivePrinter
from scheduler.station.site import load_site
from tests.logs import sage_record
from tests.support import PACIFIC, pacific

FIRST = sage_record(pacific("2027-03-16 10:15:20"), sender="KONA", monitor=1)
SECOND = sage_record(pacific("2027-03-16 10:15:30"), sender="KORD", monitor=2)
ENDED = "EOM received at 03/16/27 10:15:40 on monitor #2\n"
TIMEOUT = "EOM not heard, timeout at 03/16/27 10:17:31\n"
STARTUP = "\0\xffSystem Startup at 03/17/27 06:00:00\n"


def listen(text, size):
    """As the service does, with the bytes coming a few at a time."""
    feed, printer = Newsfeed(), LivePrinter(PACIFIC)
    data = text.replace("\n", "\r\n").encode("latin-1")
    with open_logbook(load_site(Path("station.toml")), Clock()) as book:
        for start in range(0, len(data), size):
            printer.feed(data[start : start + size])
            for heard in feed.feed(data[start : start + size]):
                event = event_of(heard, pacific(str(heard.stamp)), "KXYZ", [])
                printer.note_logged(heard, book.add_event(event))
            printer.log(book)


@pytest.mark.parametrize("size", [1, 5000])
@pytest.mark.parametrize(
    "text",
    [
        FIRST + SECOND + ENDED + TIMEOUT,
        f"<ENDECSTART>\n{FIRST}{TIMEOUT}<ENDECEND>\n<ENDECSTART>\n{SECOND}<ENDECEND>\n",
    ],
    ids=["printer", "news feed"],
)
def test_a_timeout_goes_to_the_receipt_that_never_ended(station, listed, text, size):
    listen(text, size)
    assert listed("sender", "flags") == [("KONA", ["no-eom"]), ("KORD", [])]


@pytest.mark.parametrize(
    ("after", "since"),
    [
        ("Last up time was 27/03/17 01:30:00\n", "Wed Mar 17, 2027 1:30 AM"),
        (sage_record(pacific("2027-03-17 09:00")), "Tue Mar 16, 2027 10:15:20 AM"),
    ],
)
def test_a_restart_shows_when_the_unit_was_off(station, easplan, after, since):
    listen(FIRST + STARTUP + after, 7)
    audit = easplan("audit", "--from", "2027-03-16", "--to", "2027-03-16")
    assert f"off from {since} PDT until Wed Mar 17, 2027 6:00 AM" in audit.out


def test_an_import_adds_a_missing_end_to_what_was_heard_until_it_is_struck(
    load, listed, easplan, at
):
    at("2027-03-16 10:20")
    listen(FIRST + SECOND, 5000)
    at("2027-06-01 09:00")
    assert load(FIRST + SECOND + ENDED + TIMEOUT).status == 0
    march = ("log", "list", "--from", "2027-03-16", "--to", "2027-03-16")
    assert easplan(*march).out.count("no end of message") == 1
    assert listed("sender", "flags") == [("KONA", ["no-eom"]), ("KORD", [])]
    easplan("log", "strike", "--import", "log.txt", "--reason", "Wrong unit", "--by", "Chief")
    assert listed("sender", "flags") == [("KONA", []), ("KORD", [])]
