"""The words of a reminder."""

from dataclasses import replace
from pathlib import Path

from scheduler.plan.model import Plan
from scheduler.publish.mail import Mail, mail_from_text
from scheduler.publish.reminders import Reminder
from scheduler.publish.zones import when_in_zones
from scheduler.rendering import render


def reminder_mail(plan: Plan, reminder: Reminder, templates: Path | None) -> Mail:
    """It gives the time in the reader's zone first, and then in the test's own if that differs."""
    test, before = reminder.test, reminder.before
    tested = plan.for_area(test.area)
    zone = reminder.member.zone(plan)
    zones = [zone, tested.zone, *tested.other_zones]
    was = ""
    if before:
        was = when_in_zones(plan, replace(test, start=before.start, until=before.until), zones)
    text = render(
        f"reminder-{reminder.reader.role}.txt",
        templates,
        plan=tested,
        test=test,
        zone=zone,
        occasion=reminder.occasion.value,
        when=when_in_zones(plan, test, zones),
        short_when=when_in_zones(plan, test, [zone]),
        was=was,
        contact=tested.contact or "your committee chair",
    )
    return mail_from_text(text)
