"""What a station file holds."""

import re
from datetime import date, datetime, time
from typing import Annotated, Literal, NamedTuple, Self
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, BeforeValidator, Field, SecretStr, model_validator

from scheduler.errors import InputError
from scheduler.inputs.dates import parse_date, parse_time, weekday_number
from scheduler.inputs.settings import (
    ANY_CASE,
    PathText,
    Settings,
    Text,
    Weekday,
    ZoneName,
    from_text,
)
from scheduler.plan.model import Location, Plan, StationClass
from scheduler.same.header import SENDER_LENGTH, sender_key
from scheduler.station.address import address_problem, is_address
from scheduler.station.devices import Encoder, Readback
from scheduler.station.duties import must_forward


class Hours(NamedTuple):
    """A part of the day, on one weekday or on all. It may run past midnight."""

    start: time
    end: time
    weekday: int | None = None


def _hours(text: str) -> Hours:
    first, _, rest = text.strip().partition(" ")
    weekday = weekday_number(first)
    if weekday is not None and not rest:
        return Hours(time(), time(), weekday)
    times = re.split(r"[-–]| to ", text if weekday is None else rest)
    if len(times) != 2:
        raise ValueError(f'"{text}" is not a range of hours. Write it like "09:00-17:00".')
    start, end = (parse_time("00:00" if one.strip() == "24:00" else one) for one in times)
    return Hours(start, end, weekday)


HoursText = Annotated[Hours, from_text(_hours)]


def _day(value: object) -> date:
    if isinstance(value, datetime) or not isinstance(value, date | str):
        raise ValueError("must be a date with no time, like 2027-01-05.")
    try:
        return parse_date(str(value))
    except InputError as error:
        raise ValueError(error.problem) from None


Day = Annotated[date, BeforeValidator(_day)]


def _file_or_address(text: str) -> str:
    if not is_address(text):
        return text
    if problem := address_problem(text.strip()):
        raise ValueError(problem)
    return text.strip()


FileOrAddress = Annotated[PathText, AfterValidator(_file_or_address)]


def _digits_as_text(value: object) -> object:
    return str(value) if type(value) is int else value


class Source(Settings):
    """An assigned monitoring source."""

    name: Text
    senders: tuple[Text, ...] = Field(min_length=1)
    relay_network: bool = False  # it carries the plan's weekly relay-network test
    since: Day | None = Field(None, alias="from")
    until: Day | None = None

    def assigned_on(self, day: date) -> bool:
        return (self.since or day) <= day <= (self.until or day)

    @model_validator(mode="after")
    def _dates_in_order(self) -> Self:
        if self.since and self.until and self.until < self.since:
            raise ValueError(f"until ({self.until}) is before from ({self.since}). Swap the dates.")
        return self


class WeeklyTests(Settings):
    originate: bool = False
    relay_network: bool = False  # this agency is assigned the plan's weekly relay-network test
    days: tuple[Weekday, ...] = Field(default=(0, 1, 2, 3, 4, 5, 6), min_length=1)
    hours: HoursText = Hours(time(9), time(17))
    avoid: tuple[HoursText, ...] = ()

    @property
    def unattended(self) -> bool:
        """Whether easplan sends the weekly test by itself."""
        return self.originate or self.relay_network


class MonthlyTests(Settings):
    originator: str = ""
    mode: Annotated[Literal["remind", "unattended"], ANY_CASE] = "remind"


class Notify(Settings):
    urls: tuple[SecretStr, ...] = ()
    urls_env: str = ""
    heartbeat_url: SecretStr | None = None
    notice_urls: tuple[SecretStr, ...] = ()  # where "notice --send" mails


class Logs(Settings):
    """How this station's logs are imported."""

    intake: PathText | None = None  # a folder that the service and "tick" import from
    also_sends_as: tuple[Text, ...] = ()  # other sender IDs on this station's own tests
    continuous: bool | None = None  # its files follow one another; unknown until a person says
    columns: dict[str, Text] = Field(default_factory=dict)  # a spreadsheet's headings


class Station(Settings):
    """One encoder site."""

    call_sign: Text
    sender_id: str = ""
    plan: PathText
    area: str = ""  # its area, under a state plan that has areas
    database: PathText = "easplan.db"
    schedules: tuple[FileOrAddress, ...] = Field((), repr=False)  # an address may hold a login
    kind: Annotated[StationClass, ANY_CASE] = Field("broadcast", alias="class")
    timezone: ZoneName | None = None
    week_starts: Weekday | None = None
    locations: tuple[Location, ...] = ()
    contact: str = ""
    licensee: str = ""
    facility_id: Annotated[str, BeforeValidator(_digits_as_text)] = ""  # the FCC's
    templates: PathText | None = None
    simulated: bool = False
    sources: tuple[Source, ...] = ()
    encoder: Encoder | None = None
    readback: Readback | None = None
    rwt: WeeklyTests = Field(default_factory=WeeklyTests)
    rmt: MonthlyTests = Field(default_factory=MonthlyTests)
    notify: Notify = Field(default_factory=Notify)
    logs: Logs = Field(default_factory=Logs)

    @property
    def sender(self) -> str:
        """Our sender ID, as headers are compared."""
        return sender_key(self.sender_id or self.call_sign)

    @property
    def names(self) -> list[str]:
        """Its call sign, and every sender ID that it is said to use."""
        return [self.call_sign, self.sender, *self.logs.also_sends_as]

    @property
    def monitored_ids(self) -> frozenset[str]:
        """The sender IDs of all its sources, as they are compared."""
        return frozenset(sender_key(sender) for source in self.sources for sender in source.senders)

    @property
    def longest_wait_seconds(self) -> float:
        """An attempt may wait out the read-back's timeout for the header, and again for the EOM."""
        return 2 * self.readback.timeout_seconds if self.readback else 0

    def zone(self, plan: Plan) -> ZoneInfo:
        return plan.zone_named(self.timezone or plan.timezone)

    def forwards(self, plan: Plan) -> bool:
        return must_forward(self.kind, plan)

    @model_validator(mode="after")
    def _can_do_what_it_asks(self) -> Self:
        unattended = self.rmt.mode == "unattended"
        if self.readback and len(self.sender) > SENDER_LENGTH:
            raise ValueError(
                f"a header's sender ID has at most {SENDER_LENGTH} characters. "
                "Set sender_id to the one programmed in the encoder."
            )
        if self.encoder is None:
            if unattended or self.rwt.unattended:
                raise ValueError("sending tests needs an [encoder] table. Add one.")
        elif unattended and (problem := self.encoder.why_no_rmt()):
            raise ValueError(f'rmt.mode cannot be "unattended": {problem}')
        if unattended and not self.rmt.originator:
            raise ValueError(
                'rmt.mode = "unattended" needs rmt.originator. Copy it from the schedule.'
            )
        return self
