from datetime import UTC, datetime
from pathlib import Path

import pytest

from scheduler import load_plan, read_schedule
from tests.publish.sites import STATE, events, page_text, pdf_text


@pytest.fixture
def publish(easplan, write, at):
    at("2026-11-20 09:00")
    write("state.toml", STATE)
    easplan("schedule", "state.toml", 2027, "-o", "s.csv")
    return lambda *more: easplan("publish", "state.toml", "s.csv", "--out", "site", *more)


def test_each_area_has_a_page_and_a_feed_in_its_own_zone(publish):
    assert publish("--approved", "2026-11-12").status == 0
    north, east = events("areas/north/rmt.ics"), events("areas/east/rmt.ics")
    assert (len(events()), len(north), len(east)) == (22, 12, 12)
    assert north["2027-01"].dtstart.value == datetime(2027, 1, 12, 17, 15, tzinfo=UTC)
    assert "9:15 AM PST" in north["2027-01"].summary.value
    assert "10:15 AM MST" in east["2027-01"].summary.value
    assert north["2027-05-north"].dtstart.value == datetime(2027, 5, 11, 17, 15, tzinfo=UTC)
    assert east["2027-05-east"].dtstart.value == datetime(2027, 5, 11, 16, 15, tzinfo=UTC)
    assert list(events("originators/kaaa.ics")) == ["2027-05-north", "2027-11-north"]
    for text in (page_text("areas/north/index.html"), pdf_text("areas/north/rmt-2027.pdf")):
        assert "9:15 AM PST" in text and "KAAA" in text and "016055" in text and "Alene" in text
        assert "KFFF" not in text
    assert "KFFF" in pdf_text() and "KAAA" in pdf_text()


def test_every_file_reads_back_to_the_same_tests(publish, easplan):
    easplan(
        "amend", "state.toml", "s.csv", "2027-11", "--area", "East", "--cancel", "--reason", "x"
    )
    publish()
    plan = load_plan("state.toml")

    def read(file, areas=None):
        schedule = read_schedule(plan, file)
        assert not schedule.findings and not any(test.inferred for test in schedule.tests), file
        return {
            (test.month, test.area, test.start, test.originator, test.cancelled)
            for test in schedule.tests
            if areas is None or test.area in areas
        }

    assert len(read("s.csv")) == 22
    for name in ("rmt.ics", "rmt-2027.csv", "rmt-2027.xlsx", "rmt-current.csv"):
        assert read(f"site/{name}") == read("s.csv"), name
    for name in ("rmt.ics", "rmt-2027.xlsx"):
        assert read(f"site/areas/north/{name}") == read("s.csv", ("", "North")), name


def test_one_areas_change_touches_no_other(publish, easplan):
    publish("--approved", "2026-11-12")
    east = Path("site/areas/east/rmt.ics").read_bytes()
    change = ("--area", "north", "--date", "5/18", "--reason", "Tower work")
    assert easplan("amend", "state.toml", "s.csv", "2027-05", *change).status == 0
    publish()
    assert Path("site/areas/east/rmt.ics").read_bytes() == east
    assert events("areas/north/rmt.ics")["2027-05-north"].sequence.value == "1"
    assert "May 2027 (North): Moved from Tue May 11, 2027 10:15 AM PDT" in page_text()
    assert "Tower work" in page_text("areas/north/index.html")
    assert "Tower work" not in page_text("areas/east/index.html")


def test_a_renamed_area_leaves_no_live_test_behind(publish, write):
    publish()
    write("state.toml", STATE.replace('"East"', '"Upper Valley"'))
    write("s.csv", Path("s.csv").read_text().replace(",East", ",Upper Valley"))
    assert "area-gone" in publish().out
    assert events("areas/east/rmt.ics")["2027-05-east"].status.value == "CANCELLED"
    assert events("areas/upper-valley/rmt.ics")["2027-05-upper-valley"].status.value == "TENTATIVE"


def test_every_link_leads_somewhere_and_every_page_fits_a_phone(publish, page):
    publish()
    page.set_viewport_size({"width": 360, "height": 740})
    for name in ("index.html", "rmt-2027.html", "areas/north-central/index.html"):
        file = Path("site", name).resolve()
        page.goto(file.as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        assert page.locator("nav[aria-label=Areas] a").count() == 7
        for link in page.locator("a").all():
            assert (file.parent / link.get_attribute("href")).exists()
