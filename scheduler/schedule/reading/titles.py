"""What the lines around a table say of its rows: their year, zone and area."""

import re
from dataclasses import dataclass, field, replace

from scheduler.inputs.zones import REGION, ZONE
from scheduler.plan.model import Plan
from scheduler.schedule.reading import wording
from scheduler.schedule.reading.columns import area_in
from scheduler.schedule.reading.headed import without_area, zone_in_heading
from scheduler.schedule.reading.tokens import Kind, is_year, kinds_in, scan, texts_of

_IMPRINT = re.compile(
    r"(?:\b(?:approv|revis|rev\b|updated|adopt|as of\b|printed|posted|publish|effective|copyright"
    r"|sent:)|©)(?=[\w\s:,'&.-]{0,60}?\d)",
    re.I,
)
_PRINT_HEADER = re.compile(r"\d+/\d+/\d+,? \d+:\d\d [AP]M .*(?:EAS|RMT|[Ss]chedule)")
_ANOTHER_YEAR = re.compile(
    r"\b(?:replac|supersed|previous|last|since|per\b|box|suite|street)", re.I
)
_ABOUT_TESTS = re.compile(r"\b(?:rmt|test|schedule|months)", re.I)
_TIMES_ARE = re.compile(
    r"\b(?:times?|(?:listed|shown|given) in)\b"
    r"(?:\W+(?:are|is|in|shown|listed|given|below|above|zone|local|all|the)\b)*\W+"
    rf"({ZONE}(?:\s?(?:/|or|and)\s?{ZONE})?)",
    re.I,
)
_TITLE_WORDS = 14


@dataclass(frozen=True, slots=True)
class Above:
    """What the titles above a row have said."""

    years: tuple[int, ...] = ()  # two, for "2026-2027"
    zone: str = ""
    area: str = ""
    area_zone: str = ""  # named in the area's own title
    weekly: bool = False  # under a heading for weekly tests
    other_dates: str = ""  # the title, if it is one like "Canceled tests" or "Meetings"
    makeups: bool = False  # a heading has mentioned make-up dates


@dataclass
class Titles:
    plan: Plan
    above: Above = field(default_factory=Above)
    years: list[tuple[int, ...]] = field(default_factory=list)  # of every title, in order
    zones: list[str] = field(default_factory=list)
    passing_zones: list[str] = field(default_factory=list)  # only mentioned
    mentioned: set[tuple[int, ...]] = field(default_factory=set)  # years in sentences about tests

    def take(self, text: str) -> None:
        self._take_years(text)
        area = self._area_in(text)
        zone = _zone_in(without_area(text, area))
        if area is not None:
            self.above = replace(self.above, area=area, area_zone=zone)
        elif zone:
            self.zones.append(zone)
            self.above = replace(self.above, zone=zone)
        else:
            zones = texts_of(scan(text), Kind.ZONE)
            self.passing_zones += [zone for zone in zones if zone.lower().endswith("time")]
        self._take_kind(text)
        if wording.titles_other_dates(text):
            self.above = replace(self.above, other_dates=text)

    def take_headings(self, text: str) -> None:
        """A zone or an area among a table's headings is one column's, and not the table's."""
        self._take_years(text)
        self._take_kind(text)

    def _take_kind(self, text: str) -> None:
        if len(text.split()) < 9 and not wording.is_sentence(text):
            if wording.names_weekly(text) or wording.names_monthly(text):
                self.above = replace(self.above, weekly=wording.names_weekly(text))
            if wording.names_monthly(text) or re.search(r"(?i)(?:tests|dates|:)$", text):
                self.above = replace(self.above, other_dates="")
            if kinds_in(text) & {Kind.MAKEUP, Kind.TIME} == {Kind.MAKEUP}:
                self.above = replace(self.above, makeups=True)

    def years_for(self, above: Above) -> tuple[int, ...]:
        """Those of the title above, or else of one further down, or else of the one sentence."""
        if above.years:
            return above.years
        if self.years:
            return self.years[0]
        return next(iter(self.mentioned)) if len(self.mentioned) == 1 else ()

    def zone_for(self, above: Above) -> str:
        return above.area_zone or above.zone or next(iter(self.zones), "")

    def _take_years(self, text: str) -> None:
        tokens = scan(text)
        years = tuple(sorted({int(token.text) for token in tokens if is_year(token)}))
        if not years or years[-1] - years[0] > 1 or _ANOTHER_YEAR.search(text):
            return
        about_tests = _ABOUT_TESTS.search(text)
        most_words = _TITLE_WORDS if about_tests else 3
        short = len(re.findall("[A-Za-z]+", text)) <= most_words
        of_a_plan = re.search(r"(?i)\bplan\b", text)
        if (short or is_year(tokens[0])) and not text.endswith(".") and not of_a_plan:
            self.years.append(years)
            self.above = replace(self.above, years=years)
        elif about_tests:
            self.mentioned.add(years)

    def _area_in(self, text: str) -> str | None:
        """The area of a title like "North Area 2027 RMT Schedule (Pacific Time)"."""
        if not self.plan.areas or len(text) > 100:
            return None
        titling = r"\(.*?\)|\b(?:\d{4}|rmts?|required|monthly|tests?|schedule|dates|for)\b|[-–—,]"
        bare = " ".join(re.sub(titling, " ", text, flags=re.I).split())
        area = area_in(text, self.plan)
        if area is None:
            area = area_in(bare, self.plan)
        if area is None and re.fullmatch(r"(?i)(?:\w+ ){1,3}(?:area|region|district):?", bare):
            return bare  # one that the plan lacks, whose rows must not pass for the last area's
        return area


def without_imprint(text: str) -> str:
    """The line up to where it starts on the document's own history, like "(revised 12/15/26)"."""
    if _PRINT_HEADER.match(text):
        return ""
    imprint = _IMPRINT.search(text)
    if imprint is None or wording.may_stop(text) or wording.may_move(text):
        return text
    kept, rest = text[: imprint.start()], text[imprint.start() :]
    if Kind.TIME in kinds_in(rest) and not re.search(r"\d{4}|\d/\d+/\d", rest):
        return text  # "Revised: February 24 at 1:20 AM" is a test's new date
    return text if Kind.DATE in kinds_in(kept) else kept


def _zone_in(text: str) -> str:
    """The zone of "All times Eastern", or of a short title. A mere mention of one is not it."""
    if stated := _TIMES_ARE.search(text):
        return zone_in_heading(stated[1])
    short = len(text.split()) <= _TITLE_WORDS and not wording.is_sentence(text)
    if not short or Kind.TIME in kinds_in(text) or re.search(r"(?i)\bstations?\b|hour", text):
        return ""
    zone = zone_in_heading(text)
    if len(zone) <= 4 and not zone.isupper() and f"({zone})" not in text:
        return ""  # as in "Est. 1997"
    if re.fullmatch(rf"(?i){REGION}|[A-Z]{{1,2}}", zone) and f"({zone})" not in text:
        return ""  # "Central" may be an area, and "MT" a state
    return zone
