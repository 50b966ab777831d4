"""What a plan file holds. The values that a plan need not give come from ``plans/fcc.toml``."""

import re
from collections.abc import Iterable, Iterator
from datetime import date, time, timedelta, tzinfo
from typing import Annotated, Literal
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, Field, PrivateAttr

from scheduler.errors import InputError
from scheduler.inputs.dates import month_number, parse_time
from scheduler.inputs.settings import (
    ANY_CASE,
    Count,
    Minutes,
    Settings,
    Text,
    TimeOfDay,
    Weekday,
    ZoneName,
    from_text,
    suggestion,
)
from scheduler.plan.daterule import DateRule, parse_date_rule, parse_makeup_rule
from scheduler.plan.message_rules import Amber, Messages
from scheduler.plan.origins import Origin
from scheduler.same.header import MAX_LOCATIONS, valid_duration
from scheduler.same.locations import location_code
from scheduler.times import DAY, Span, TwentyFourHourZone, at_local
from scheduler.words import listed, slug

Period = Literal["day", "night"]
StationClass = Literal["broadcast", "cable", "agency", "class-d", "lpfm", "lptv"]


def _month(name: str) -> int:
    number = month_number(name)
    if number is None:
        raise ValueError(f'"{name}" is not a month. Write its name, like september.')
    return number


def _duration(minutes: int) -> int:
    if not valid_duration(minutes):
        raise ValueError("must be 15, 30, 45 or 60, or a multiple of 30 above that.")
    return minutes


def _night_end(text: str) -> time | Literal["sunrise"]:
    return "sunrise" if text.strip().lower() == "sunrise" else parse_time(text)


Month = Annotated[int, from_text(_month)]
Location = Annotated[str, from_text(location_code)]
Duration = Annotated[Count, AfterValidator(_duration)]
DateRuleText = Annotated[DateRule, from_text(parse_date_rule)]
OriginatorCode = Literal["EAS", "CIV", "WXR", "PEP"]


class Place(Settings):
    """Where sunset is taken."""

    place: Text
    latitude: float = Field(ge=-89, le=89)
    longitude: float = Field(ge=-180, le=180)
    cite: str = ""


class Sunset(Place):
    fallback: TimeOfDay  # stands for sunset on a day that has none


class Blackout(Settings):
    start: TimeOfDay
    end: TimeOfDay
    cite: str = "the local plan"

    def spans(self, day: date, zone: tzinfo) -> list[Span]:
        """The blackouts that touch that local date, each one whole."""
        overnight = DAY if self.end < self.start else timedelta(0)
        return [
            Span(at_local(first, self.start, zone), at_local(first + overnight, self.end, zone))
            for first in sorted({day - overnight, day})
        ]


class Pattern(Settings):
    """How monthly tests are placed. A year or a month may set any of these anew."""

    date: DateRuleText | None = None
    day_time: TimeOfDay | None = None
    night_time: TimeOfDay | None = None
    window_minutes: Minutes | None = None
    any_time: bool | None = None
    makeup: Annotated[DateRule, from_text(parse_makeup_rule)] | None = None
    avoid: tuple[Annotated[Literal["weekend", "holiday", "election"], ANY_CASE], ...] | None = None
    move: Annotated[Literal["next day", "previous day", "next week"], ANY_CASE] | None = None
    rotation: tuple[Text, ...] | None = None  # the originators, in turn
    relay_rotation: tuple[Text, ...] | None = None
    path_rotation: tuple[Text, ...] | None = None


class MonthPattern(Pattern):
    period: Annotated[Period, ANY_CASE] | None = None
    exception: str | None = None
    time: TimeOfDay | None = None
    originator: str | None = None
    relay: str | None = None
    path: str | None = None
    note: str | None = None

    def time_for(self, period: Period) -> TimeOfDay | None:
        """The time that the plan sets for the test, if it sets one."""
        if self.time is not None:
            return self.time
        return self.day_time if period == "day" else self.night_time


class YearPattern(Pattern):
    months: dict[Month, MonthPattern] = Field(default_factory=dict)


class Rmt(YearPattern):
    years: dict[int, YearPattern] = Field(default_factory=dict)
    local_months: tuple[Month, ...] = ()  # in these, each area sends a test of its own
    pattern_cite: str = "the local plan"
    proposed_date: DateRuleText
    proposed_day_time: TimeOfDay
    proposed_night_time: TimeOfDay
    day_starts: TimeOfDay
    day_months: tuple[Month, ...]
    window_cite: str
    window_hint: str = ""  # added to a window error in these months
    window_hint_months: tuple[Month, ...] = ()
    night_starts: TimeOfDay | None = None  # these two narrow the federal night
    night_ends: Annotated[time | Literal["sunrise"], from_text(_night_end)] | None = None
    night_cite: str = "the local plan"
    ipaws_tests_per_year: Annotated[Count, Field(le=12)] = 0
    tolerance_minutes: Annotated[Minutes, Field(ge=1, le=240)]
    tolerance_cite: str
    forward_minutes: Minutes
    forward_cite: str
    requested_forward_minutes: Minutes | None = None
    duration_minutes: Duration
    header_cite: str
    resend_minutes: Minutes | None = None
    resend_conditions: str = ""
    resend_cite: str
    notice_cite: str
    intro: str = ""
    script: str = ""
    script_cite: str = ""

    @property
    def tolerance(self) -> timedelta:
        return timedelta(minutes=self.tolerance_minutes)

    @property
    def forwarding(self) -> timedelta:
        return timedelta(minutes=self.forward_minutes)

    @property
    def resend_limit(self) -> timedelta:
        """How long after the scheduled time a person may resend."""
        minutes = self.tolerance_minutes if self.resend_minutes is None else self.resend_minutes
        return timedelta(minutes=minutes)

    def pattern_for(self, year: int, month: int) -> MonthPattern:
        """The pattern in force: the plan's, then the year's, the month's, and that year's month."""
        of_year = self.years.get(year, YearPattern())
        return _layered([self, of_year, self.months.get(month), of_year.months.get(month)])

    def year_pattern(self, year: int, month: int) -> MonthPattern:
        """Only what the plan says about that month of that very year."""
        of_year = self.years.get(year, YearPattern())
        return _layered([of_year, of_year.months.get(month)])

    @property
    def originator_names(self) -> list[str]:
        """Every originator that it rotates or names for a month."""
        names: list[str] = []
        for _, pattern in self.patterns():
            names += pattern.rotation or ()
            if isinstance(pattern, MonthPattern) and pattern.originator:
                names.append(pattern.originator)
        return [one for name in names for one in alternatives(name)]

    def patterns(self) -> Iterator[tuple[tuple[int | None, int | None], Pattern]]:
        """Each table of patterns, with the year and the month that it is for."""
        years: list[tuple[int | None, YearPattern]] = [(None, self), *self.years.items()]
        for year, pattern in years:
            yield (year, None), pattern
            for month, own in sorted(pattern.months.items()):
                yield (year, month), own

    def federal_period(self, month: int) -> Period:
        return "day" if month in self.day_months else "night"

    def period_for(self, year: int, month: int) -> Period:
        """Whether this plan tests by day or by night in that month."""
        return self.pattern_for(year, month).period or self.federal_period(month)


class Rwt(Settings):
    week_starts: Weekday
    tolerance_minutes: Annotated[Minutes, Field(ge=1, le=240)]
    duration_minutes: Duration
    exempt_classes: tuple[StationClass, ...]
    cite: str
    relay_network: str = ""  # the network on which one agency sends a weekly test
    relay_network_cite: str = "the local plan"


class Logs(Settings):
    sources_cite: str
    out_of_service_days: Count
    out_of_service_cite: str
    false_alert_hours: Count
    false_alert_cite: str
    clock_drift_minutes: Minutes
    stale_header_hours: Count
    shortest_rmt_seconds: Count
    header_cite: str
    review_cite: str


class Wea(Settings):
    monthly_hours: Count
    at_once_minutes: Minutes
    cite: str


class Source(Settings):
    name: Text
    description: str = ""
    senders: tuple[Text, ...] = ()
    frequency: str = ""  # confidential in most state plans: never published


class Originator(Settings):
    name: Text
    sender: str = ""
    code: OriginatorCode = "CIV"
    short_names: tuple[Text, ...] = ()  # what else schedules call it


class Area(Pattern):
    """A part of a state. Its originator and its pattern are for the plan's local months."""

    name: Text
    timezone: ZoneName | None = None
    locations: tuple[Location, ...] = Field(default=(), max_length=MAX_LOCATIONS)
    originator: str = ""
    sunset: Place | None = None
    contact: str = ""

    @property
    def originator_names(self) -> list[str]:
        names = [self.originator, *(self.rotation or ())]
        return [one for name in names for one in alternatives(name)]


class Plan(Settings):
    """The standing rules of a local area, or of a state and the areas under it."""

    name: Text
    id: str = ""
    edition: str = ""
    caution: str = ""
    contact: str = ""
    timezone: ZoneName
    second_timezone: ZoneName | None = None
    clock: Annotated[Literal["12-hour", "24-hour"], ANY_CASE] = "12-hour"
    locations: tuple[Location, ...] = Field(min_length=1, max_length=MAX_LOCATIONS)
    presumed_locations: tuple[Location, ...] = ()
    sunset: Sunset
    blackout: Blackout | None = None
    rmt: Rmt
    rwt: Rwt
    logs: Logs
    wea: Wea
    sources: tuple[Source, ...] = ()
    originators: tuple[Originator, ...] = ()
    messages: Messages
    amber: Amber
    areas: tuple[Area, ...] = ()
    proposals: tuple[Text, ...] = ()  # the keys in this file that the committee has not decided

    _origins: dict[str, Origin] = PrivateAttr(default_factory=dict)
    _state: "Plan | None" = PrivateAttr(default=None)
    _area_name: str = PrivateAttr(default="")

    def with_origins(self, origins: dict[str, Origin]) -> "Plan":
        plan = self.model_copy()
        plan._origins = origins
        return plan

    def origin_of(self, key: str) -> Origin:
        """Whose word a setting like ``rmt.duration_minutes`` is. One that nobody sets is ours."""
        return self._origins.get(key, "default")

    @property
    def state(self) -> "Plan":
        """The whole plan: this one, unless it came from ``for_area``."""
        return self._state or self

    @property
    def area_name(self) -> str:
        """The area that the plan is seen from; empty for the whole plan."""
        return self._area_name

    @property
    def area_names(self) -> list[str]:
        """The names of all the state's areas."""
        return [area.name for area in self.state.areas]

    def area_named(self, name: str) -> Area | None:
        """The state's area of that name. Case and spacing are ignored."""
        return next((area for area in self.state.areas if same_name(area.name, name)), None)

    def for_area(self, name: str) -> "Plan":
        """The plan as seen in one area: with its zone, sunset, counties and originator.

        No name gives the whole plan.
        """
        state = self.state
        if not name.strip():
            return state
        area = state.area_named(name)
        if area is None:
            raise InputError(state.no_such_area(name))
        view = state.model_copy(update=_seen_from(state, area))
        view._state = state
        view._area_name = area.name
        return view

    def no_such_area(self, name: str) -> str:
        """What to tell someone who named an area that the plan does not have."""
        if not self.area_names:
            return f'{self.state.name} has no areas. Leave out the area "{name}".'
        choices = listed((f'"{one}"' for one in self.area_names), "or")
        hint = suggestion(name, self.area_names) or f" Write {choices}."
        return f'{self.state.name} has no area "{name}".{hint}'

    def area_plans(self) -> list["Plan"]:
        """The plan as seen in each of its areas, or just itself if it has none."""
        return [self.for_area(area.name) for area in self.areas] or [self]

    def is_local_month(self, month: int) -> bool:
        """Whether each area sends its own test in that month."""
        return bool(self.state.areas) and month in self.rmt.local_months

    @property
    def other_zones(self) -> list[ZoneInfo]:
        """The zones to print beside this plan's own: its second zone, then its areas'."""
        names = dict.fromkeys([self.second_timezone, *(area.timezone for area in self.areas)])
        return [self.zone_named(name) for name in names if name and name != self.timezone]

    @property
    def zone(self) -> ZoneInfo:
        return self.zone_named(self.timezone)

    def zone_named(self, name: str) -> ZoneInfo:
        """That zone, with its times written as this plan asks."""
        if self.clock == "24-hour":
            return TwentyFourHourZone(name)
        return ZoneInfo(name)

    @property
    def area_id(self) -> str:
        """What identifies the area in calendars. Setting ``id`` keeps it through a renaming."""
        return slug(self.id or self.name)

    @property
    def originator_names(self) -> list[str]:
        """Every originator that the plan lists, rotates or names for a month."""
        names = [one.name for one in self.originators] + self.rmt.originator_names
        names += [name for area in self.areas for name in area.originator_names]
        return list(dict.fromkeys(names))

    def originator(self, name: str) -> Originator | None:
        """The originator with that name, short name or sender ID."""
        for one in self.originators:
            names = filter(None, [one.name, one.sender, *one.short_names])
            if any(same_name(name, known) for known in names):
                return one
        return None

    def blackouts(self, day: date, zone: tzinfo | None = None) -> list[Span]:
        """The blackouts that touch that date, in the plan's zone unless another is given."""
        return self.blackout.spans(day, zone or self.zone) if self.blackout else []


def same_name(one: str, other: str) -> bool:
    """Case and spacing are ignored."""
    return one.casefold().split() == other.casefold().split()


def alternatives(originator: str) -> list[str]:
    """Each originator in "KAAA or KBBB"; one name alone otherwise."""
    names = re.split(r"(?i) or ", " ".join(originator.split()))
    return [name for name in names if name]


def _layered(layers: Iterable[Pattern | None]) -> MonthPattern:
    """Each key as the last of the tables that sets it has it."""
    return MonthPattern.model_construct(
        **{
            key: value
            for layer in layers
            for key in MonthPattern.model_fields
            if (value := getattr(layer, key, None)) is not None
        }
    )


def _seen_from(state: Plan, area: Area) -> dict[str, object]:
    """The settings that differ in an area. It takes all the rest from the state."""
    timezone = area.timezone or state.timezone
    second_timezone = state.second_timezone
    if second_timezone == timezone:
        second_timezone = state.timezone
    sunset = state.sunset
    if area.sunset:
        sunset = sunset.model_copy(update=dict(area.sunset))
    return {
        "name": f"{state.name} ({area.name})",
        "id": f"{state.area_id}-{slug(area.name)}",
        "timezone": timezone,
        "second_timezone": second_timezone,
        "locations": area.locations or state.locations,
        "sunset": sunset,
        "contact": area.contact or state.contact,
        "rmt": _local_rmt(state.rmt, area),
        "areas": (),
    }


def _local_rmt(rmt: Rmt, area: Area) -> Rmt:
    """The area's pattern replaces the state's in the local months, and the state does not send."""
    nobody = MonthPattern(rotation=())
    months = dict(rmt.months)
    for month in rmt.local_months:
        months[month] = _layered([months.get(month), nobody, area])
    return rmt.model_copy(update={"months": months})
