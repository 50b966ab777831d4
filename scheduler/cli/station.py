"""How the commands that work a station show what happened."""

from datetime import tzinfo
from typing import TYPE_CHECKING

from scheduler.cli.options import Format
from scheduler.cli.printing import print_json, say
from scheduler.logbook.records import Attempt
from scheduler.times import iso, stamp

if TYPE_CHECKING:  # "easplan send" reads the clock before it loads the database
    from scheduler.service.passes import Report

_LEADS = {"news": "Note", "reminder": "Reminder", "warning": "Warning"}


def attempt_json(attempt: Attempt, zone: tzinfo) -> dict[str, object]:
    return {
        "event": attempt.event,
        "scheduled": iso(attempt.scheduled, zone) if attempt.scheduled else None,
        "state": attempt.state,
        "purpose": attempt.purpose,
        "started": iso(attempt.started, zone),
        "detail": attempt.detail,
        "header": attempt.header or None,
    }


def show_report(report: "Report", zone: tzinfo, format: Format = Format.TABLE) -> None:
    if format is Format.JSON:
        alarms = [
            {"title": one.title, "detail": one.body} for one in report.messages if one.is_alarm
        ]
        attempts = [attempt_json(attempt, zone) for attempt in report.attempts]
        print_json({"attempts": attempts, "alarms": alarms})
        return
    for attempt in report.attempts:
        name = attempt.event
        if attempt.purpose == "commission":
            name += " (commissioning)"
        outcome = f"{attempt.state}. {attempt.detail} {attempt.header}".strip()
        say(f"{name} of {stamp(attempt.at, zone)}: {outcome}")
    for message in report.messages:
        say(f"{_LEADS.get(message.kind, 'ALARM')}: {message.title}. {message.body}")
