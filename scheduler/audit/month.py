"""What became of a month's RMT at one station. Its audit and the area's report both ask here."""

from dataclasses import dataclass
from datetime import date, datetime
from enum import Enum, auto
from functools import cached_property

from scheduler.audit.evidence import Evidence
from scheduler.audit.faults import Fault, faults_of, month_messages
from scheduler.audit.finding import AuditFinding, sentences
from scheduler.audit.kinds import Kind
from scheduler.audit.week import Week
from scheduler.findings import Severity
from scheduler.logbook.coverage import Shown
from scheduler.logbook.forwarding import Forwarding, Relay, forwarding_of, relay_of
from scheduler.logbook.messages import Message
from scheduler.logbook.records import VOICE, Event
from scheduler.same.events import is_live
from scheduler.schedule.model import ScheduledTest
from scheduler.times import MINUTE, Span, month_span


class Absence(Enum):
    """What it means that a log holds no RMT."""

    CANCELED = auto()
    NATIONAL_TEST = auto()  # one replaced it
    WRONG_CODE = auto()  # it came with another code
    TO_COME = auto()
    NOT_SENT = auto()  # it was this station's to originate
    NOT_RECEIVED = auto()
    NOT_AIRED = auto()  # the log shows all that was sent, and not what was received
    NOT_COVERED = auto()


@dataclass
class Month:
    evidence: Evidence
    name: str  # 2027-03

    @cached_property
    def span(self) -> Span:
        return month_span(self.name, self.evidence.site.plan.zone)

    @property
    def last_week(self) -> date:
        return self.evidence.site.week_of(self.span.end - MINUTE)

    @cached_property
    def row(self) -> ScheduledTest | None:
        """The schedule's row, even a canceled one."""
        return self.evidence.tests.get(self.name)

    @property
    def test(self) -> ScheduledTest | None:
        return self.row if self.row and not self.row.cancelled else None

    @cached_property
    def messages(self) -> list[Message]:
        return month_messages(self.evidence.log, self.name, self.evidence.site.locations)

    @cached_property
    def relay(self) -> Relay:
        return relay_of(self.messages, self.evidence.site.station.sender)

    @cached_property
    def forwarding(self) -> Forwarding | None:
        """Nothing, if the log holds no RMT."""
        evidence, site = self.evidence, self.evidence.site
        return forwarding_of(
            self.relay,
            site.plan.rmt.forwarding,
            evidence.now,
            evidence.log.shows_forwards,
            required=site.forwards,
            may_originate=evidence.may_originate(self.test),
            not_before=self.test.earliest(site.plan) if self.test else None,
        )

    @cached_property
    def national_test(self) -> Event | None:
        return self.evidence.log.national_test_in(self.span)

    @property
    def excused_from_forwarding(self) -> bool:
        """Whether it missed forwarding an RMT that a national test had already replaced."""
        received = self.relay.received
        if not (received and self.national_test and self.national_test.at < received.at):
            return False
        return self.forwarding in (Forwarding.LATE, Forwarding.NOT_FORWARDED, Forwarding.EXPIRED)

    @cached_property
    def slot(self) -> Span:
        """When its RMT could have come, or been forwarded."""
        plan = self.evidence.site.plan
        if self.row is None:
            return self.span
        return Span(self.row.earliest(plan), self.row.latest(plan) + plan.rmt.forwarding)

    @cached_property
    def absence(self) -> Absence | None:
        """Nothing, if the log holds the RMT."""
        if self.messages:
            return None
        if self.row and self.row.cancelled:
            return Absence.CANCELED
        if self.national_test:
            return Absence.NATIONAL_TEST
        if any(fault.certain for fault in self.faults):
            return Absence.WRONG_CODE
        return self._absence_by_what_is_covered()

    def _absence_by_what_is_covered(self) -> Absence:
        evidence, log, slot = self.evidence, self.evidence.log, self.slot
        ours = evidence.originates(self.row)
        shown: Shown = "origination" if ours else "reception"
        tries = [attempt for attempt in evidence.attempts if attempt.slot == self.name]
        already_tried = bool(tries) and evidence.now > slot.start
        every_try_failed = bool(tries) and not any(attempt.may_have_aired for attempt in tries)
        if (answer := evidence.answers.get(self.name)) and answer.aired:
            every_try_failed = False  # a person sent it, and a log has yet to show that
        if evidence.pending(slot, shown) and not already_tried:
            return Absence.TO_COME
        if log.covers(slot, shown) or every_try_failed:
            return Absence.NOT_SENT if ours else Absence.NOT_RECEIVED
        if evidence.site.forwards and log.covers(slot, "origination") and log.shows_forwards(slot):
            return Absence.NOT_AIRED
        return Absence.NOT_COVERED

    @cached_property
    def real_alert(self) -> Event | None:
        """One that the station aired. It takes a missing RMT's place if it had a message."""
        aired = (event for event in self.evidence.log.credible_in(self.span) if event.aired)
        alerts = (event for event in aired if is_live(event.event))
        return max(alerts, key=lambda alert: VOICE in alert.flags, default=None)

    @cached_property
    def faults(self) -> list[Fault]:
        evidence = self.evidence
        sender = evidence.site.station.sender if evidence.may_originate(self.test) else ""
        found = faults_of(evidence.log, self.test, self.messages, sender)
        return [self._qualified(fault) for fault in found]

    def week_at(self, instant: datetime) -> Week:
        return Week(self.evidence, self.evidence.site.week_of(instant))

    def _qualified(self, fault: Fault) -> Fault:
        if fault.event and fault.kind in (Kind.EARLY, Kind.LATE):
            if drift := self.week_at(fault.event.at).drift:
                words = f"{fault.observed}, according to an encoder clock that seems {drift}"
                return fault._replace(observed=words, certain=False)
        return fault

    def finding(
        self,
        rule: str,
        severity: Severity,
        fact: str,
        cite: str,
        at: datetime | None,
        *,
        advice: str = "",
        cause: str = "",
        about: str = "",
    ) -> AuditFinding:
        """It belongs to the week that holds ``at``. Without that, it is the month's alone."""
        return AuditFinding(
            rule,
            severity,
            sentences(fact, advice),
            cite,
            month=self.name,
            week=self.evidence.site.week_of(at) if at else None,
            duty="rmt",
            advice=advice,
            cause=cause,
            about=about,
        )
