"""The layout of last resort: a line whose words are told apart by how they look."""

import re

from scheduler.inputs.tables import Row
from scheduler.inputs.zones import REGION
from scheduler.plan.model import Plan, alternatives, same_name
from scheduler.schedule.reading import wording
from scheduler.schedule.reading.columns import Role, area_in
from scheduler.schedule.reading.days import month_in, names_year
from scheduler.schedule.reading.entry import Doubt, Entry
from scheduler.schedule.reading.headed import take_struck
from scheduler.schedule.reading.tokens import (
    DAY_KINDS,
    FOOTNOTE,
    Kind,
    Token,
    is_year,
    kinds_in,
    scan,
    scan_phrases,
)

NO_HEADINGS = "no heading says what its words are"

_ANCHORS = (Kind.DATE, Kind.DAYS, Kind.MONTH)
_DAY_OF_A_MONTH = {Kind.NUMBER, Kind.RULE}
# A name that may have taken in the zone before it, or the relay station or the path beside it.
_RUN_TOGETHER = re.compile(
    rf"^(?:{REGION}|LP-?\d) (?!county)| (?:IPAWS|CAP|relay|satellite)$", re.I
)
_ROW_NUMBER = re.compile(r"#?\d\d?(?:[.)](?: |$)|$)")


def entries_in_line(row: Row, plan: Plan, year: int | None, *, makeups: bool) -> list[Entry]:
    """The line's tests. With ``makeups``, a heading has said that a second date is a make-up."""
    kinds = {kind for cell in row.cells for kind in kinds_in(cell)}
    if not (kinds & {Kind.DATE, Kind.DAYS} or (Kind.MONTH in kinds and kinds & _DAY_OF_A_MONTH)):
        return []
    sentence = _is_sentence(row)
    entries: list[Entry] = []
    for share in _shares(_tokens(row, sentence=sentence)):
        entry = Entry(row, sentence=sentence, inferred=[NO_HEADINGS])
        phrases = _take_when(entry, _without_sunset(share), year)
        if entries and _is_makeup_of(entries[-1], entry, makeups=makeups):
            entries[-1].makeup = entry.day or entry.makeup
            entry = entries.pop()
        _take_phrases(entry, phrases, plan)
        entries.append(entry)
    _spread_a_lone_time(entries)
    return [entry for entry in entries if entry.dated or entry.makeup]


def _is_sentence(row: Row) -> bool:
    """Whether it is a footnote, or its first date stands among other words."""
    cell = next((cell for cell in row.cells if kinds_in(cell) & {Kind.DATE, Kind.DAYS}), "")
    if wording.is_sentence(cell) or FOOTNOTE.match(row.cells[0]):
        return True
    tokens = scan_phrases(cell)
    if not tokens or tokens[0].kind is not Kind.WORDS:
        return False
    timed = any(Kind.TIME in kinds_in(one) for one in row.cells)
    return not (timed and wording.could_be_a_name(tokens[0].text))


def _tokens(row: Row, *, sentence: bool) -> list[Token]:
    tokens = []
    for index, cell in enumerate(row.cells):
        if sentence:
            meaningful = (Kind.DATE, Kind.DAYS, Kind.WEEKDAY, Kind.TIME, Kind.MAKEUP)
            found = [one for one in scan(cell) if one.kind in meaningful or is_year(one)]
        else:
            found = scan_phrases(cell)
        tokens += [token._replace(cell=index) for token in found]
    numbered = _ROW_NUMBER.match(row.cells[0]) and tokens and tokens[0].kind is Kind.NUMBER
    if numbered and Entry(row, tokens[1:]).dated:
        return tokens[1:]
    return tokens


def _shares(tokens: list[Token]) -> list[list[Token]]:
    """The tokens that go with each date. What leads the first date leads the later ones too."""
    shares: list[list[Token]] = [[]]
    leading: list[Kind] = []
    anchor: Token | None = None  # the date or month of the share in hand
    for token in tokens:
        if token.kind in _ANCHORS:
            if anchor is None:
                leading = [one.kind for one in shares[0]]
            elif month_in(token) != month_in(anchor) or Kind.MONTH not in (token.kind, anchor.kind):
                shares.append(_take_lead(shares[-1], leading, anchor, token))
                anchor = None
            if anchor is None or token.kind is not Kind.MONTH:
                anchor = token
        shares[-1].append(token)
    return shares if anchor else []


def _take_lead(share: list[Token], leading: list[Kind], own: Token, next_: Token) -> list[Token]:
    """Removes, from the end of one date's share, what belongs to the next date."""
    kinds = [*leading, Kind.MAKEUP]
    ends_in_the_next_dates_cell = share[-1].cell == next_.cell and own.cell != next_.cell
    if ends_in_the_next_dates_cell or any(one.kind is Kind.MAKEUP for one in share):
        kinds.append(Kind.WEEKDAY)
    lead: list[Token] = []
    while share[-1].kind in kinds:
        kinds.remove(share[-1].kind)
        lead.insert(0, share.pop())
    return lead


def _without_sunset(share: list[Token]) -> list[Token]:
    """A time between a month's name and its day, with another to follow, is the month's sunset."""
    kinds = [token.kind for token in share]
    for index, token in enumerate(share[1:], 1):
        later = set(kinds[index + 1 :])
        is_time = token.kind in (Kind.TIME, Kind.FIGURE) and not is_year(token)
        if is_time and kinds[index - 1] is Kind.MONTH and later & {Kind.TIME, Kind.FIGURE}:
            if later & {Kind.DATE, Kind.NUMBER}:
                return share[:index] + share[index + 1 :]
    return share


def _take_when(entry: Entry, share: list[Token], year: int | None) -> list[str]:
    """Gives each date and time its place, and returns the words that are left."""
    phrases = []
    day = entry.day
    for token in share:
        if token.kind is Kind.MAKEUP:
            day = entry.makeup
        elif token.kind in DAY_KINDS or _is_the_year(token, day, share, year):
            day.append(token)
        elif token.kind in (Kind.TIME, Kind.FIGURE):
            if not (entry.makeup and entry.times):  # else it is the make-up's own time
                entry.times.append(token.text)
        elif token.kind is Kind.HALF:
            entry.add_half(token.text)
        elif token.kind is Kind.ZONE and entry.times:
            entry.times[-1] += f" {token.text}"
        elif token.kind is Kind.HOURS:
            entry.hours = token.text
        elif token.kind is Kind.STRUCK:
            cell = entry.row.cells[token.cell]
            take_struck(entry, cell, is_date=any(one.cell == token.cell for one in day))
        elif token.kind is Kind.MONTHLY and wording.names_monthly(token.text):
            entry.texts[Role.TYPE] = token.text
        elif token.kind in (Kind.WORDS, Kind.ZONE):
            phrases.append(token.text)
    return phrases


def _is_the_year(token: Token, day: list[Token], share: list[Token], year: int | None) -> bool:
    """``2015`` beside a date is its year, unless it can only be 20:15."""
    if not is_year(token) or any(map(names_year, day)):
        return False
    other_time = any(one.kind in (Kind.TIME, Kind.FIGURE) for one in share if one is not token)
    return other_time or year is None or abs(int(token.text) - year) <= 1


def _is_makeup_of(test: Entry, later: Entry, *, makeups: bool) -> bool:
    if test.makeup:
        return False
    if not later.dated:
        return bool(later.makeup)
    same_month = set(map(month_in, test.day)) & set(map(month_in, later.day)) - {None}
    return makeups and (not later.times or bool(same_month))


def _take_phrases(entry: Entry, phrases: list[str], plan: Plan) -> None:
    names: list[str] = []
    for phrase in phrases:
        if wording.cancels(phrase):
            entry.cancelled = True
        elif wording.is_blank(phrase) or wording.stands(phrase):
            entry.others.append(phrase)
        elif is_known_originator(phrase, plan):
            names.insert(0, phrase)
        elif wording.names_weekly(phrase) or wording.names_other_event(phrase):
            entry.texts[Role.TYPE] = phrase
        elif (area := area_in(phrase, plan)) is not None:
            entry.texts[Role.AREA] = area
        elif sender := re.fullmatch(r"(?i)(?:originated|sent|issued) by (.+)", phrase):
            entry.texts[Role.ORIGINATOR] = sender[1]
        elif wording.is_path(phrase):
            entry.texts[Role.PATH] = phrase
        elif wording.could_be_a_name(phrase):
            names.append(phrase)
        else:
            entry.add_unplaced(phrase)
    if names:
        _take_names(entry, names, plan)


def _take_names(entry: Entry, names: list[str], plan: Plan) -> None:
    first, *rest = names
    known = is_known_originator(first, plan)
    if rest and not known:
        quoted = " or ".join(f'"{name}"' for name in names)
        entry.doubts.append(Doubt(f"Is the originator {quoted}? Add headings, or use --columns."))
        return
    entry.texts.setdefault(Role.ORIGINATOR, first)
    for name in rest:
        entry.add_unplaced(name)
    if not known and _RUN_TOGETHER.search(first):
        advice = "Add headings, or use --columns."
        entry.doubts.append(Doubt(f'Is all of "{first}" the originator? {advice}', "warning"))


def is_known_originator(phrase: str, plan: Plan) -> bool:
    known = [*plan.originator_names, *(one.sender for one in plan.originators)]
    return any(same_name(name, one) for name in alternatives(phrase) for one in known)


def _spread_a_lone_time(entries: list[Entry]) -> None:
    """As in "Daytime (11:15 AM): Jan 5, Mar 9, May 4"."""
    timed = [entry for entry in entries if entry.times]
    if len(timed) == 1 and len(entries) > 2 and timed[0] in (entries[0], entries[-1]):
        for entry in entries:
            entry.times = timed[0].times
