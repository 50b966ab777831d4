"""Previewing, publishing and approving a year, and handing out what is published."""

import io
import zipfile
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Literal

from scheduler.errors import InputError
from scheduler.findings import Finding, errors_in
from scheduler.plan.model import Plan
from scheduler.publish.chart import year_chart
from scheduler.publish.folder import read_folder, site_files
from scheduler.publish.record import Approval, Year
from scheduler.publish.wording import revision_text
from scheduler.publish.year import Draft, draft_findings, draft_year, write_draft
from scheduler.schedule.check import check_schedule, with_questions_as_errors
from scheduler.schedule.model import Schedule


@dataclass(frozen=True)
class Request:
    """A year to publish, or to see as it would be published."""

    plan: Plan
    schedule: Schedule
    folder: Path
    year: int | None = None  # needed where the schedule has several
    approval: Approval | None = None  # None keeps what the folder has; PROPOSED withdraws it
    templates: Path | None = None


@dataclass(frozen=True)
class Published:
    year: int
    approval: Approval
    front_year: int  # the year that the front page shows
    changes: list[str]  # since the year was last published
    files: list[Path]


@dataclass(frozen=True)
class Publication:
    findings: list[Finding]
    published: Published | None  # None if the schedule has errors


@dataclass(frozen=True)
class Preview:
    findings: list[Finding]  # with an error among them, publishing would be refused
    outcome: Published  # what publishing would give, without its files
    page: str  # the year's page, for showing only: its links lead nowhere


@dataclass(frozen=True)
class Download:
    name: str
    content: bytes


def publish(request: Request, now: datetime) -> Publication:
    """Check the schedule and, if it has no errors, write the folder."""
    findings = _checked(request)
    if errors_in(findings):
        return Publication(findings, None)
    draft = _draft(request, now)
    files = write_draft(draft)
    return Publication(findings + draft_findings(draft), _outcome(draft, files))


def preview(request: Request, now: datetime, area: str = "") -> Preview:
    """Nothing is written. A schedule with errors can be previewed too."""
    draft = _draft(request, now)
    findings = _checked(request) + draft_findings(draft)
    page = draft.site.year_page(request.plan.for_area(area), draft.year, present=())
    return Preview(findings, _outcome(draft, []), page)


def download(
    request: Request, now: datetime, kind: Literal["pdf", "xlsx"], area: str = ""
) -> Download:
    """The year's PDF or workbook, as publishing would make it. Nothing is written."""
    if errors := errors_in(_checked(request)):
        raise InputError(f"{errors[0].placed} Fix the schedule's errors first.")
    draft = _draft(request, now)
    view = request.plan.for_area(area)
    make = draft.site.pdf if kind == "pdf" else draft.site.workbook
    content = make(view, draft.year)
    if content is None:
        raise InputError("a PDF needs easplan installed with its pdf extra.")
    return Download(f"{view.area_id}-rmt-{draft.year}.{kind}", content)


def published_years(plan: Plan, folder: Path) -> dict[int, Year]:
    """Each year in the folder, with its approval and its changes."""
    return read_folder(plan, folder).record.years


def site_zip(plan: Plan, folder: Path) -> Download:
    """The published files, to upload. Whatever else is in the folder, like a roster, stays out."""
    if not published_years(plan, folder):
        raise InputError("nothing is published here. Publish a year first.", folder)
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in site_files(folder):
            archive.write(path, path.relative_to(folder).as_posix())
    return Download(f"{plan.area_id}-site.zip", out.getvalue())


def chart(plan: Plan, schedule: Schedule, year: int, area: str = "") -> str:
    """The sunset chart as SVG, for a schedule that is being edited. It reads no folder."""
    return year_chart(plan.for_area(area), year, schedule.tests)


def _checked(request: Request) -> list[Finding]:
    return with_questions_as_errors(check_schedule(request.plan, request.schedule))


def _draft(request: Request, now: datetime) -> Draft:
    return draft_year(
        request.plan,
        request.schedule,
        request.folder,
        now,
        request.year,
        request.approval,
        request.templates,
    )


def _outcome(draft: Draft, files: list[Path]) -> Published:
    site = draft.site
    changes = [revision_text(site.plan, one) for one in draft.revisions]
    approval = site.record.years[draft.year].approval
    return Published(draft.year, approval, site.front_year, changes, files)
