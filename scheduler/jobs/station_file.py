"""Saves what a form changed in a station file. Every form goes through here.

A form cannot reach the encoder, the read-back, a secret, or a setting that arms a test. At a
station that is set to send by itself, it cannot change what decides when, or for whom.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from scheduler.errors import InputError, RefusedError
from scheduler.inputs.limits import SETTINGS
from scheduler.inputs.settings import refuse_answers, validate
from scheduler.inputs.text import read_bytes
from scheduler.inputs.toml import parse_toml, read_toml
from scheduler.outputs import write_file
from scheduler.station.model import Station

ABOUT_LOGS = frozenset({"contact", "licensee", "facility_id", "sources", "logs"})
BEAR_ON_SENDING = frozenset(
    {"call_sign", "sender_id", "plan", "area", "class", "timezone", "week_starts", "schedules"}
)


def is_set_to_send(station: Station) -> bool:
    """Even if its class sends no weekly test, since a change of class would start them."""
    return station.rwt.unattended or station.rmt.mode == "unattended"


def save_station(path: Path, text: str) -> None:
    """Replace the file, once the new text is known to load and to change only what it may."""
    old = read_toml(path)
    if text == old.text:
        return
    try:
        new = parse_toml(text, path)
    except InputError:
        raise _unusual(path) from None
    changed = _changed_keys(old.data, new.data)
    if changed - ABOUT_LOGS - BEAR_ON_SENDING:
        raise _unusual(path)
    station, problems = validate(Station, new.data, [new], "settings")
    refuse_answers(problems)
    if station and is_set_to_send(station) and changed & BEAR_ON_SENDING:
        raise RefusedError(
            f"{station.call_sign} sends tests by itself, so that cannot be changed here. "
            "Ask the engineer who set it up."
        )
    line_end = "\r\n" if b"\r" in read_bytes(path, SETTINGS) else "\n"
    write_file(path, text.replace("\n", line_end))


def _changed_keys(old: Mapping[str, Any], new: Mapping[str, Any]) -> set[str]:
    return {key for key in {*old, *new} if old.get(key) != new.get(key)}


def _unusual(path: Path) -> RefusedError:
    return RefusedError(
        f"{path} is laid out in a way that this form cannot safely change. "
        "It has been left as it is. Ask whoever wrote it to make the change."
    )
