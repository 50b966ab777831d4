"""What the service tells a person about the intake folder, and the weekly summary."""

from scheduler.audit.finding import AuditFinding
from scheduler.jobs.intake import SetAside, Sighting, take_in
from scheduler.jobs.weekly_summary import WeeklySummary, summarize_week, week_to_summarize
from scheduler.logbook.book import Logbook
from scheduler.station.site import Site
from scheduler.times import date_text
from scheduler.watch.decisions import Message
from scheduler.watch.standing import already_told
from scheduler.watch.state import Stored
from scheduler.words import counted

_SEEN = Stored("intake", dict[str, Sighting])
_MOST_LISTED = 30


def import_intake(site: Site, book: Logbook) -> list[Message]:
    seen = _SEEN.read(book) or {}
    report = take_in(site, book.clock, seen)
    if report.seen != seen:
        _SEEN.write(book, report.seen)
    if not report.set_aside:
        return []
    title = f"{counted(len(report.set_aside), 'file')} could not be imported"
    body = "\n\n".join(map(_set_aside_text, report.set_aside[:_MOST_LISTED]))
    return [Message("warning", f"set-aside:{book.clock.now().isoformat()}", title, body)]


def _set_aside_text(file: SetAside) -> str:
    if file.moved_to is None:
        return f"{file.problem}\nIt could not be moved. It will be tried again if it changes."
    return f"{file.problem}\nThe file was moved to {file.moved_to}."


def send_summary(site: Site, book: Logbook) -> list[Message]:
    week = week_to_summarize(site, book)
    if week is None:
        return []
    message = Message("reminder", f"summary:{week}", f"Summary: week of {date_text(week)}", "")
    if already_told(book, message):
        return []
    return [message._replace(body=_summary_text(summarize_week(site, book, week)))]


def _summary_text(summary: WeeklySummary) -> str:
    items = [_finding_text(finding) for finding in summary.findings]
    items += [f"{path} was set aside. Import it or delete it." for path in summary.set_aside]
    lines = [f"Status of the week of {date_text(summary.week)}: {summary.status}.", ""]
    if not items:
        return "\n".join([*lines, "Nothing needs your attention."])
    lines += ["These need your attention:", *(f"- {item}" for item in items[:_MOST_LISTED])]
    if len(items) > _MOST_LISTED:
        lines.append(f"- and {len(items) - _MOST_LISTED} more.")
    return "\n".join([*lines, "", 'Run "easplan audit" for the details.'])


def _finding_text(finding: AuditFinding) -> str:
    if finding.week and not finding.weeks:
        return f"Week of {date_text(finding.week)}: {finding.message}"
    return finding.message
