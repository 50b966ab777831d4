"""The notices for a failed monthly test: a brief one at once, and a final one with the cause."""

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import format_datetime
from pathlib import Path
from typing import TYPE_CHECKING

from scheduler.audit.area import area_report
from scheduler.audit.area_logs import station_logs
from scheduler.audit.evidence import evidence_of
from scheduler.audit.incident import Incident, incident_from_area, incident_from_log, plain_fault
from scheduler.audit.kinds import Kind
from scheduler.errors import InputError, RefusedError
from scheduler.outputs import one_line
from scheduler.plan.load import load_plan
from scheduler.rendering import render
from scheduler.schedule.model import scheduled_for
from scheduler.schedule.read import read_month
from scheduler.schedule.write import when_text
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
        subject, _, body = self._render(f"notice-{self.stage}.txt").strip().partition("\n")
        return one_line(subject.removeprefix("Subject:")), body.strip()

    def text(self) -> str:
        return "Subject: {}\n\n{}\n".format(*self.parts())

    def html(self) -> str:
        subject, body = self.parts()
        return render("notice.html", self.templates, subject=subject, paragraphs=body.split("\n\n"))

    def report(self) -> str:
        """The notice, with the timeline, the evidence and the rule, as a page."""
        subject, body = self.parts()
        return self._render("notice-report.html", subject=subject, paragraphs=body.split("\n\n"))

    def eml(self, sender: str, recipients: list[str]) -> bytes:
        subject, body = self.parts()
        mail = EmailMessage(SMTP)
        headers = {"From": sender, "To": ", ".join(recipients), "Subject": subject}
        for name, value in headers.items():
            try:
                if value:
                    mail[name] = one_line(value)
            except Exception:  # the address parser fails in several ways
                raise InputError(f'"{one_line(value)}" is not a mail address.') from None
        mail["Date"] = format_datetime(self.now.astimezone(self.incident.plan.zone))
        mail["X-Unsent"] = "1"  # Outlook opens it as a draft
        mail.set_content(body + "\n")
        mail.add_alternative(self.html(), subtype="html")
        return mail.as_bytes()

    def _render(self, template: str, **more: object) -> str:
        incident, plan, test = self.incident, self.incident.plan, self.incident.test
        kind = incident.faults[0].kind
        last_chance = test.resend_until(plan)
        in_time = test.earliest(plan) <= self.now <= last_chance and not self.cause
        may_resend = kind in _MAY_RESEND and not incident.resent and in_time
        unmet = kind in _NO_RMT_AIRED and not incident.resent
        ahead = test.makeup and test.makeup >= local_date(self.now, plan.zone)
        return render(
            template,
            self.templates,
            plan=plan,
            zone=plan.zone,
            test=test,
            incident=incident,
            kind=_kind_for_templates(incident),
            scheduled=when_text(test, plan.zone),
            observed=listed(fault.observed for fault in incident.faults[: 3 if self.cause else 2]),
            resend_until=last_chance if may_resend else None,
            unmet=unmet,
            makeup=test.makeup
            if unmet and ahead and kind not in (Kind.LIVE_CODE, Kind.CANCELLED)
            else None,
            week=week_of(local_date(test.start, plan.zone), plan.rwt.week_starts),
            cause=_sentence(self.cause),
            fix=_sentence(self.fix),
            contact=one_line(
                self.contact or plan.contact or test.originator or "your committee chair"
            ),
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
    tests = schedules_in_force(site, book).tests
    test = scheduled_for(tests, month, site.path)
    incident = Incident(site.plan, test, [])
    with suppress(*[RefusedError] * stated):
        incident = incident_from_log(
            evidence_of(site, book, tests, month_span(month, site.plan.zone)), test
        )
    return replace(incident, simulated=site.station.simulated)


def chair_incident(
    plan_name: str, schedule: Path, month: str, logs: Path | None, *, stated: bool
) -> Incident:
    """What the schedule and the stations' logs show."""
    plan = load_plan(plan_name)
    test = read_month(plan, schedule, month)
    if logs:
        with suppress(*[RefusedError] * stated):
            return incident_from_area(area_report(plan, test, station_logs(plan, logs, test)))
    if not (stated or test.cancelled):
        raise InputError(f"say what happened with --what ({', '.join(Kind)}), or give --logs.")
    return Incident(plan, test, [plain_fault(Kind.CANCELLED)] * test.cancelled)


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
    return text + "." * bool(text and text[-1] not in ".!?")
