"""What the cells of a typed log mean. Each reader raises ``InputError`` with the problem alone."""

import re
from datetime import UTC, datetime, time, timedelta, tzinfo
from functools import lru_cache
from typing import Literal

from scheduler.errors import InputError
from scheduler.inputs.dates import parse_date, parse_wall_time, to_instant
from scheduler.inputs.tables import heading_key
from scheduler.logbook.importers.common import HOURS_BEFORE, into_day, steady_offset
from scheduler.logbook.records import WEA_EVENTS, Action
from scheduler.same.events import EVENTS
from scheduler.same.locations import location_code

TypedAction = Action | Literal["sent"]  # "sent" is originated or forwarded

ACTIONS: dict[str, TypedAction] = {
    **dict.fromkeys(("received", "receive", "decoded", "heard", "in"), "received"),
    **dict.fromkeys(("rcvd", "recd", "recv", "rec", "rx", "r"), "received"),
    **dict.fromkeys(("sent", "send", "transmitted", "aired", "out", "tx", "s"), "sent"),
    **dict.fromkeys(("forwarded", "fwd", "relayed", "distributed"), "forwarded"),
    "originated": "originated",
    "acknowledged": "acknowledged",
    "excused": "excused",
}
_ISO = re.compile(r"(\d{4}-\d\d-\d\d)[ T](?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d)?", re.A)
_USUAL = re.compile(r"([\d/-]{6,10})[ T](\d\d?):([0-5]\d)(?::([0-5]\d))?(?: ([AP]M))?", re.A)
_EVENT_NAMES = {
    **{heading_key(name): code for code, name in EVENTS.items()},
    **dict.fromkeys(("weekly", "weeklytest"), "RWT"),
    **dict.fromkeys(("monthly", "monthlytest"), "RMT"),
}


def event_code(text: str) -> str | None:
    """From ``rwt``, ``Weekly test``, or a code with its own name: ``RWT - Weekly Test``."""
    code, key = text.upper().replace(" ", "-"), heading_key(text)
    if code in WEA_EVENTS or re.fullmatch("[A-Z]{3}", code):
        return code
    for name, named in _EVENT_NAMES.items():
        if key in (name, name + named.lower(), named.lower() + name):
            return named
    return None


@lru_cache(maxsize=1024)
def action_and_event(action_text: str, event_text: str) -> tuple[TypedAction, str]:
    code = event_code(event_text)
    if code is None:
        raise InputError(
            f'"{event_text[:40]}" is not an event code. Write three letters, like RWT, '
            f"or one of {', '.join(sorted(WEA_EVENTS))}."
        )
    action = ACTIONS.get(heading_key(action_text))
    if action is None or (action in ("acknowledged", "excused") and code not in WEA_EVENTS):
        raise InputError(
            f'"{action_text[:40]}" is not an action. Write received, originated or forwarded.'
        )
    return action, code


@lru_cache(maxsize=1024)
def location_codes(text: str) -> tuple[str, ...]:
    try:
        return tuple(location_code(code) for code in re.split(r"[\s,;|-]+", text) if code)
    except ValueError as error:
        raise InputError(str(error)) from None


def instant_in(text: str, zone: tzinfo, near: datetime | None = None) -> datetime:
    """``near`` settles the hour that the clocks show twice."""
    if iso := _ISO.fullmatch(text):  # as in a plain log, and the quickest to read
        offset = _offset_on(iso[1], zone)
        if offset is not None:
            return datetime.fromisoformat(f"{text}Z") - offset
    if instant := _usual_instant(text, zone):
        return instant
    wall = parse_wall_time(text)
    if near and wall.tzinfo is None:
        choices = (wall.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1))
        return min(choices, key=lambda one: abs(one - near))
    return to_instant(wall, zone)


def _usual_instant(text: str, zone: tzinfo) -> datetime | None:
    """A quick way for the usual spellings, on a day when the clocks do not change."""
    usual = _USUAL.fullmatch(text)
    if usual is None:
        return None
    day, hour_text, minutes, seconds, half = usual.groups()
    hour, start = int(hour_text), _day_start(day, zone)
    if start is None or hour > 23 or (half and not 1 <= hour <= 12):
        return None
    if half:
        hour = hour % 12 + HOURS_BEFORE[half]
    return into_day(start, hour, f"{minutes}:{seconds or '00'}")


@lru_cache(maxsize=4096)
def _day_start(day: str, zone: tzinfo) -> datetime | None:
    offset = _offset_on(day, zone)
    return None if offset is None else datetime.combine(parse_date(day), time(), UTC) - offset


@lru_cache(maxsize=4096)
def _offset_on(day: str, zone: tzinfo) -> timedelta | None:
    try:
        return steady_offset(parse_date(day), zone)
    except InputError:
        return None  # the general reader words the problem
