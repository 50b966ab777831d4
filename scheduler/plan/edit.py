"""Changes settings in a plan file's text, keeping its comments and everything else in it."""

from collections.abc import Mapping, Sequence
from typing import Any

import tomlkit
from tomlkit.items import Array

from scheduler.plan.answers import Value
from scheduler.same.locations import location_name


def with_settings(text: str, settings: Mapping[str, Value | None]) -> str:
    """The text with each dotted key set, or taken out where its value is None."""
    document = tomlkit.parse(text)
    for key, value in settings.items():
        if value is None:
            _remove(document, key)
        elif key == "locations" and isinstance(value, list):
            _set_locations(document, value)
        else:
            _set(document, key, value)
        if key in document.get("proposals", ()):  # somebody has now decided it
            document["proposals"].remove(key)
    return tomlkit.dumps(document)


def _set(document: Any, key: str, value: Value) -> None:
    table, _, name = key.rpartition(".")
    if table and table not in document:
        document[table] = tomlkit.table()
    holder = document[table] if table else document
    holder[name] = value


def _remove(document: Any, key: str) -> None:
    table, _, name = key.rpartition(".")
    holder = document.get(table, {}) if table else document
    if name in holder:
        del holder[name]


def _set_locations(document: Any, codes: Sequence[str]) -> None:
    """A county that stays keeps its line, with its comment."""
    if "locations" not in document:
        document["locations"] = tomlkit.array()
    locations: Array = document["locations"]
    for index in reversed(range(len(locations))):
        if locations[index] not in codes:
            del locations[index]
    for code in codes:
        if code not in locations:
            locations.add_line(code, comment=location_name(code))
    locations.multiline(True)
