"""A national test or emergency message must be forwarded immediately."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import timedelta

from scheduler.audit.finding import AuditFinding, subject_of
from scheduler.audit.relays import relay_verdict
from scheduler.audit.week import Week
from scheduler.logbook.forwarding import forwarding_of, relay_of
from scheduler.logbook.messages import Message, same_message
from scheduler.logbook.records import Event
from scheduler.same.header import sender_key
from scheduler.times import DAY, HOUR, MINUTE, Span

NATIONAL_MESSAGES = {"NPT": "national test", "EAN": "national emergency message"}


def national_messages(week: Week) -> Iterator[AuditFinding]:
    evidence, site = week.evidence, week.evidence.site
    limit = site.plan.logs.national_forward_minutes * MINUTE
    around = evidence.log.credible_in(Span(week.span.start - DAY, week.span.end + DAY))
    for code, name in NATIONAL_MESSAGES.items():
        for message in _messages((event for event in around if event.event == code), limit):
            if not week.span.holds(message.first.at):
                continue
            relay = relay_of([message], site.station.sender)
            forwarding = forwarding_of(
                relay, limit, evidence.now, evidence.log.shows_forwards, required=site.forwards
            )
            if verdict := relay_verdict(evidence, relay, forwarding, limit):
                finding = week.finding(
                    verdict.rule,
                    verdict.severity,
                    f"The {name} of {evidence.log.when(message.first.at)} {verdict.words}",
                    site.plan.logs.national_forward_cite,
                    advice=verdict.advice,
                    about=verdict.about,
                )
                yield replace(finding, subject=subject_of(message.first))


def _messages(events: Iterable[Event], limit: timedelta) -> list[Message]:
    """One message may come by several paths, each with a header of its own."""
    messages: list[Message] = []
    for event in events:
        same_header = [one for one in messages if event.issued and _has_header(one, event)]
        if same_header:
            same_header[-1].events.append(event)
        elif messages and _goes_with(messages[-1], event, limit):
            messages[-1].events.append(event)
        else:
            messages.append(Message([event]))
    return messages


def _has_header(message: Message, event: Event) -> bool:
    return any(other.issued and same_message(other, event) for other in message.events)


def _goes_with(message: Message, event: Event, limit: timedelta) -> bool:
    """A test comes once in a day. An emergency can bring one message after another."""
    since = event.at - message.first.at
    if event.event == "NPT" and since <= DAY:
        return True
    if event.aired:
        return since <= limit or not any(earlier.aired for earlier in message.events)
    sources = {sender_key(earlier.heard_from) for earlier in message.events}
    from_a_new_source = sender_key(event.heard_from) not in sources
    if event.issued and message.issued:
        return from_a_new_source and since <= limit
    return since <= (HOUR if from_a_new_source else limit)
