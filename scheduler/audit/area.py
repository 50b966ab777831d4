"""One monthly test across a whole area. It states what the logs share, never a cause."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from scheduler.audit.area_inbox import StationLog
from scheduler.audit.area_station import COUNTED_IN_RELAY_RATE, StationResult, station_result
from scheduler.audit.evidence import Log
from scheduler.audit.faults import Fault, faults_of
from scheduler.audit.finding import STILL_OWED
from scheduler.audit.kinds import Kind
from scheduler.audit.month import Absence, Month
from scheduler.audit.monthly import cite_of, rule_of
from scheduler.findings import Finding
from scheduler.logbook.messages import area_rmts
from scheduler.plan.model import Plan
from scheduler.same.callsign import ShortNames, call_sign_of
from scheduler.schedule.model import MONTHLY_CITE, ScheduledTest
from scheduler.station.duties import is_participant
from scheduler.times import MINUTE, clock_text, duration_text, stamp
from scheduler.words import counted, listed

CITE = MONTHLY_CITE


@dataclass
class AreaReport:
    plan: Plan  # as seen in the test's area, or in the one area that was asked for
    test: ScheduledTest
    stations: list[StationResult]
    faults: list[Fault]
    facts: list[str]
    findings: list[Finding]
    simulated: bool

    @property
    def relay_counts(self) -> tuple[int, int]:
        return relay_counts(self.stations)

    @property
    def not_reported(self) -> list[str]:
        return [one.name for one in self.stations if one.outcome == "not-reported"]


def relay_counts(stations: Iterable[StationResult]) -> tuple[int, int]:
    """How many forwarded on time, of those that had to and whose reports tell."""
    outcomes = Counter(station.outcome for station in stations if station.must_forward)
    return outcomes["forwarded"], sum(outcomes[outcome] for outcome in COUNTED_IN_RELAY_RATE)


def relay_share(stations: Iterable[StationResult]) -> float | None:
    on_time, required = relay_counts(stations)
    return on_time / required if required else None


def area_report(
    plan: Plan, test: ScheduledTest, logs: Sequence[StationLog], now: datetime
) -> AreaReport:
    """Given a plan as seen in one area, it reports on that area's stations alone."""
    tested = plan.for_area(test.area)
    shown = tested if test.area else plan
    expected = [one for one in logs if _is_expected(shown, test, one)]
    names = ShortNames(name for station in logs for name in station.member.names)
    stations = [station_result(tested, test, one, names, now) for one in expected]
    if national := _first_national_test(tested, test, logs, now):
        for station in stations:
            if _is_excused_by(national, test, station):
                station.outcome, station.real_alert = "excused", None
    early = _question_early_receipts(shown, test, stations)
    faults = [] if test.cancelled else _pooled_faults(tested, test, stations, early)
    facts = list(_shared_facts(stations))
    findings = [
        *(_fault_finding(tested, fault) for fault in faults),
        *(Finding("shared-fact", "note", fact, CITE) for fact in facts),
        *(finding for one in stations for finding in _station_findings(tested, one)),
    ]
    findings = [
        replace(one, month=test.month, area=one.area or test.area or None) for one in findings
    ]
    simulated = any(one.simulated for one in expected)
    return AreaReport(shown, test, stations, faults, facts, findings, simulated)


def _first_national_test(
    plan: Plan, test: ScheduledTest, logs: Sequence[StationLog], now: datetime
) -> datetime | None:
    """It replaces the month's RMT for every station, whether or not each one's own log shows it."""
    having_one = (station for station in logs if station.may_hold_a_national_test)
    months = (Month(station.evidence(plan, test, now), test.month) for station in having_one)
    return min((month.national_test.at for month in months if month.national_test), default=None)


def _is_excused_by(national: datetime, test: ScheduledTest, station: StationResult) -> bool:
    if station.outcome == "not-received" or station.absence is Absence.NOT_AIRED:
        return True
    came_after = national < (station.received or test.start)
    return came_after and station.outcome in ("late", "not-forwarded")


def _is_expected(plan: Plan, test: ScheduledTest, station: StationLog) -> bool:
    """An agency need not report on a test that it does not send."""
    member = station.member
    in_the_area = not plan.area_name or member.area == plan.area_name
    has_reported = station.state != "none" or test.month in station.replies
    if in_the_area and (is_participant(member.kind) or has_reported):
        return True
    return bool(station.originator_of(plan, test))


def _question_early_receipts(
    plan: Plan, test: ScheduledTest, stations: Sequence[StationResult]
) -> set[str]:
    """Ask about each receipt that precedes the test. Gives the names of those stations."""
    began = _known_start(stations)
    slack = plan.logs.clock_drift_minutes * MINUTE
    early = set()
    for one in stations:
        start = _known_start([one]) or began or test.start
        if one.received and one.received < start - slack:
            early.add(one.name)
            received = stamp(one.received, one.zone or plan.zone)
            one.questions.append(
                f"{one.name} shows a receipt on {received}. That is "
                f"{_rounded(start - one.received)} before the test. "
                "Check the station's clock and time zone, and that this is the right test."
            )
    return early


def _known_start(stations: Iterable[StationResult]) -> datetime | None:
    """When the test first went out, by a header's issue time or by its originator."""
    times = []
    for one in stations:
        times += [event.issued for event in one.evidence if event.event == "RMT" and event.issued]
        if one.outcome == "originated" and one.aired:
            times.append(one.aired)
    return min(times, default=None)


def _rounded(length: timedelta) -> str:
    minutes = round(length / MINUTE)
    if minutes <= 120:
        return f"{minutes} minutes"
    return f"about {round(minutes / 60)} hours"


def _fault_finding(plan: Plan, fault: Fault) -> Finding:
    return Finding(
        rule_of(fault.kind), "warning", f"The RMT {fault.observed}.", cite_of(plan, fault.kind)
    )


def _pooled_faults(
    plan: Plan, test: ScheduledTest, stations: Sequence[StationResult], early: set[str]
) -> list[Fault]:
    """Stations' clocks differ, so without issue times only two receipts in one log mean twice.

    A receipt that is questioned shows no early test while another station had it on time.
    """
    some_on_time = any(one.received and one.name not in early for one in stations)
    witnesses = [one for one in stations if not (some_on_time and one.name in early)]
    events = sorted((event for one in witnesses for event in one.evidence), key=lambda e: e.at)
    messages = area_rmts(events, plan, plan.locations)
    twice_in_one = any(sum(e.event == "RMT" for e in one.evidence) > 1 for one in witnesses)
    first_of_kind: dict[Kind, Fault] = {}
    for fault in faults_of(Log(plan, plan.zone, events, ()), test, messages):
        has_issue_time = fault.event is not None and fault.event.issued is not None
        if fault.kind is not Kind.TWICE or twice_in_one or has_issue_time:
            first_of_kind.setdefault(fault.kind, fault)
    return list(first_of_kind.values())


def _station_findings(plan: Plan, station: StationResult) -> Iterator[Finding]:
    findings = [_verdict(plan, station)]
    findings += [Finding("area-question", "warning", text, CITE) for text in station.questions]
    for finding in filter(None, findings):
        yield replace(finding, source=station.name, area=station.area or None)


def _verdict(plan: Plan, station: StationResult) -> Finding | None:
    name, cite = station.name, plan.rmt.forward_cite
    match station.outcome:
        case "late":
            took = duration_text(station.relay_time or timedelta(0))
            limit = f"The limit is {plan.rmt.forward_minutes} minutes."
            return Finding(
                "relay-late", "error", f"{name} forwarded it after {took}. {limit}", cite
            )
        case "pending" if station.received:
            deadline = clock_text(station.received + plan.rmt.forwarding, station.zone or plan.zone)
            message = f"{name} has until {deadline} to forward it."
            return Finding(STILL_OWED, "warning", message, cite)
        case "not-forwarded" if station.absence:
            return _missed(station, f"{name} did not air it.", cite)
        case "not-forwarded":
            source = f" from {station.heard_from}" if station.heard_from else ""
            message = f"{name} received it{source}, but did not forward it."
            return Finding("relay-missing", "error", message, cite)
        case "not-received":
            verb = "send" if station.absence is Absence.NOT_SENT else "receive"
            return _missed(station, f"{name} did not {verb} it.", cite)
        case "not-covered":
            message = f"{name} sent no log that covers the time of the test."
            return Finding("log-gap", "warning", message, cite)
        case "not-reported":
            return Finding("not-reported", "warning", f"{name} has not reported.", cite)
    return None


def _missed(station: StationResult, message: str, cite: str) -> Finding:
    """As in its own audit, it is no error while a real alert may have taken the test's place."""
    if station.real_alert is None:
        return Finding("rmt-missing", "error", message, cite)
    doubt = f"The {station.real_alert.event} that it aired that month may take its place."
    return Finding("rmt-missing", "warning", f"{message} {doubt}", cite)


def _shared_facts(stations: Sequence[StationResult]) -> Iterator[str]:
    missed = [station for station in stations if station.missed_the_test]
    carriers = carriers_of(stations)
    anyone_had_it = any(station.had_the_test for station in stations)
    if missed and not carriers and not anyone_had_it:
        yield f"{counted(len(missed), 'station')} missed the test. No report shows that it aired."
        return
    outcomes = {name: one.outcome for one in stations for name in one.callsigns}
    ends = {"not-forwarded": "did not forward it", "not-received": "did not receive it either"}
    heard = Counter(sender for one in missed for sender in sorted(one.usually_hears - carriers))
    for sender, count in heard.most_common():
        end = ends.get(outcomes.get(sender, ""))
        shared_by_all = count == len(missed) and count >= 2
        if end is None and not (shared_by_all and call_sign_of(sender)):
            continue
        if count == 1:
            name = listed(one.name for one in missed if sender in one.usually_hears)
            who = f"{name} missed the test. It monitors {sender}."
        elif shared_by_all:
            who = f"{count} stations missed the test. Each of them monitors {sender}."
        else:
            who = f"{len(missed)} stations missed the test. {count} of them monitor {sender}."
        if end:
            yield f"{who} {sender} {end}."
        else:
            yield f"{who} No log shows that {sender} forwarded it."


def carriers_of(stations: Sequence[StationResult]) -> set[str]:
    """The call signs that are known to have put the test on air."""
    carriers = set()
    for one in stations:
        carriers |= one.carriers
        if one.aired or one.outcome == "originated":
            carriers |= one.callsigns
    return carriers
