"""A test and its changes in words, the same on the page, in the calendar and in the mail."""

from scheduler.plan.model import Plan
from scheduler.publish.record import Revision
from scheduler.publish.zones import when_in_every_zone
from scheduler.schedule.model import AMENDED, ScheduledTest
from scheduler.times import date_text, month_text

_REASON_MARK = f"{AMENDED} "


def month_and_area(month: str, area: str) -> str:
    """``March 2027``, or ``May 2027 (North)``."""
    return f"{month_text(month)} ({area})" if area else month_text(month)


def has_moved(before: ScheduledTest, after: ScheduledTest) -> bool:
    return (before.start, before.until) != (after.start, after.until)


def revision_text(plan: Plan, revision: Revision) -> str:
    """What changed, with the old date."""
    sentences = _what_changed(plan, revision.before, revision.after)
    return f"{month_and_area(revision.month, revision.area)}: {' '.join(sentences)}"


def _what_changed(
    plan: Plan, before: ScheduledTest | None, after: ScheduledTest | None
) -> list[str]:
    if before is None and after is not None:
        state = "Canceled. It was set" if after.cancelled else "Added. It is set"
        return [f"{state} for {when_in_every_zone(plan, after)}."]
    if before is None:
        return []
    old = when_in_every_zone(plan, before)
    if after is None:
        return [f"Taken off the schedule. It was set for {old}."]
    sentences = []
    if after.cancelled and not before.cancelled:
        sentences.append(f"Canceled. It was set for {old}.")
    elif has_moved(before, after):
        sentences.append(f"Moved from {old} to {when_in_every_zone(plan, after)}.")
    if before.cancelled and not after.cancelled:
        sentences.append("No longer canceled.")
    details = [
        ("originator", before.originator, after.originator),
        ("make-up date", _makeup(before), _makeup(after)),
        ("path", before.path, after.path),
        ("relay station", before.relay, after.relay),
    ]
    for name, was, now in details:
        if was != now:
            sentences.append(f"The {name} changed from {was or 'none'} to {now or 'none'}.")
    if before.exception != after.exception:
        sentences.append(
            "Its exception changed." if after.exception else "It has no exception now."
        )
    if reasons := _new_reasons(before, after):
        sentences.append(f"Reason: {reasons.rstrip('.')}.")
    elif before.note != after.note:
        sentences.append("Its note changed.")
    return sentences


def _makeup(test: ScheduledTest) -> str:
    return date_text(test.makeup) if test.makeup else ""


def _new_reasons(before: ScheduledTest, after: ScheduledTest) -> str:
    if not after.note.startswith(before.note):
        return ""
    _, *reasons = after.note.removeprefix(before.note).split(_REASON_MARK)
    return "".join(reasons)
