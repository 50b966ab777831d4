"""Signs weeks. A failed or unfinished week is signed only when a person insists."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from scheduler.audit.assignments import for_signature
from scheduler.audit.review import audit_logbook
from scheduler.audit.station import Sheet, Status
from scheduler.clock import Clock
from scheduler.errors import RefusedError
from scheduler.jobs.entries import required
from scheduler.logbook import signatures
from scheduler.logbook.book import Logbook, existing_logbook
from scheduler.station.site import Site
from scheduler.times import date_text
from scheduler.words import counted


class WeekToSign(NamedTuple):
    start: date
    status: Status
    doubt: str | None  # why a person should think twice, as a sentence; nothing for a clean week
    needs_signing: bool  # it is unsigned, or its entries or sources have changed since


class SignedWeek(NamedTuple):
    start: date
    status: Status
    code: str  # the verification code, as on the week's sheet


@dataclass
class Signing:
    signed: list[SignedWeek] = field(default_factory=list)
    doubtful: list[WeekToSign] = field(default_factory=list)  # left unsigned


def weeks_to_sign(
    site: Site, clock: Clock, first: date, last: date, *, current_sources: bool = False
) -> list[WeekToSign]:
    """The weeks from the one that holds ``first``, as they stand. Nothing is written."""
    with existing_logbook(site, clock) as book:
        sheets = audit_logbook(site, book, first, last).sheets
        begun = [sheet for sheet in sheets if _has_begun(sheet)]
        if not begun:
            raise RefusedError(f"the week of {date_text(sheets[0].week.start)} has not begun.")
        return [_to_sign(_under_new_sources(book, sheet, current_sources)) for sheet in begun]


def sign_weeks(
    site: Site,
    clock: Clock,
    weeks: Iterable[date],
    author: str,
    remark: str = "",
    *,
    anyway: bool = False,
    current_sources: bool = False,
) -> Signing:
    """Sign the clean weeks among them, and the doubtful ones too if ``anyway``.

    A week that is signed again keeps its sources, unless ``current_sources`` takes the file's.
    """
    author, signing = required(author, "name"), Signing()
    with existing_logbook(site, clock) as book:
        for day in weeks:
            with book.transaction():  # nothing is added between the check and the signature
                sheet = _sheet(site, book, day, current_sources=current_sources)
                week = _to_sign(sheet)
                if week.doubt and not anyway:
                    signing.doubtful.append(week)
                    continue
                sources = for_signature(sheet.week.sources)
                note = signatures.sign_week(
                    book, week.start, sheet.week.span, author, remark, sources
                )
            code = signatures.verification_code(note)
            signing.signed.append(SignedWeek(week.start, week.status, code))
    return signing


def _sheet(site: Site, book: Logbook, day: date, *, current_sources: bool) -> Sheet:
    sheet = audit_logbook(site, book, day, day).sheets[0]
    if not _has_begun(sheet):
        raise RefusedError(f"the week of {date_text(sheet.week.start)} has not begun.")
    return _under_new_sources(book, sheet, current_sources)


def _under_new_sources(book: Logbook, sheet: Sheet, current_sources: bool) -> Sheet:
    """A week that was signed with no sources set has none to keep."""
    week = sheet.week
    if week.sources == week.sources_on_file or (week.sources and not current_sources):
        return sheet
    site = week.evidence.site
    fresh = audit_logbook(site, book, week.start, week.start, sources_on_file=True).sheets[0]
    return fresh._replace(signature=None)  # no signature covers these sources yet


def _has_begun(sheet: Sheet) -> bool:
    week = sheet.week
    return week.evidence.now >= week.span.start or week.evidence.log.covered.touches(week.span)


def _to_sign(sheet: Sheet) -> WeekToSign:
    return WeekToSign(sheet.week.start, sheet.status, _doubt(sheet), sheet.needs_signing)


def _doubt(sheet: Sheet) -> str | None:
    week = f"The week of {date_text(sheet.week.start)}"
    if sheet.status == "failed":
        errors = sum(finding.severity == "error" for finding in sheet.findings)
        return f"{week} has {counted(errors, 'gap')} with no reason logged."
    if sheet.week.evidence.now < sheet.week.span.end:
        return f"{week} is not over."
    if sheet.week.reception_unchecked:
        return f"{week} has no monitoring sources set, so its reception is not checked."
    if sheet.status == "unknown":
        return f"{week} is not fully shown by the log."
    if sheet.open_rmt:
        facts = " ".join(finding.fact for finding in sheet.open_rmt)
        return f"{week} leaves an RMT in question. {facts}"
    return None
