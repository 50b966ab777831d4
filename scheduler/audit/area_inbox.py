"""All that has come in from one station, kept as the station's own logbook would keep it."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from operator import attrgetter
from pathlib import Path
from typing import Literal

from scheduler.audit.evidence import Evidence, Log, log_of
from scheduler.audit.replies import ReplyRow
from scheduler.logbook.coverage import Periods
from scheduler.logbook.records import Coverage, Event
from scheduler.logbook.strikes import stays_struck
from scheduler.logbook.twins import Known
from scheduler.plan.model import Plan
from scheduler.same.callsign import call_letters
from scheduler.schedule.model import ScheduledTest
from scheduler.station.cluster import STATION_FILE_NAME
from scheduler.station.model import MonthlyTests, Station
from scheduler.station.roster import Member
from scheduler.station.site import Site
from scheduler.times import Span


@dataclass
class StationLog:
    """Of its events, only those that bear on a monthly test are kept."""

    member: Member
    on_roster: bool = False
    state: Literal["none", "unreadable", "read"] = "none"  # of its logs
    settings: Station | None = None  # its own station file, if it sent one
    settings_file: Path = Path(STATION_FILE_NAME)
    logbook: Evidence | None = None  # if it sent one
    events: list[Event] = field(default_factory=list)
    coverage: list[Coverage] = field(default_factory=list)
    outages: list[Span] = field(default_factory=list)
    senders_heard: set[str] = field(default_factory=set)
    senders_aired: set[str] = field(default_factory=set)
    replies: dict[str, list[ReplyRow]] = field(default_factory=dict)  # by month
    simulated: bool = False
    _log: Log | None = None

    def site(self, plan: Plan) -> Site:
        """The station as its own audit sees it. One of no area is seen from ``plan``'s."""
        member = self.member
        settings = self.settings or Station.model_construct(call_sign=member.name, plan="")
        from_the_roster = {
            "call_sign": member.name,
            "sender_id": member.sender_id,
            "kind": member.kind,
            "timezone": member.zone(plan).key,
        }
        station = settings.model_copy(update=from_the_roster)
        return Site(self.settings_file, station, plan.for_area(member.area or plan.area_name))

    def add_events(self, events: list[Event]) -> None:
        """As an import does: nothing twice, and nothing that the station has struck."""
        self.events += Known(self.events).new_among(list(dict.fromkeys(events)))
        if self.logbook:
            strikes = self.logbook.strikes
            struck = [one for one in self.logbook.struck_events if stays_struck(one, strikes)]
            imported = [event for event in self.events if not event.id]
            standing = [event for event in self.events if event.id]
            self.events = standing + Known(struck, struck=True).new_among(imported)

    def evidence(self, plan: Plan, test: ScheduledTest, now: datetime) -> Evidence:
        """Call it once all is in."""
        site = self.site(plan)
        if self._log is None:
            struck = self.logbook.periods.struck if self.logbook else ()
            events = sorted(self.events, key=attrgetter("at"))
            self._log = log_of(site, events, Periods(self.coverage, struck, self.outages))
        rmt = MonthlyTests(originator=self.originator_of(plan, test))
        site = replace(site, station=site.station.model_copy(update={"rmt": rmt}))
        known = self.logbook or Evidence(site, now, self._log)
        return replace(known, site=site, now=now, log=self._log, tests={test.month: test})

    def originator_of(self, plan: Plan, test: ScheduledTest) -> str:
        """The name under which the schedule gives it the test. Empty if it does not."""
        names = [*self.member.names, call_letters(self.member.name)]
        names += [named.name for name in names if (named := plan.originator(name))]
        if self.settings:
            names.append(self.settings.rmt.originator)
        return next((name for name in names if test.allows(name)), "")
