"""The inspector's report, and the sheets on a phone."""

import re
import sys
from pathlib import Path

import pytest
from pypdf import PdfReader

from scheduler.times import MONTHS
from tests.audit.sage import IPAWS, good_week, pdf_text, printer
from tests.audit.weeks import SOURCES, relay, rmt, varied_weeks
from tests.logs import sage_record, zipped
from tests.support import assert_refused, pacific

HOSTILE = '#panic("x") <img src=x>'


@pytest.fixture
def late_relay(audit, easplan):
    rows = varied_weeks("2027-01-10", 3)
    del rows[4]  # LP-2, in the week of January 17
    audit([*SOURCES, rmt("10:15:20"), relay("11:45:45"), *rows])
    easplan("log", "explain", "2027-01-05", "--reason", HOSTILE, "--by", "Chief")
    easplan("log", "sign", "2027-01-03", "--to", "2027-01-16", "--by", "Chief")
    easplan("log", "outage", "--at", "2027-02-01 08:00", "--reason", "Fan died", "--by", "Chief")
    easplan("log", "outage", "--back", "--at", "2027-02-02 09:00", "--by", "Chief")


def test_page_one_answers_an_inspectors_questions(late_relay, easplan):
    assert easplan("inspector").status == 0
    pages = PdfReader("KXYZ-eas-log-2026-04-01-to-2027-03-20.pdf").pages
    first, *rest = (" ".join(page.extract_text().split()) for page in pages)
    for words in (
        *(f"{month} 2026" for month in MONTHS[3:]),
        *(f"{month} 2027" for month in MONTHS[:3]),
        "LP-2 KORD",
        "Jan 5, 2027, 10:15:20 AM PST KONA Jan 5, 2027, 11:45:45 AM PST 90:25 Late, explained",
        HOSTILE,
        "Jan 17 to Jan 23, 2027 Nothing was received from LP-2. No reason is logged.",
        "Fan died",
        "Jan 17 to Mar 13, 2027",
    ):
        assert words in first
    sheets = " ".join(rest)
    assert len(re.findall(r"Sheet \d{4}-W", sheets)) == 51 and len(rest) <= 6
    assert "Benton, Franklin, Walla Walla, WA" in sheets and "Verification code" in sheets


def test_without_the_extra_it_is_a_web_page(late_relay, easplan, monkeypatch):
    monkeypatch.setitem(sys.modules, "typst", None)
    result = easplan("inspector", "-o", "log.pdf")
    assert "easplan[pdf]" in result.err and not Path("log.pdf").exists()
    text = Path("log.html").read_text(encoding="utf-8")
    assert "90:25" in text and "<img" not in text
    assert_refused(easplan("inspector", "-o", "log.docx"), ".pdf or .html")


def test_a_late_relay_has_a_cell_of_its_own(audit, easplan):
    audit([*SOURCES, rmt("10:15:20"), relay("11:45")])
    out = easplan("audit", "--from", "2027-01-03", "--to", "2027-01-09", "--format", "csv").out
    checks = dict(re.findall(r"check,,,(.+),,(\w+)", out))
    assert checks == {"LP-1": "ok", "LP-2": "ok", "RMT": "failed", "Test sent": "ok"}


@pytest.mark.parametrize("command", ["audit", "inspector"])
def test_nothing_is_cut_off_on_a_phone(late_relay, easplan, page, command):
    easplan(command, "--from", "2026-10-01", "--to", "2027-03-20", "-o", "log.html")
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto(Path("log.html").resolve().as_uri())
    rightmost = "Math.max(...[...document.querySelectorAll('td, p, li, span')]"
    assert page.evaluate(f"{rightmost}.map(one => one.getBoundingClientRect().right))") <= 360


def test_a_copy_of_the_first_releases_template_still_works(late_relay, easplan, station, write):
    write("ours/audit.html", (Path(__file__).parent / "released-audit.html").read_bytes())
    station(top='templates = "ours"', more="until = 2027-01-16")
    page = easplan("audit", "--from", "2027-01-03", "--format", "html").out
    assert "Digest" in page and "<td>053005 053021 053071</td><td></td></tr>" in page


def test_it_names_the_licensee_the_files_and_the_places(station, load, easplan):
    station(top='licensee = "A & B #1 *Radio* $, L.L.C."\nfacility_id = 12345', more=IPAWS)
    states = "01 04 05 06 08 09 10 12 13 16 17 18 19 20 21 22 23 24 25 26 41 53"
    places = " ".join(f"0{state}000" for state in states.split())
    wide = sage_record(pacific("2027-01-15 11:00"), "RWT", "KXYZ", places=places)
    text = printer(good_week("01-10")[::2]) + wide.replace("on monitor #1", "from CAP")
    load("logs.zip", zipped({"jan/week_2.txt": text}))
    report = pdf_text(easplan, "2026-12-27", "2027-01-23")
    assert "A & B #1 *Radio* $, L.L.C." in report and "12345" in report
    assert "week_2.txt" in report and "Benton" in report and "053005" not in report
    assert "22 states, including WA" in report and "1 of 1 week; 3 more unknown" in report
    assert re.search(r"LP-2 +KORD +The whole period +Unknown", report)
