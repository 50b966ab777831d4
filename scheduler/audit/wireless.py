"""Wireless (WEA) tests. They are checked apart, and never decide an EAS week."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta
from typing import NamedTuple

from scheduler.audit.evidence import Evidence
from scheduler.audit.excuses import excuse_in
from scheduler.audit.finding import AuditFinding, subject_of
from scheduler.findings import Severity
from scheduler.logbook.records import WEA_EVENTS, Action, Event
from scheduler.plan.model import Wea
from scheduler.same.header import sender_key
from scheduler.same.locations import location_name
from scheduler.times import HOUR, MINUTE, Span, duration_text, month_of
from scheduler.words import listed

_NAMES = {
    "WEA-MONTHLY": "WEA monthly test",
    "WEA-INTERFACE": "WEA interface test",
    "WEA-LOCAL": "State/Local WEA test",
}


class _Test(NamedTuple):
    received: Event
    answers: dict[Action, list[Event]]


def wireless_tests(evidence: Evidence, span: Span) -> Iterator[AuditFinding]:
    for code in sorted(WEA_EVENTS):
        events = [event for event in evidence.log.events if event.event == code]
        for test in _tests(events, _limit(evidence.site.plan.wea, code)):
            if span.holds(test.received.at):
                yield from _check(evidence, test)


def _limit(rules: Wea, code: str) -> timedelta:
    if code == "WEA-MONTHLY":
        return rules.monthly_hours * HOUR
    return rules.at_once_minutes * MINUTE


def _tests(events: Iterable[Event], limit: timedelta) -> list[_Test]:
    tests: list[_Test] = []
    for event in sorted(events, key=lambda event: (event.at, event.action != "received")):
        if event.action == "received":
            tests.append(_Test(event, {}))
        elif test := _answered_by(event, tests, limit):
            test.answers.setdefault(event.action, []).append(event)
    return tests


def _answered_by(answer: Event, tests: Sequence[_Test], limit: timedelta) -> _Test | None:
    """Tests can come seconds apart. Counties and senders tell them apart, or else their order."""
    counties = set(answer.locations)
    fitting = [
        test
        for test in tests
        if not counties or not test.received.locations or counties & set(test.received.locations)
    ]
    if answer.sender:
        sender = sender_key(answer.sender)
        from_that_sender = [test for test in fitting if sender_key(test.received.sender) == sender]
        fitting = from_that_sender or fitting
    if not fitting:
        return None
    together = [test for test in fitting if fitting[-1].received.at - test.received.at <= limit]

    def fit(test: _Test) -> tuple[bool, ...]:
        return (
            set(test.received.locations) == counties,
            not test.answers,
            answer.action not in test.answers,
        )

    return max(together, key=fit)


def _check(evidence: Evidence, test: _Test) -> Iterator[AuditFinding]:
    rules, received = evidence.site.plan.wea, test.received

    def finding(rule: str, severity: Severity, words: str) -> AuditFinding:
        counties = listed(map(location_name, received.locations[:4]))
        name = _NAMES[received.event] + (f" for {counties}" if counties else "")
        message = f"The {name} received on {evidence.log.when(received.at)} {words}"
        subject = " ".join([subject_of(received), received.sender, *received.locations])
        month = month_of(received.at, evidence.site.zone)
        return AuditFinding(rule, severity, message, rules.cite, month, subject=subject)

    if received.event == "WEA-INTERFACE":
        if "acknowledged" not in test.answers:
            yield finding("wea-unacknowledged", "error", "was not acknowledged.")
        return
    limit = _limit(rules, received.event)
    passed_on, excuses = test.answers.get("forwarded"), test.answers.get("excused", [])
    took = passed_on[0].at - received.at if passed_on else None
    if took is not None and took <= limit:
        return
    if excuse := next(filter(_holds, excuses), None):
        yield finding("wea-excused", "note", f"was excused: {excuse.remark}")
    elif took is not None:
        size = f"{took / HOUR:.1f} hours" if took > 3 * HOUR else duration_text(took)
        allowed = "It must be distributed immediately."
        if received.event == "WEA-MONTHLY":
            allowed = f"The limit is {rules.monthly_hours} hours."
        yield finding("wea-late", "error", f"was distributed after {size}. {allowed}")
    elif Span(received.at, received.at + limit).holds(evidence.now):
        deadline = evidence.log.when(received.at + limit)
        yield finding("wea-missing", "warning", f"must be distributed by {deadline}.")
    elif excuses:
        yield finding("wea-missing", "error", f"was not distributed. {_how_to_state(excuses[-1])}")
    else:
        yield finding("wea-missing", "error", "was not distributed.")


def _holds(excused: Event) -> bool:
    """Only a monthly test that real alerts preempted needs no response code."""
    excuse = excuse_in(excused.remark)
    if excuse is None:
        return False
    return bool(excuse.response_code) or (excuse.preempted and excused.event == "WEA-MONTHLY")


def _how_to_state(excused: Event) -> str:
    remark = excused.remark[:60]
    with_the_code = "with your gateway's response code for NNN"
    if excuse_in(excused.remark):
        return f'Write its excuse as "{remark}; code NNN", {with_the_code}.'
    preempted = "Preempted" if excused.event == "WEA-MONTHLY" else "Preempted; code NNN"
    return (
        f'"{remark}" is not one of the two excuses. If one applies, write only '
        f'"{preempted}" or "Unforeseen; code NNN", {with_the_code}.'
    )
