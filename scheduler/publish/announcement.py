"""What stations are told when a test is moved, reassigned or canceled."""

from pathlib import Path

from scheduler.outputs import one_line
from scheduler.plan.model import Plan
from scheduler.publish.zones import when_in_every_zone
from scheduler.rendering import render
from scheduler.schedule.model import ScheduledTest
from scheduler.schedule.write import seen_from
from scheduler.times import local_date, week_of


def announcement(
    plan: Plan,
    before: ScheduledTest | None,
    after: ScheduledTest,
    reason: str,
    templates: Path | None = None,
) -> str:
    """The mail, with its subject on the first line."""
    plan = seen_from(plan, after)
    tests = (before or after, after)
    old, new = (when_in_every_zone(plan, test) for test in tests)
    weeks = {week_of(local_date(test.start, plan.zone), plan.rwt.week_starts) for test in tests}
    if after.cancelled:  # the released spelling, which copies of the template may test for
        verb = "cancelled"
    elif old != new:
        verb = "moved"
    else:
        verb = "changed"
    return render(
        "amendment.txt",
        templates,
        plan=plan,
        before=before,
        after=after,
        old=old,
        new=new,
        verb=verb,
        reason=one_line(reason),
        week_changed=len(weeks) > 1,
    )
