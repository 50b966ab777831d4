"""One month of a station's record, as the monthly rules see it."""

from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property

from scheduler.audit.evidence import Evidence
from scheduler.audit.faults import Fault, faults_of, month_messages
from scheduler.audit.finding import AuditFinding, sentences
from scheduler.audit.kinds import Kind
from scheduler.audit.week import Week
from scheduler.findings import Severity
from scheduler.logbook.messages import Message, Relay, relay_of
from scheduler.schedule.model import ScheduledTest
from scheduler.times import MINUTE, Span, month_span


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
        )
