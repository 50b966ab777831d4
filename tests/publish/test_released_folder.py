"""released/folder.zip is what easplan 0.1.0 wrote, without its PDFs, with its templates.

2027 was approved, amended three times and published again. Then 2028 was proposed.
"""

import re
import zipfile
from pathlib import Path

import pytest

from tests.publish.sites import events, page_text, pdf_text, snapshot


@pytest.fixture
def publish(easplan, at):
    at("2027-02-01 09:00")
    with zipfile.ZipFile(Path(__file__).parent / "released/folder.zip") as archive:
        archive.extractall()
    return lambda year, *more: easplan(
        "publish", "columbia-basin", f"rmt-{year}.csv", "--out", "site", *more
    )


def calendars():
    return {
        (path.name, event.uid.value): (
            event.sequence.value,
            event.status.value,
            event.dtstart.value,
        )
        for path in Path("site").rglob("*.ics")
        for event in events(path.relative_to("site")).values()
    }


def test_it_carries_on_whole(publish):
    before, names = calendars(), snapshot().keys()
    result = publish(2027, "--format", "json").json
    assert (result["approved"], result["changes"]) == ("2026-11-12", [])
    assert calendars() == before and names <= snapshot().keys()
    assert "<h1>2027" in page_text() and "Approved Nov 12, 2026" in page_text()
    followed = page_text("rmt-current.csv")
    assert (followed.count(",approved,"), followed.count(",proposed,")) == (12, 12)
    assert "2028-01-04,10:15" in followed


def test_a_change_goes_on_from_its_sequence(publish, easplan):
    easplan("amend", "columbia-basin", "rmt-2027.csv", "2027-03", "--date", "3/23", "--reason", "x")
    publish(2027)
    assert events()["2027-03"].sequence.value == "2"
    assert "Moved from Tue Mar 16, 2027" in page_text()


def test_publishing_next_year_keeps_this_years_approval_and_files(publish):
    before = {path: data for path, data in snapshot().items() if "2027" in path.name}
    publish(2028)
    assert before.items() <= snapshot().items()
    assert "<h1>2027" in page_text() and "Approved Nov 12, 2026" in page_text()
    assert [events()[month].status.value for month in ("2027-12", "2028-01")] == [
        "CONFIRMED",
        "TENTATIVE",
    ]


def test_copies_of_the_templates_still_work(publish, easplan):
    change = ("2027-04", "--cancel", "--reason", "x", "--templates", "templates")
    assert "RMT cancelled" in easplan("amend", "columbia-basin", "rmt-2027.csv", *change).out
    assert publish(2027, "--templates", "templates").status == 0
    assert "Approved Nov 12, 2026" in pdf_text()
    assert 'href="rmt-current.csv"' in page_text() and 'href="rmt-2028.html"' in page_text()


def test_a_copy_of_the_base_alone_keeps_its_look_and_gains_the_rest(publish, write, page):
    write("own/base.html", Path("templates/base.html").read_text().replace("#0b5394", "#800000"))
    publish(2027, "--templates", "own")
    page.goto(Path("site/index.html").resolve().as_uri())
    edge = page.locator("#next").evaluate("one => getComputedStyle(one).borderLeft")
    assert edge == "6px solid rgb(128, 0, 0)"
    publish(2027)
    assert "@layer" not in page_text()


def test_a_page_that_does_not_show_its_approval_is_not_guessed_at(publish):
    page = Path("site/rmt-2027.html")
    page.write_text(re.sub('<p class="banner.*', "<p>Adopted</p>", page.read_text()))
    before = calendars()
    assert "approval-unknown" in publish(2027).out
    assert calendars() == before and "Approval not recorded" in page_text()
    assert page_text("rmt-current.csv").count(",unknown,") == 12
    assert "approval-unknown" not in publish(2027, "--approved", "2026-11-12").out
