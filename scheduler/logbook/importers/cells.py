"""What the cells of a typed log mean. Each reader raises ``InputError`` with the problem alone."""

import re
from contextlib import suppress
from datetime import UTC, datetime, tzinfo
from functools import lru_cache
from typing import Literal

from scheduler.errors import InputError
from scheduler.inputs.dates import parse_wall_time, to_instant
from scheduler.inputs.tables import heading_key
from scheduler.logbook.records import WEA_EVENTS, Action
from scheduler.same.events import EVENTS
from scheduler.same.locations import location_code
from scheduler.times import clock_change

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
_ISO = re.compile(r"20\d\d-\d\d-\d\d[ T]\d\d:\d\d(?::\d\d)?", re.A)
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
    wall = _wall_time(text)
    if near and wall.tzinfo is None and clock_change(wall, zone):
        choices = (wall.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1))
        return min(choices, key=lambda one: abs(one - near))
    return to_instant(wall, zone)


def _wall_time(text: str) -> datetime:
    """The general reader alone is too slow for the import's target."""
    if _ISO.fullmatch(text):
        with suppress(ValueError):
            return datetime.fromisoformat(text)
    return parse_wall_time(text)
