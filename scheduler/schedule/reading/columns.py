"""Gives each column of a table a role: from its heading, or from ``--columns``."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum, auto
from functools import cached_property

from scheduler.errors import InputError
from scheduler.inputs.limits import WORKBOOK_COLUMNS
from scheduler.inputs.settings import suggestion
from scheduler.inputs.tables import Row, heading_key
from scheduler.inputs.zones import REGION, ZONE
from scheduler.plan.model import Plan
from scheduler.schedule.reading.tokens import Kind, kinds_in


class Role(StrEnum):
    DATE = auto()
    TIME = auto()
    ORIGINATOR = auto()
    MONTH = auto()
    DAY = auto()  # of the month, or of the week
    WEEKDAY = auto()
    YEAR = auto()
    UNTIL = auto()
    ZONE = auto()
    AREA = auto()
    MAKEUP = auto()
    STATUS = auto()
    CANCELLED = auto()  # any mark in it cancels the test
    TYPE = auto()  # RMT, RWT or some other event
    EXCEPTION = auto()
    NOTE = auto()
    PATH = auto()
    RELAY = auto()
    HOURS = auto()  # when a test may be; its time only if no column gives one
    PERIOD = auto()
    SUNSET = auto()
    QUESTION = auto()  # what "check -o" could not settle
    RECORD = auto()  # what has happened, like the time sent: never read
    IGNORE = auto()  # the committee's own: read only for words that put the test in doubt


WHEN = (Role.DATE, Role.MONTH, Role.DAY, Role.WEEKDAY, Role.YEAR, Role.TIME)
_DATED = (Role.DATE, Role.MONTH)
_ONLY_ONE = (Role.ORIGINATOR, Role.AREA, Role.ZONE, Role.UNTIL)

# The first pattern that a heading's key contains decides.
_HEADINGS = [
    (Role.IGNORE, r"phone|mail|contact|(originator|org|fips)code|(backup|alternate)(orig|stat|ag)"),
    (Role.IGNORE, r"^(new|revised|resched|moved|changed|corrected|updated(date|time))"),
    (Role.RECORD, r"^(rwt|weekly)|^relay(by|time)$"),
    (Role.MAKEUP, r"makeup|^rain|alternate|backup|retest|(alt|weather|snow)date"),
    (Role.EXCEPTION, r"^exceptions?(reason)?$"),
    (Role.NOTE, r"^(notes?|comments?|remarks?)$"),
    (Role.QUESTION, r"^question$"),
    (Role.STATUS, r"status$"),
    (Role.CANCELLED, r"^cancell?ed$"),
    (Role.UNTIL, r"^(until|end|ends|endtime|stoptime|windowends?|windowcloses)$"),
    (Role.PATH, r"path$|method$|^(via|delivery|distribution|route)$"),
    (Role.RELAY, r"^relay(ed|ing)?(station|by|turn)?$|^lp\d?relay$"),
    (Role.ORIGINATOR, r"^(sender|(sent|issued|activated|run|conducted)by)$"),
    (Role.ZONE, r"^(time)?zone$|^tz$"),
    (Role.AREA, r"^(eas|local|op|operational)?(area|region|district)$"),
    (Role.TYPE, r"^(test|event|alert)?(type|kind|code)(oftest)?$|^(event|activity)$"),
    (Role.RECORD, r"sent|receiv|actual|forward|relayed|logged|^(last)?updated(on|by)?$|approv"),
    (Role.RECORD, r"earliest|latest|deadline|previous|^(original|old)(date|time)|^row$"),
    (Role.SUNSET, r"^(local)?sunset"),
    (Role.DATE, r"(?<!up)date|^(when|primary)$"),
    (Role.MONTH, r"^month(?!ly)"),
    (Role.PERIOD, r"^(dn|day(time)?(or)?night(time)?|period)$"),
    (Role.HOURS, r"timeframe|window$|timeperiod|^hours$"),
    (Role.TIME, rf"time|start|^hour|^ampm$|^also$|^({REGION}|utc|[ecmp][sd]?t)$"),
    (Role.ORIGINATOR, r"originat|initiat"),
    (Role.WEEKDAY, r"^(weekday|dayof(the)?week|dow)$"),
    (Role.DAY, r"^day(of(the)?month)?$"),
    (Role.YEAR, r"^year$"),
]
# Headings that have a role only where no other column has it.
_STAND_INS = [
    (Role.ORIGINATOR, r"responsib|^(agency|source|who|from|by|(lp1?|primary)?station)$"),
    (Role.DATE, r"^(new|revised|rescheduled)date$|^week(of)?$"),
    (Role.TIME, r"^(new|revised|rescheduled)time$"),
]


@dataclass(frozen=True, slots=True)
class Column:
    index: int
    role: Role
    heading: str = ""
    area: str | None = None  # set where it is one area's column; empty for "Statewide"
    guessed: bool = False  # neither its heading nor --columns gives the role outright
    samples: tuple[str, ...] = ()  # its first few cells, to show a person

    def cell_in(self, cells: Sequence[str]) -> str:
        """Empty where the row stops short of this column."""
        return cells[self.index] if self.index < len(cells) else ""

    @property
    def choice(self) -> str:
        """As ``--columns`` spells it."""
        return self.role if self.area is None else f"{self.role}:{self.area or 'statewide'}"


@dataclass(frozen=True)
class Headings:
    row: Row | None  # None where only --columns gives them
    columns: tuple[Column, ...]

    def with_role(self, role: Role) -> list[Column]:
        return [column for column in self.columns if column.role is role]

    @cached_property
    def groups(self) -> list[list[Column]]:
        """The columns of each test in a row: several where areas or months stand side by side."""
        areas = dict.fromkeys(one.area for one in self.columns if one.area is not None)
        if areas:
            return [[one for one in self.columns if one.area in (None, area)] for area in areas]
        known = [column for column in self.columns if column.role is not Role.IGNORE]
        last_dated = max(column.index for column in known if column.role in _DATED)
        groups: list[list[Column]] = [[]]
        for column in self.columns:
            roles = [one.role for one in groups[-1]]
            whole = set(roles) & set(_DATED) and set(roles[1:]) & set(WHEN)
            more = any(one.role in WHEN for one in self.columns[column.index + 1 :])
            again = column.role is known[0].role and (more or column.heading == known[0].heading)
            if whole and again and column.index <= last_dated:
                groups.append([])
            groups[-1].append(column)
        return groups

    def rivals(self) -> list[Column]:
        """Columns that claim a role which only one can have."""
        for group in self.groups:
            for role in _ONLY_ONE:
                claims = [column for column in group if column.role is role]
                if len(claims) > 1:
                    return claims
        return []


def headings_in(row: Row, plan: Plan) -> Headings | None:
    """The columns, if this row is a table's headings."""
    if not 2 <= len(row.cells) <= WORKBOOK_COLUMNS or not any(map(_names_a_date, row.cells)):
        return None
    if any(kinds_in(cell) & {Kind.DATE, Kind.RULE} for cell in row.cells):
        return None
    columns = [_column(index, cell, plan) for index, cell in enumerate(row.cells)]
    if not any(column.area and not _is_a_zone(column.heading) for column in columns):
        # "Central" is an area only beside a heading that can be nothing else.
        columns = [replace(one, area=None) if _is_a_zone(one.heading) else one for one in columns]
    for role, pattern in _STAND_INS:
        if not any(column.role is role for column in columns):
            columns = _with_stand_in(columns, role, pattern)
    known = [column for column in columns if column.role not in (Role.IGNORE, Role.RECORD)]
    if not any(column.role in _DATED for column in known):
        return None
    if len(known) < 2 and (len(known[0].heading.split()) > 2 or sum(map(bool, row.cells)) < 2):
        return None
    return _with_one_date_each(Headings(row, tuple(columns)))


def role_of(heading: str) -> Role:
    key = heading_key(heading) if len(heading) < 50 else ""
    return next((role for role, pattern in _HEADINGS if re.search(pattern, key)), Role.IGNORE)


def chosen_headings(choices: str, plan: Plan) -> Headings:
    """The roles that ``--columns`` gives, like ``date,ignore,time:North,time:South``."""
    columns = []
    for index, choice in enumerate(choices.split(",")):
        name, colon, area = choice.partition(":")
        key = heading_key(name).replace("canceled", "cancelled") or Role.IGNORE
        if key not in list(Role):
            hint = suggestion(key, Role) or f" Choose from: {', '.join(Role)}."
            raise InputError(f'--columns: "{name.strip()}" is not a role.{hint}')
        own_area = area_in(area, plan) if colon else None
        if colon and own_area is None:
            raise InputError(f"--columns: {plan.no_such_area(area.strip())}")
        columns.append(Column(index, Role(key), area=own_area))
    if not any(column.role in _DATED for column in columns):
        raise InputError("--columns needs a date or a month, like --columns date,time,originator.")
    headings = Headings(None, tuple(columns))
    if rivals := headings.rivals():
        raise InputError(f"--columns gives {rivals[0].role} twice. Make one of them ignore.")
    return headings


def titled(chosen: Headings, row: Row) -> Headings:
    """The chosen roles, under this row's headings. Any further column goes by its heading."""
    titles = dict(enumerate(row.cells))
    columns = [replace(one, heading=titles.get(one.index, "")) for one in chosen.columns]
    columns += [Column(n, role_of(titles[n]), titles[n]) for n in range(len(columns), len(titles))]
    return Headings(row, tuple(columns))


def area_in(text: str, plan: Plan) -> str | None:
    """The plan's spelling of the area. Empty for the whole state, and None if it is not known."""
    bare = re.sub(r"(?i)\b(?:EAS|local|operational|area|region|district)\b|:", " ", text)
    if area := plan.area_named(text) or plan.area_named(bare):
        return area.name
    everywhere = ("all", "allareas", "state", "statewide", heading_key(plan.name))
    return "" if heading_key(text) in everywhere else None


def _names_a_date(cell: str) -> bool:
    return len(cell) < 50 and bool(re.search(r"(?i)date|month|when|primary|week", cell))


def _is_a_zone(heading: str) -> bool:
    return bool(re.fullmatch(ZONE, heading, re.I))


def _column(index: int, heading: str, plan: Plan) -> Column:
    if plan.areas:
        for name in (heading, re.sub(rf"(?i)\({ZONE}\)", "", heading)):
            if (area := area_in(name, plan)) is not None:
                return Column(index, Role.TIME, heading, area)
        name, _, last_word = heading.rpartition(" ")
        if (area := area_in(name, plan)) is not None:  # "North originator"
            return Column(index, role_of(last_word), heading, area)
    return Column(index, role_of(heading), heading)


def _with_stand_in(columns: list[Column], role: Role, pattern: str) -> list[Column]:
    return [
        replace(column, role=role, guessed=True)
        if column.role is Role.IGNORE and re.search(pattern, heading_key(column.heading))
        else column
        for column in columns
    ]


def _with_one_date_each(headings: Headings) -> Headings:
    """A test's first date column is its own. Later ones are the committee's."""
    later: list[Column] = []
    for group in headings.groups:
        dates = [column for column in group if column.role is Role.DATE and column.area is None]
        later += dates[1:]
    columns = (replace(one, role=Role.IGNORE) if one in later else one for one in headings.columns)
    return replace(headings, columns=tuple(columns))


def with_samples(columns: Sequence[Column], rows: Sequence[Row]) -> tuple[Column, ...]:
    def samples(column: Column) -> tuple[str, ...]:
        cells = [cell for row in rows[:50] if (cell := column.cell_in(row.cells))]
        return tuple(cells[:3])

    return tuple(replace(column, samples=samples(column)) for column in columns)


def columns_text(columns: Sequence[Column]) -> str:
    """What was taken for what, and how to say otherwise."""
    lines = ["easplan read the columns like this:"]
    for column in columns:
        heading = column.heading or f"column {column.index + 1}"
        sample = column.samples[0] if column.samples else ""
        lines.append(f"  {heading[:24]:24}  {column.choice:12}  {sample[:36]}".rstrip())
    choices = ",".join(column.choice for column in columns)
    lines += [
        "If that is wrong, correct this and add it to the command:",
        f'  --columns "{choices}"',
    ]
    return "\n".join(lines)


class UnclearError(InputError):
    """No test could be read. It carries the columns, so that a person can correct their roles."""

    def __init__(
        self, problem: str, file: object, line: int | None, columns: Sequence[Column]
    ) -> None:
        shown = f"{problem}\n{columns_text(columns)}" if columns else problem
        super().__init__(shown, file, line)
        self.problem = problem
        self.columns = tuple(columns)
