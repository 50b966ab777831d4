import io
import threading
from datetime import datetime
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import pytest
import vobject
from openpyxl import load_workbook
from pypdf import PdfReader

from tests.support import assert_refused

HOSTILE = '=1+1 <script>document.title="x"</script> #panic() ; , \\'


@pytest.fixture
def publish(easplan):
    easplan("schedule", "columbia-basin", 2027, "-o", "s.csv")
    return lambda *more, file="s.csv": easplan(
        "publish", "columbia-basin", file, "--out", "site", *more
    )


def events(name="rmt.ics"):
    """By month, as an independent parser reads them."""
    calendar = vobject.readOne(Path("site", name).read_text(encoding="utf-8"))
    return {event.uid.value.partition("rmt-")[2][:7]: event for event in calendar.vevent_list}


def sequences():
    return {
        month: int(event.sequence.value)
        for month, event in events().items()
        if event.sequence.value != "0"
    }


def edit(old, new):
    Path("s.csv").write_text(Path("s.csv").read_text().replace(old, new, 1))


def test_an_independent_parser_reads_the_same_instants(easplan):
    tests = easplan("schedule", "columbia-basin", 2027, "--format", "json").json["tests"]
    calendar = vobject.readOne(easplan("schedule", "columbia-basin", 2027, "--format", "ics").out)
    assert [e.dtstart.value for e in calendar.vevent_list] == [
        datetime.fromisoformat(t["start"]) for t in tests
    ]
    first = calendar.vevent_list[0]
    wanted = (
        "Benton County",
        "10:05 AM PST",
        "10:25 AM PST",
        "by 11:15 AM PST",
        "at 10:45 AM PST",
        "This test is now concluded.",
    )
    assert all(words in first.description.value for words in wanted)
    assert first.valarm.trigger.value.total_seconds() < 0


def test_sequence_rises_only_for_what_changed(publish, easplan):
    publish()
    before = Path("site/rmt.ics").read_bytes()
    publish("--approved", "2026-11-12")
    assert Path("site/rmt.ics").read_bytes() == before
    edit("2027-01-05,10:15", "2027-01-05,11:15")
    publish()
    for day in (16, 23):  # moved twice because of a real alert
        easplan(
            "amend",
            "columbia-basin",
            "s.csv",
            "2027-03",
            "--date",
            f"3/{day}",
            "--reason",
            "Flood warning",
        )
        publish()
    assert sequences() == {"2027-01": 1, "2027-03": 2}
    assert (len(events()), events()["2027-03"].dtstart.value.day) == (12, 23)


def test_cancelled_and_deleted_tests_are_marked_once(publish, easplan):
    publish()
    easplan("amend", "columbia-basin", "s.csv", "2027-02", "--cancel", "--reason", "Storm")
    edit("2027-04-06,21:15,Benton County Emergency Management", "")
    publish()
    publish()
    assert [month for month, e in events().items() if e.status.value == "CANCELLED"] == [
        "2027-02",
        "2027-04",
    ]
    assert sequences() == {"2027-02": 1, "2027-04": 1}


def test_other_years_stay(publish, easplan):
    publish()
    easplan("schedule", "columbia-basin", 2028, "-o", "next.csv")
    publish(file="next.csv")
    assert [event.status.value for event in events().values()] == ["CONFIRMED"] * 24
    assert 'href="rmt-2027.html"' in Path("site/index.html").read_text()


def test_a_reassigned_test_leaves_one_feed_and_joins_another(publish):
    publish()
    edit("Benton County Emergency Management", "National Weather Service")
    publish()
    publish()
    assert (
        events("originators/benton-county-emergency-management.ics")["2027-01"].status.value
        == "CANCELLED"
    )
    assert list(events("originators/national-weather-service.ics")) == ["2027-01", "2027-09"]


def test_a_schedule_with_errors_is_refused(publish):
    edit("10:15", "23:30")
    assert publish().status == 1
    assert not Path("site").exists()


def test_another_areas_folder_is_refused(publish, easplan):
    publish()
    easplan("schedule", "shenandoah-valley", 2027, "-o", "v.csv")
    assert_refused(
        easplan("publish", "shenandoah-valley", "v.csv", "--out", "site"), "another area"
    )


@pytest.mark.parametrize("name", ["rmt.ics", "rmt-2027.csv", "rmt-2027.xlsx"])
def test_what_is_published_reads_back_the_same(publish, easplan, name):
    easplan(
        "amend",
        "columbia-basin",
        "s.csv",
        "2027-01",
        "--originator",
        HOSTILE,
        "--makeup",
        "1/12",
        "--reason",
        "Señal",
    )
    publish()
    clean = partial(easplan, "check", "columbia-basin", "--format", "csv")
    assert clean(f"site/{name}").out == clean("s.csv").out


def test_text_stays_text_and_frequencies_stay_out(publish, easplan, page):
    easplan("amend", "columbia-basin", "s.csv", "2027-01", "--originator", HOSTILE, "--reason", "x")
    publish()
    page.goto(Path("site/index.html").resolve().as_uri())
    assert page.locator("td.originator").first.inner_text() == HOSTILE
    cell = load_workbook("site/rmt-2027.xlsx").active["C2"]
    assert (cell.value, cell.data_type) == (HOSTILE, "s")
    (sheet,) = PdfReader("site/rmt-2027.pdf").pages
    assert "#panic()" in sheet.extract_text()
    everything = b"".join(
        path.read_bytes() for path in Path("site").rglob("*.*") if path.suffix != ".pdf"
    )
    assert (
        b"MHz" not in everything
        and b"155.475" not in everything
        and "MHz" not in sheet.extract_text()
    )


def test_the_page_on_a_web_host_and_a_phone(publish, page):
    publish()
    server = HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory="site"))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    home, requests = f"127.0.0.1:{server.server_port}/", []
    page.on("request", lambda request: requests.append(request.url))
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto(f"http://{home}")
    server.shutdown()
    server.server_close()
    assert requests == [f"http://{home}"]
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert "Proposed" in page.inner_text(".banner")
    assert page.locator(".tests tbody tr").count() == 12
    assert (page.locator(".test circle").count(), page.locator(".test path").count()) == (6, 6)
    assert page.locator("[data-subscribe]").first.get_attribute("href") == f"webcal://{home}rmt.ics"
    for link in page.locator("a:not([data-subscribe])").all():
        assert Path("site", link.get_attribute("href")).exists()


def test_the_approved_page_prints_on_one_sheet(publish, page):
    publish("--approved", "11/12/2026")
    page.goto(Path("site/index.html").resolve().as_uri())
    (sheet,) = PdfReader(io.BytesIO(page.pdf())).pages
    assert all(
        words in sheet.extract_text() for words in ("Approved Nov 12, 2026", "Jan 5", "Dec 7")
    )
    assert "Proposed" not in page.inner_text("body")
