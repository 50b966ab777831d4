"""Wireless (WEA) tests. They are checked apart, and never decide an EAS week."""

from collections.abc import Iterator, Sequence

from scheduler.audit.evidence import Evidence
from scheduler.audit.finding import AuditFinding
from scheduler.findings import Severity
from scheduler.logbook.records import WEA_EVENTS, Event
from scheduler.times import HOUR, MINUTE, Span, duration_text, month_of

_NAMES = {
    "WEA-MONTHLY": "WEA monthly test",
    "WEA-INTERFACE": "WEA interface test",
    "WEA-LOCAL": "State/Local WEA test",
}


def wireless_tests(evidence: Evidence, span: Span) -> Iterator[AuditFinding]:
    for code in sorted(WEA_EVENTS):
        events = [event for event in evidence.log.events if event.event == code]
        starts = [index for index, event in enumerate(events) if event.action == "received"]
        for index, following in zip(starts, [*starts[1:], len(events)], strict=False):
            if span.holds(events[index].at):
                yield from _check(evidence, events[index], events[index + 1 : following])


def _check(evidence: Evidence, test: Event, later: Sequence[Event]) -> Iterator[AuditFinding]:
    rules = evidence.site.plan.wea
    answers = {event.action: event for event in reversed(later)}

    def finding(rule: str, severity: Severity, words: str) -> AuditFinding:
        message = f"The {_NAMES[test.event]} received on {evidence.log.when(test.at)} {words}"
        month = month_of(test.at, evidence.site.zone)
        return AuditFinding(rule, severity, message, rules.cite, month)

    if test.event == "WEA-INTERFACE":
        if "acknowledged" not in answers:
            yield finding("wea-unacknowledged", "error", "was not acknowledged.")
        return
    if test.event == "WEA-MONTHLY":
        limit, allowed = rules.monthly_hours * HOUR, f"The limit is {rules.monthly_hours} hours."
    else:
        limit, allowed = rules.at_once_minutes * MINUTE, "It must be distributed immediately."
    passed_on, excuse = answers.get("forwarded"), answers.get("excused")
    if passed_on and passed_on.at - test.at <= limit:
        return
    if excuse and _is_excuse(excuse.remark):
        yield finding("wea-excused", "note", f"was excused: {excuse.remark}")
    elif passed_on:
        took = passed_on.at - test.at
        size = f"{took / HOUR:.1f} hours" if took > 3 * HOUR else duration_text(took)
        yield finding("wea-late", "error", f"was distributed after {size}. {allowed}")
    elif Span(test.at, test.at + limit).holds(evidence.now):
        yield finding(
            "wea-missing",
            "warning",
            f"must be distributed by {evidence.log.when(test.at + limit)}.",
        )
    elif excuse:
        advice = 'Its excuse must say "preempted", or "unforeseen" with the response code.'
        yield finding("wea-missing", "error", f"was not distributed. {advice}")
    else:
        yield finding("wea-missing", "error", "was not distributed.")


def _is_excuse(remark: str) -> bool:
    """Real alerts preempted it, or an unforeseen condition was answered with a response code."""
    words = remark.lower().replace("-", "")
    return "preempt" in words or ("unforeseen" in words and any(map(str.isdigit, words)))
