"""The weekly rules about what a station put on air."""

from collections.abc import Iterator

from scheduler.audit.finding import LOG_THE_REASON, STAND_IN, AuditFinding, sentences
from scheduler.audit.national import national_messages
from scheduler.audit.week import Week
from scheduler.logbook.coverage import Shown
from scheduler.logbook.messages import is_our_own, same_message
from scheduler.logbook.records import NO_EOM, UNTIMED, Event, State
from scheduler.same.events import event_name
from scheduler.times import DAY, Span

OUTCOMES: dict[State, str] = {
    "sending": "was started",
    "confirmed": "was confirmed",
    "unconfirmed": "could not be confirmed",
    "mismatch": "came back with the wrong header",
    "failed": "failed",
    "missed": "was missed",
    "skipped": "was skipped",
}


def what_was_sent(week: Week) -> Event | None:
    """The weekly test, or what took its place."""
    aired = [event for event in _put_on_air(week) if not _is_untimed_forward(event)]
    if aired:
        return next((event for event in aired if event.event == "RWT"), aired[0])
    next_day = week.evidence.log.credible_in(Span(week.span.end, week.span.end + DAY))
    for event in week.events:
        forwarded_after_midnight = event.event == "RMT" and any(
            later.aired and same_message(later, event) for later in next_day
        )
        if forwarded_after_midnight or event.event == "NPT":
            return event
    return None


def _put_on_air(week: Week) -> list[Event]:
    own = week.evidence.site.station.sender
    return [event for event in week.events if is_our_own(event, own) and event.event != "DMO"]


def _is_untimed_forward(event: Event) -> bool:
    return event.action == "forwarded" and UNTIMED in event.flags


def sent_a_test(week: Week) -> Iterator[AuditFinding]:
    if not week.evidence.site.owes_rwt:
        return
    sent = what_was_sent(week)
    if sent is None:
        yield _no_test_sent(week)
    elif sent.event != "RWT":
        fact = (
            f"The {event_name(sent.event)} of {week.evidence.log.when(sent.at)} "
            "took the place of this week's RWT."
        )
        cause = f"The {event_name(sent.event)} took the place of the RWT"
        cite = week.evidence.site.plan.rwt.cite
        yield week.finding(STAND_IN, "note", fact, cite, cause=cause, duty="rwt")


def _no_test_sent(week: Week) -> AuditFinding:
    log, cause = week.evidence.log, "No test was sent"
    tries = [attempt for attempt in week.attempts if attempt.purpose != "commission"]
    last_try = ""
    if tries:
        last = tries[-1]
        last_try = f"The {last.event} of {log.when(last.at)} {OUTCOMES[last.state]}."
    missing = week.finding(
        "test-not-sent",
        "error",
        sentences(f"{cause}.", last_try),
        week.evidence.site.plan.rwt.cite,
        advice=LOG_THE_REASON,
        cause=cause,
        duty="rwt",
    )
    if _put_on_air(week):  # only forwards with no time
        return week.unknown(missing, "forwarding")
    return week.gap(missing, _needed_to_show_no_test(week))


def _needed_to_show_no_test(week: Week) -> Shown:
    """A forwarded alert takes the test's place, so the log must show forwards if any came."""
    log = week.evidence.log
    if not log.covers(week.span, "origination"):
        return "origination"
    only_weekly_tests_came = log.covers(week.span, "reception") and all(
        event.event == "RWT" for event in week.events
    )
    return "origination" if only_weekly_tests_came else "forwarding"


def relay_network_sent(week: Week) -> Iterator[AuditFinding]:
    site = week.evidence.site
    if not site.station.rwt.relay_network:
        return
    if not any(event.aired and event.event == "RWT" for event in week.events):
        cause = "The relay network's test was not sent"
        missing = week.finding(
            "relay-network",
            "error",
            f"{cause}.",
            site.plan.rwt.relay_network_cite,
            advice=LOG_THE_REASON,
            cause=cause,
        )
        yield week.gap(missing, "origination")


def false_alert(week: Week) -> Iterator[AuditFinding]:
    logs = week.evidence.site.plan.logs
    for attempt in week.attempts:
        if attempt.may_have_aired and attempt.went_live:
            yield week.finding(
                "false-alert",
                "error",
                f"The {attempt.event} of {week.evidence.log.when(attempt.started)} "
                f"went out as {attempt.code_heard}.",
                logs.false_alert_cite,
                advice=f"Report it to the FCC within {logs.false_alert_hours} hours, "
                "and log that you did.",
            )


def no_end_of_message(week: Week) -> Iterator[AuditFinding]:
    for event in week.all_events:
        if NO_EOM in event.flags and event.aired and event.event != "RMT":
            yield week.finding(
                "no-eom",
                "warning",
                f"The {event.event} from {event.sender} on {week.evidence.log.when(event.at)} "
                "had no end of message.",
                "47 CFR 11.31(c)",
                cause="Messages that this station sent had no end of message",
            )


SENDING_RULES = (sent_a_test, relay_network_sent, national_messages, false_alert, no_end_of_message)
