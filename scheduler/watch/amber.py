"""Opens an AMBER case when the station airs a CAE, and reminds the operator of each follow-up."""

from collections.abc import Iterator
from datetime import datetime

from scheduler.messages.amber import Case, cases_in, step_note
from scheduler.times import HOUR, MINUTE, Span, clock_text
from scheduler.watch.decisions import Decision, Message, Wake
from scheduler.watch.snapshot import Snapshot


def amber_decisions(snapshot: Snapshot) -> Iterator[Decision]:
    rules, now = snapshot.site.plan.amber, snapshot.now
    cases = cases_in(snapshot.amber)
    for event in snapshot.events_in(Span(now - rules.review_hours * HOUR, now + MINUTE)):
        if (
            event.event == "CAE"
            and event.aired
            and not any(_holds(snapshot, case, event.at) for case in cases)
        ):
            cases.append(Case(event.at, [], None))
            yield step_note("start", event.at, event.at)
    for case in cases:
        if case.is_open(rules, now):
            yield from _reminders(snapshot, case)


def _holds(snapshot: Snapshot, case: Case, instant: datetime) -> bool:
    rules = snapshot.site.plan.amber
    begun = instant >= case.start - rules.repeat_minutes * MINUTE
    return begun and (instant <= case.ended if case.ended else case.is_open(rules, instant))


def _reminders(snapshot: Snapshot, case: Case) -> Iterator[Decision]:
    rules, now = snapshot.site.plan.amber, snapshot.now
    if due := next((one for one in case.coming(rules) if one + MINUTE > now), None):
        yield from (Wake(due - rules.remind_minutes * MINUTE), Wake(due + MINUTE))
        if now >= due - rules.remind_minutes * MINUTE:
            title = f"AMBER follow-up due by {clock_text(due, snapshot.site.zone)}"
            body = 'Read it with no EAS tones, then run "easplan amber done".'
            yield Message("reminder", f"amber-due:{due}", title, body)
    review = case.start + rules.review_hours * HOUR
    yield Wake(review)
    if now >= review:
        body = (
            f"It began on {snapshot.when(case.start)}. "
            f'Ask {rules.agency}; if so, run "easplan amber end".'
        )
        yield Message(
            "reminder", f"amber-review:{case.start}", "Has the AMBER alert been canceled?", body
        )
