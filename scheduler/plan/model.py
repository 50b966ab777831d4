"""What a plan file holds. The values that a plan need not give come from ``plans/fcc.toml``."""

from collections.abc import Iterator
from datetime import date, timedelta, tzinfo
from typing import Annotated, Literal
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, Field

from scheduler.inputs.dates import month_number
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
)
from scheduler.plan.daterule import DateRule, parse_date_rule, parse_makeup_rule
from scheduler.plan.message_rules import Amber, Messages
from scheduler.same.header import MAX_LOCATIONS, valid_duration
from scheduler.same.locations import location_code
from scheduler.times import DAY, Span, TwentyFourHourZone, at_local
from scheduler.words import slug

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


Month = Annotated[int, from_text(_month)]
Location = Annotated[str, from_text(location_code)]
Duration = Annotated[Count, AfterValidator(_duration)]
DateRuleText = Annotated[DateRule, from_text(parse_date_rule)]
OriginatorCode = Literal["EAS", "CIV", "WXR", "PEP"]


class Sunset(Settings):
    place: Text
    latitude: float = Field(ge=-89, le=89)
    longitude: float = Field(ge=-180, le=180)
    fallback: TimeOfDay  # stands for sunset on a day that has none
    cite: str = ""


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
    rotation: tuple[Text, ...] | None = None


class MonthPattern(Pattern):
    period: Annotated[Period, ANY_CASE] | None = None
    exception: str | None = None
    time: TimeOfDay | None = None
    originator: str | None = None
    note: str | None = None


class YearPattern(Pattern):
    months: dict[Month, MonthPattern] = Field(default_factory=dict)


class Rmt(YearPattern):
    years: dict[int, YearPattern] = Field(default_factory=dict)
    pattern_cite: str = "the local plan"
    proposed_date: DateRuleText
    proposed_day_time: TimeOfDay
    proposed_night_time: TimeOfDay
    day_starts: TimeOfDay
    day_months: tuple[Month, ...]
    window_cite: str
    tolerance_minutes: Annotated[Minutes, Field(ge=1, le=240)]
    tolerance_cite: str
    forward_minutes: Minutes
    forward_cite: str
    requested_forward_minutes: Minutes | None = None
    duration_minutes: Duration
    header_cite: str
    resend_minutes: Minutes | None = None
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
        layers = (self, of_year, self.months.get(month), of_year.months.get(month))
        return MonthPattern.model_construct(
            **{
                key: value
                for layer in layers
                for key in MonthPattern.model_fields
                if (value := getattr(layer, key, None)) is not None
            }
        )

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


class Plan(Settings):
    """An area's standing rules."""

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
        patterns = [pattern for _, pattern in self.rmt.patterns()]
        names = [one.name for one in self.originators]
        names += [name for pattern in patterns for name in pattern.rotation or ()]
        names += [getattr(pattern, "originator", "") for pattern in patterns]
        return list(dict.fromkeys(filter(None, names)))

    def originator(self, name: str) -> Originator | None:
        """The originator with that name or sender ID."""
        wanted = name.casefold().split()
        named = (
            o
            for o in self.originators
            if wanted in (o.name.casefold().split(), [o.sender.casefold()])
        )
        return next(named, None)

    def blackouts(self, day: date, zone: tzinfo | None = None) -> list[Span]:
        """The blackouts that touch that date, in the plan's zone unless another is given."""
        return self.blackout.spans(day, zone or self.zone) if self.blackout else []
