"""A national test or emergency message must be forwarded immediately."""

from collections.abc import Iterable, Iterator
from datetime import timedelta

from scheduler.audit.finding import AuditFinding
from scheduler.audit.relays import relay_verdict
from scheduler.audit.week import Week
from scheduler.logbook.forwarding import forwarding_of, relay_of
from scheduler.logbook.messages import Message, same_message
from scheduler.logbook.records import Event
from scheduler.times import DAY, MINUTE, Span

_NAMES = {"NPT": "national test", "EAN": "national emergency message"}


def national_messages(week: Week) -> Iterator[AuditFinding]:
    evidence, site = week.evidence, week.evidence.site
    limit = site.plan.logs.national_forward_minutes * MINUTE
    around = evidence.log.credible_in(Span(week.span.start - DAY, week.span.end + DAY))
    for code, name in _NAMES.items():
        # A test comes once, by several paths. An emergency can bring one message after another.
        apart = DAY if code == "NPT" else limit
        for message in _messages((event for event in around if event.event == code), apart):
            if not week.span.holds(message.first.at):
                continue
            relay = relay_of([message], site.station.sender)
            forwarding = forwarding_of(
                relay, limit, evidence.now, evidence.log.shows_forwards, required=site.forwards
            )
            if verdict := relay_verdict(evidence, relay, forwarding, limit):
                yield week.finding(
                    verdict.rule,
                    verdict.severity,
                    f"The {name} of {evidence.log.when(message.first.at)} {verdict.words}",
                    site.plan.logs.national_forward_cite,
                    advice=verdict.advice,
                    about=verdict.about,
                )


def _messages(events: Iterable[Event], apart: timedelta) -> list[Message]:
    """Headers differ from path to path, so only a new one that comes ``apart`` is a new message."""
    messages: list[Message] = []
    for event in events:
        same_header = [one for one in messages if event.issued and same_message(one.first, event)]
        if same_header:
            same_header[-1].events.append(event)
        elif messages and _goes_with(messages[-1], event, apart):
            messages[-1].events.append(event)
        else:
            messages.append(Message([event]))
    return messages


def _goes_with(message: Message, event: Event, apart: timedelta) -> bool:
    is_its_forward = event.aired and not any(earlier.aired for earlier in message.events)
    return is_its_forward or event.at - message.first.at <= apart
