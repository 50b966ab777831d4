"""One week of a station's record, as the weekly rules see it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from operator import attrgetter

from scheduler.audit.assignments import Assignment, assigned_in, signed_under
from scheduler.audit.drift import drift_text
from scheduler.audit.evidence import Evidence
from scheduler.audit.finding import STILL_OWED, UNKNOWN, AuditFinding, Duty, sentences
from scheduler.findings import Severity
from scheduler.logbook.coverage import Shown
from scheduler.logbook.messages import counts, signature_of
from scheduler.logbook.receipts import sender_ids_of
from scheduler.logbook.records import Attempt, Event, Note
from scheduler.logbook.strikes import remark_time
from scheduler.station.duties import is_participant
from scheduler.times import Span, within

_NOT_SHOWN: dict[Shown, str] = {
    "reception": "The log does not show all that was received",
    "origination": "The log does not show all that was sent",
    "forwarding": "The log does not show all that was forwarded",
    "ipaws": "The log does not show all that came from IPAWS",
}


@dataclass
class Week:
    evidence: Evidence
    start: date

    @cached_property
    def span(self) -> Span:
        return self.evidence.site.week_span(self.start)

    @cached_property
    def events(self) -> Sequence[Event]:
        """Those that earn credit."""
        return self.evidence.log.credible_in(self.span)

    @cached_property
    def all_events(self) -> Sequence[Event]:
        """With the rejected, stale and replayed ones, and without the struck."""
        return self.evidence.log.all_in(self.span)

    @property
    def struck_events(self) -> Sequence[Event]:
        return within(self.evidence.struck_events, self.span, attrgetter("at"))

    @property
    def remarks(self) -> Sequence[Note]:
        return within(self.evidence.remarks, self.span, remark_time)

    @cached_property
    def attempts(self) -> Sequence[Attempt]:
        return within(self.evidence.attempts, self.span, attrgetter("at"))

    @property
    def in_progress(self) -> bool:
        return self.span.holds(self.evidence.now)

    @cached_property
    def is_logged(self) -> bool:
        """Whether the logbook shows anything of it."""
        return bool(self.events) or self.evidence.log.covered.touches(self.span)

    @property
    def signature(self) -> Note | None:
        return self.evidence.signatures.get(self.start)

    @cached_property
    def sources_on_file(self) -> list[Assignment]:
        return assigned_in(self.start, self.evidence.site.station.sources)

    @cached_property
    def sources(self) -> list[Assignment]:
        """A signed week keeps the sources that it was signed under."""
        kept = signed_under(self.signature)
        if kept is None or self.evidence.sources_on_file:
            return self.sources_on_file
        return kept

    def sender_ids_of(self, event: Event) -> set[str]:
        """None, unless it is a receipt."""
        if event.action != "received":
            return set()
        return sender_ids_of(event, self.evidence.site, self.sources)

    def all_from(self, source: Assignment) -> list[Event]:
        return [event for event, ids in self._receipts if not ids.isdisjoint(source.senders)]

    def valid_from(self, source: Assignment) -> list[Event]:
        """The receipts that meet the duty to monitor it."""
        plan = self.evidence.site.plan
        receipts = (event for event in self.all_from(source) if counts(event, plan))
        return [event for event in receipts if not signature_of(event).is_bad]

    @cached_property
    def _receipts(self) -> list[tuple[Event, set[str]]]:
        return [(event, self.sender_ids_of(event)) for event in self.all_events]

    @property
    def is_over(self) -> bool:
        return self.span.end <= self.evidence.now

    @property
    def reception_unchecked(self) -> bool:
        """An agency need monitor nobody. Any other station has sources, set or not."""
        return not self.sources and is_participant(self.evidence.site.station.kind)

    @cached_property
    def drift(self) -> str | None:
        return drift_text(self.evidence.site.plan, self.events, self.evidence.site.station.sender)

    def finding(
        self,
        rule: str,
        severity: Severity,
        fact: str,
        cite: str,
        *,
        advice: str = "",
        cause: str = "",
        duty: Duty = "other",
        source: str | None = None,
        about: str = "",
    ) -> AuditFinding:
        return AuditFinding(
            rule,
            severity,
            sentences(fact, advice),
            cite,
            week=self.start,
            source=source,
            duty=duty,
            advice=advice,
            cause=cause,
            about=about,
        )

    def gap(self, missing: AuditFinding, shown: Shown) -> AuditFinding:
        """What is missing is an error only once the week is over and the log covers it."""
        if self.in_progress:
            words = f"So far, {missing.cause[0].lower()}{missing.cause[1:]}."
            return replace(
                missing, rule=STILL_OWED, severity="warning", message=words, advice="", cause=""
            )
        if self.evidence.log.covers(self.span, shown):
            return missing
        return self.unknown(missing, shown)

    def unknown(self, missing: AuditFinding, shown: Shown) -> AuditFinding:
        words = f"{missing.cause} in the part of the week that is logged."
        if not self.evidence.log.covered.touches(self.span, shown):
            duty = f"{missing.source} was heard" if missing.source else "a test was sent"
            words = f"The log does not show whether {duty}."
        advice = self.evidence.how_to_cover(self.span)
        return replace(
            missing,
            rule=UNKNOWN,
            severity="warning",
            message=sentences(words, advice),
            advice=advice,
            cause=_NOT_SHOWN[shown],
            about=missing.rule,
            implied=not self.is_logged,
        )
