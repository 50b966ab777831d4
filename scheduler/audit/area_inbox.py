"""All that has come in from one station, kept as the station's own logbook would keep it."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from operator import attrgetter
from pathlib import Path
from typing import Literal

from scheduler.audit.area_own_files import SentLogbook
from scheduler.audit.evidence import Evidence, Log, log_of
from scheduler.audit.replies import ReplyRow
from scheduler.logbook.coverage import Periods
from scheduler.logbook.records import Coverage, Event
from scheduler.logbook.strikes import stays_struck
from scheduler.logbook.twins import Known, unlogged_among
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
    logbook: SentLogbook | None = None  # the latest, if it sent any
    has_namesake: bool = False  # its call letters alone are another station's name
    events: list[Event] = field(default_factory=list)  # of its log files, not its logbook
    coverage: list[Coverage] = field(default_factory=list)  # likewise
    outages: list[Span] = field(default_factory=list)  # likewise
    senders_heard: set[str] = field(default_factory=set)
    senders_aired: set[str] = field(default_factory=set)
    replies: dict[str, list[ReplyRow]] = field(default_factory=dict)  # by month
    simulated: bool = False
    _log: Log | None = None

    @property
    def may_hold_a_national_test(self) -> bool:
        return self.logbook is not None or any(event.event == "NPT" for event in self.events)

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

    def add_events(self, events: list[Event], plan: Plan) -> None:
        """As an import does, it adds nothing twice."""
        self.events += Known(self.events, self.site(plan)).new_among(list(dict.fromkeys(events)))

    def evidence(self, plan: Plan, test: ScheduledTest, now: datetime) -> Evidence:
        """Call it once all is in."""
        site = self.site(plan)
        self._log = log = self._log or self._as_one_log(site)
        rmt = MonthlyTests(originator=self.originator_of(plan, test))
        site = replace(site, station=site.station.model_copy(update={"rmt": rmt}))
        known = self.logbook.evidence if self.logbook else Evidence(site, now, log)
        return replace(known, site=site, now=now, log=log, tests={test.month: test})

    def _as_one_log(self, site: Site) -> Log:
        """As if its files had been imported into its logbook."""
        events, periods = self.events, Periods(self.coverage, (), self.outages)
        if self.logbook:
            kept = self.logbook.evidence
            struck = [event for event in kept.struck_events if stays_struck(event, kept.strikes)]
            unlogged = unlogged_among(events, kept.log.events, struck, site)
            events = [*kept.log.events, *unlogged.events]
            periods = Periods(
                [*kept.log.coverage, *self.coverage],
                kept.periods.struck,
                [*kept.periods.outages, *self.outages],
            )
        return log_of(site, sorted(events, key=attrgetter("at")), periods)

    def originator_of(self, plan: Plan, test: ScheduledTest) -> str:
        """The name under which the schedule gives it the test. Empty if it does not."""
        names = self.member.names
        if not self.has_namesake:
            names.append(call_letters(self.member.name))
        names += [named.name for name in names if (named := plan.originator(name))]
        if self.settings:
            names.append(self.settings.rmt.originator)
        return next((name for name in names if test.allows(name)), "")
