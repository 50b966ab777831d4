"""The notices for a failed monthly test: a brief one at once, and a final one with the cause."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from pathlib import Path
from typing import TYPE_CHECKING

from scheduler.audit.evidence import evidence_of
from scheduler.audit.incident import Incident, incident_from_log
from scheduler.audit.kinds import Kind
from scheduler.errors import InputError, RefusedError
from scheduler.outputs import one_line
from scheduler.publish.mail import Mail, eml_bytes, mail_from_text
from scheduler.publish.zones import clock_in_zones, when_in_zones, zones_of
from scheduler.rendering import render
from scheduler.schedule.model import scheduled_for, tests_for
from scheduler.station.schedules import schedules_in_force
from scheduler.station.site import Site
from scheduler.times import local_date, month_span, week_of
from scheduler.words import listed

if TYPE_CHECKING:
    from scheduler.logbook.book import Logbook

WORD_LIMITS = {"first": 100, "final": 200}  # notices that worked were this short
_MAY_RESEND = (Kind.NOT_SENT, Kind.UNCONFIRMED, Kind.WRONG_CODE)
_NO_RMT_AIRED = (*_MAY_RESEND, Kind.NOT_RECEIVED, Kind.CANCELLED, Kind.LIVE_CODE)


@dataclass(frozen=True)
class Notice:
    incident: Incident
    now: datetime
    contact: str = ""
    cause: str = ""
    fix: str = ""
    templates: Path | None = None

    @property
    def stage(self) -> str:
        return "final" if self.cause else "first"

    def parts(self) -> tuple[str, str]:
        """The subject, which is the template's first line, and the body."""
        mail = mail_from_text(self._render(f"notice-{self.stage}.txt"))
        return mail.subject, mail.body

    def text(self) -> str:
        return "Subject: {}\n\n{}\n".format(*self.parts())

    def html(self) -> str:
        subject, body = self.parts()
        return render("notice.html", self.templates, subject=subject, paragraphs=body.split("\n\n"))

    def report(self) -> str:
        """The notice, with the timeline, the evidence and the rule, as a page."""
        subject, body = self.parts()
        return self._render("notice-report.html", subject=subject, paragraphs=body.split("\n\n"))

    def mail(self) -> Mail:
        return Mail(*self.parts(), self.html())

    def eml(self, sender: str, recipients: Sequence[str], hidden: Sequence[str] = ()) -> bytes:
        now = self.now.astimezone(self.incident.plan.zone)
        return eml_bytes(self.mail(), now, sender, recipients, hidden)

    @property
    def _kind(self) -> Kind:
        return self.incident.faults[0].kind

    @property
    def _unmet(self) -> bool:
        """Whether the month is still without its test."""
        return self._kind in _NO_RMT_AIRED and not self.incident.resent

    def _resend_until(self) -> datetime | None:
        plan, test = self.incident.plan, self.incident.test
        if self.cause or self.incident.resent or self._kind not in _MAY_RESEND:
            return None
        last_chance = test.resend_until(plan)
        return last_chance if test.earliest(plan) <= self.now <= last_chance else None

    def _makeup(self) -> date | None:
        makeup = self.incident.test.makeup
        if makeup is None or not self._unmet or self._kind in (Kind.LIVE_CODE, Kind.CANCELLED):
            return None
        return makeup if makeup >= local_date(self.now, self.incident.plan.zone) else None

    def _observed(self, most_faults: int) -> str:
        observed = listed(fault.observed for fault in self.incident.faults[:most_faults])
        return f"{observed}: {self.incident.words}" if self.incident.words else observed

    def _render(self, template: str, **more: object) -> str:
        incident, plan, test = self.incident, self.incident.plan, self.incident.test
        zones, resend_until = zones_of(plan), self._resend_until()
        contact = self.contact or plan.contact or test.originator or "your committee chair"
        return render(
            template,
            self.templates,
            plan=plan,
            zone=plan.zone,
            test=test,
            incident=incident,
            kind=_kind_for_templates(incident),
            scheduled=when_in_zones(plan, test, zones),
            observed=self._observed(3 if self.cause else 2),
            main_fault=self._observed(1),
            resend_until=resend_until,
            resend_until_text=clock_in_zones(resend_until, zones) if resend_until else "",
            resent_text=clock_in_zones(incident.resent, zones) if incident.resent else "",
            plan_limits_resends=plan.origin_of("rmt.resend_minutes") == "plan",
            unmet=self._unmet,
            makeup=self._makeup(),
            week=week_of(local_date(test.start, plan.zone), plan.rwt.week_starts),
            cause=_sentence(self.cause),
            fix=_sentence(self.fix),
            contact=one_line(contact),
            simulated=incident.simulated,
            **more,
        )


def _kind_for_templates(incident: Incident) -> str:
    """Templates, users' copies too, answer "live-code" with "There is no emergency".

    Only a person can know that. Until one has said so, templates are given another word.
    """
    kind = incident.faults[0].kind
    if kind is Kind.LIVE_CODE and not incident.false_alert:
        return "possible-alert"
    return kind.value


def station_incident(site: Site, book: "Logbook", month: str, *, stated: bool = False) -> Incident:
    """What the logbook shows. With ``stated``, a person will say, so it need show nothing."""
    tests = tests_for(schedules_in_force(site, book).tests, site.plan.area_name)
    test = scheduled_for(tests, month, site.path)
    evidence = evidence_of(site, book, tests, month_span(month, site.plan.zone))
    try:
        incident = incident_from_log(evidence, test)
    except RefusedError:
        if not stated:
            raise
        incident = Incident(site.plan, test, [])
    return replace(incident, simulated=site.station.simulated)


def draft_for_operator(site: Site, book: "Logbook", month: str) -> str:
    """What an alarm carries below its own words. A failure to draft never holds the alarm up."""
    try:
        incident = station_incident(site, book, month)
        if not incident.faults:
            return ""
        notice = Notice(incident, book.clock.now(), site.station.contact, templates=site.templates)
        return f"\n\nA draft notice, which has not been sent to the stations:\n\n{notice.text()}"
    except RefusedError:
        return ""
    except InputError as error:
        return f"\n\nNo notice could be drafted: {error}"


def _sentence(text: str) -> str:
    text = one_line(text)
    if text and not text.endswith((".", "!", "?")):
        return f"{text}."
    return text
