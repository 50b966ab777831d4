import io
import zipfile
from dataclasses import replace
from datetime import UTC, date, datetime
from pathlib import Path

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from scheduler import generate_schedule, load_plan
from scheduler.errors import InputError
from scheduler.jobs import publishing
from scheduler.publish.record import approved_on
from tests.publish.sites import STATE, events

NOW = datetime(2026, 11, 20, tzinfo=UTC)
SITE = Path("site")


def request_for(plan_name):
    plan = load_plan(plan_name)
    return publishing.Request(plan, generate_schedule(plan, 2027), SITE)


def test_a_preview_and_downloads_write_nothing(write):
    request = request_for(str(write("state.toml", STATE)))
    assert "9:15 AM PST" in publishing.preview(request, NOW, "North").page
    pdf = publishing.download(request, NOW, "pdf", "North")
    assert pdf.name == "example-state-north-rmt-2027.pdf"
    assert "Proposed" in PdfReader(io.BytesIO(pdf.content)).pages[0].extract_text()
    workbook = publishing.download(request, NOW, "xlsx")
    assert load_workbook(io.BytesIO(workbook.content)).active.max_row == 4 + 22
    charts = [publishing.chart(request.plan, request.schedule, 2027, one) for one in ("", "East")]
    assert [chart.count('class="test"') for chart in charts] == [10, 12]
    assert not SITE.exists()


def test_a_published_year_is_approved_as_it_stands_and_zipped(write):
    request = request_for("columbia-basin")
    approval = approved_on(date(2026, 11, 12))
    with pytest.raises(InputError, match="Publish a year first"):
        publishing.site_zip(request.plan, SITE)
    publishing.publish(request, NOW)
    published = publishing.publish(replace(request, approval=approval), NOW).published
    assert published.changes == [] and events()["2027-06"].status.value == "CONFIRMED"
    assert publishing.published_years(request.plan, SITE)[2027].approval == approval
    write("site/roster.csv", "station,address\nKAAA,eng@example.org\n")
    names = zipfile.ZipFile(io.BytesIO(publishing.site_zip(request.plan, SITE).content)).namelist()
    assert {SITE / name for name in names} == set(published.files)
