"""The senders that a station hears, and what they suggest about its sources."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import takewhile
from typing import NamedTuple

from scheduler.audit.assignments import Assignment
from scheduler.audit.causes import weeks_text
from scheduler.audit.finding import CONTINUOUS_UNSET, AuditFinding
from scheduler.audit.week import Week
from scheduler.findings import Severity
from scheduler.logbook.receipts import sender_ids_of
from scheduler.logbook.records import OFF_AIR, REJECTED, REPLAY, WEA_EVENTS, Event
from scheduler.outputs import one_line, toml_value
from scheduler.plan.model import Plan
from scheduler.same.callsign import call_letters
from scheduler.same.header import IPAWS, sender_key
from scheduler.station.site import Site
from scheduler.times import Span, date_text
from scheduler.words import listed

_MOST_SUGGESTED = 12
_SILENT_WEEKS = 3  # a source unheard this long, and heard from then on, may be a new assignment


class Sender(NamedTuple):
    """One sender ID in the headers that a station received."""

    id: str
    messages: int
    rejected: int  # how many of them had a bad signature
    weeks: int  # in how many weeks it was heard
    first: datetime
    last: datetime
    inputs: tuple[str, ...]  # the encoder's names for the inputs that it came in on
    suggested_name: str  # the plan's name for it, else its call sign
    relay_network: bool  # whether the plan has it on the relay network
    source: str | None  # the station's source that lists it, if one does


def senders_in(site: Site, events: Iterable[Event]) -> list[Sender]:
    """The most often heard first. Rejected messages count: their sender is monitored."""
    by_sender: dict[str, list[Event]] = {}
    our_own = {site.station.sender, ""}  # a station may hear itself, under any ID that it sends
    for event in events:
        if event.action == "originated":
            our_own.add(sender_key(event.sender))
        is_eas_receipt = event.action == "received" and event.event not in WEA_EVENTS
        if is_eas_receipt and not event.flags & {REPLAY, OFF_AIR}:
            by_sender.setdefault(sender_key(event.heard_from), []).append(event)
    senders = [_sender(site, key, heard) for key, heard in by_sender.items() if key not in our_own]
    return sorted(senders, key=lambda sender: (-sender.messages, sender.id))


def _sender(site: Site, key: str, heard: Sequence[Event]) -> Sender:
    name = _plans_name(site.plan, key)
    network = site.plan.rwt.relay_network
    sources = site.station.sources
    sender_ids = sender_ids_of(heard[-1], site, sources)
    assigned = (one.name for one in sources if sender_ids & set(map(sender_key, one.senders)))
    return Sender(
        id=IPAWS if key == IPAWS else one_line(heard[-1].sender),
        messages=len(heard),
        rejected=sum(REJECTED in event.flags for event in heard),
        weeks=len({site.week_of(event.at) for event in heard}),
        first=heard[0].at,
        last=heard[-1].at,
        inputs=tuple(sorted({event.input for event in heard if event.input})),
        suggested_name=name or one_line(call_letters(key)),
        relay_network=name is not None and name.casefold() in network.casefold(),
        source=next(assigned, None),
    )


def _plans_name(plan: Plan, sender: str) -> str | None:
    for source in plan.sources:
        if call_letters(sender) in map(call_letters, source.senders):
            return source.name
    return None


def sources_toml(senders: Iterable[Sender]) -> str:
    """Entries to paste at the end of a station file. Senders of one name share an entry."""
    by_name: dict[str, list[Sender]] = {}
    for sender in senders:
        by_name.setdefault(sender.suggested_name, []).append(sender)
    entries = []
    for name, group in by_name.items():
        lines = [
            "[[sources]]",
            f"name = {toml_value(name)}",
            f"senders = {toml_value([sender.id for sender in group])}",
        ]
        if group[0].relay_network:
            lines.append("relay_network = true")
        entries.append("\n".join(lines))
    return "\n\n".join(entries)


def _heard_in(weeks: Sequence[Week]) -> list[Sender]:
    events = (event for week in weeks for event in week.all_events)
    return senders_in(weeks[0].evidence.site, events)


def _finding(
    rule: str, severity: Severity, site: Site, fact: str, advice: str, paste: str = ""
) -> AuditFinding:
    message = f"{fact} {advice}\n{paste}".rstrip()
    cite = site.plan.logs.sources_cite
    return AuditFinding(rule, severity, message, cite, advice=advice, paste=paste)


def sources_unset(weeks: Sequence[Week]) -> Iterator[AuditFinding]:
    site = weeks[0].evidence.site
    unchecked = [week for week in weeks if week.reception_unchecked]
    if unchecked and not site.station.sources:
        senders = _heard_in(weeks)[:_MOST_SUGGESTED]
        fact = "No monitoring sources are set, so reception is not checked."
        advice = _how_to_set_sources(site, senders)
        yield _finding("sources-unset", "warning", site, fact, advice, sources_toml(senders))
    elif logged := [week for week in unchecked if week.is_logged]:
        starts = [week.start for week in logged]
        fact = f"No sources apply, so reception is not checked: {weeks_text(starts)}."
        if any(week.sources_on_file for week in logged):
            advice = "Sign again each week that was signed before sources were set."
        else:
            advice = f"Check each source's from and until in {site.path}."
        yield _finding("sources-unset", "warning", site, fact, advice)


def _how_to_set_sources(site: Site, senders: Sequence[Sender]) -> str:
    lead = "No week can be ok until you set them."
    if not senders:
        advice = "Import a log that shows what was received"
        return f"{lead} {advice}, and the audit will suggest entries for {site.path}."
    counts = listed(f"{sender.id} ({sender.messages})" for sender in senders)
    advice = f"Paste the ones assigned to you at the end of {site.path}."
    return f"{lead} Senders heard: {counts}. {advice}"


def ipaws_unset(weeks: Sequence[Week]) -> Iterator[AuditFinding]:
    site = weeks[0].evidence.site
    listed_senders = site.station.monitored_ids
    if not listed_senders or IPAWS in listed_senders:
        return
    from_ipaws = Assignment(IPAWS, (IPAWS,))
    if events := [event for week in weeks for event in week.all_from(from_ipaws)]:
        fact = "IPAWS is heard, but it is not set as a source, so its weekly test is not checked."
        advice = f"Paste this at the end of {site.path}."
        paste = sources_toml(senders_in(site, events))
        yield _finding("ipaws-unset", "note", site, fact, advice, paste)


def assigned_later(weeks: Sequence[Week]) -> Iterator[AuditFinding]:
    site = weeks[0].evidence.site
    undated = {source.name for source in site.station.sources if source.since is None}
    logged = [week for week in weeks if week.is_logged]
    for source in weeks[-1].sources_on_file:
        silent = _weeks_before_first_heard(source, logged)
        failed = [week for week in silent if source in week.sources]
        if source.name in undated and len(failed) >= _SILENT_WEEKS and len(silent) < len(logged):
            first_heard = logged[len(silent)].start
            fact = f"{source.name} was not heard until the week of {date_text(first_heard)}."
            advice = f"If it was assigned only then, paste this under its name in {site.path}."
            yield _finding("source-dates", "note", site, fact, advice, f"from = {first_heard}")


def _weeks_before_first_heard(source: Assignment, weeks: Sequence[Week]) -> list[Week]:
    return list(takewhile(lambda week: not week.all_from(source), weeks))


def continuous_unset(weeks: Sequence[Week]) -> Iterator[AuditFinding]:
    evidence, span = weeks[0].evidence, Span(weeks[0].span.start, weeks[-1].span.end)
    if any(period.touches(span) for period in evidence.unjoined):
        fact = "The time between one log file and the next counts as unknown."
        advice = (
            "If the files follow one another, with nothing left out, put continuous = true "
            f"under [logs] in {evidence.site.path}. If not, put continuous = false."
        )
        yield AuditFinding(
            CONTINUOUS_UNSET, "note", f"{fact} {advice}", "47 CFR 73.1820", advice=advice
        )


SOURCE_RULES = (sources_unset, ipaws_unset, assigned_later, continuous_unset)
