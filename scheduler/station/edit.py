"""Changes a station file's text, keeping its comments and everything else in it.

A new key goes on the line under its table's first key. At the table's end it would follow
comments like ``# [encoder]``, and change tables when somebody removed that ``#``.
"""

from collections.abc import Iterable, Mapping
from datetime import date
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import AoT, Array

from scheduler.inputs.toml import KeyPath, parse_toml

Value = str | bool | date | list[str] | dict[str, str]
Changes = Mapping[str, Value | None]  # None takes the key out


def with_top_keys(text: str, changes: Changes) -> str:
    for key, value in changes.items():
        document = tomlkit.parse(text)
        if value is not None and key not in document:
            text = _with_line_under(text, ["call_sign"], key, value)
        else:
            _set(document, key, value)
            text = tomlkit.dumps(document)
    return text


def with_log_keys(text: str, changes: Changes) -> str:
    """The keys of ``[logs]``."""
    document = tomlkit.parse(text)
    for key, value in changes.items():
        if value is not None and "logs" not in document:
            document["logs"] = tomlkit.table()
        _set(document.get("logs", {}), key, value)
    return tomlkit.dumps(document)


def with_source_changed(text: str, index: int, changes: Changes) -> str:
    for key, value in changes.items():
        document: Any = tomlkit.parse(text)
        sources = document["sources"]
        if value is not None and key not in sources[index] and isinstance(sources, AoT):
            text = _with_line_under(text, ["sources", index, "name"], key, value)
        else:
            _set(sources[index], key, value)
            text = tomlkit.dumps(document)
    return text


def with_sources_added(text: str, sources: Iterable[Changes]) -> str:
    for source in sources:
        document: Any = tomlkit.parse(text)
        keys = {key: value for key, value in source.items() if value is not None}
        if "sources" in document and not isinstance(document["sources"], AoT):
            entry = tomlkit.inline_table()
            entry.update(keys)
            document["sources"].append(entry)
            text = tomlkit.dumps(document)
        else:
            text = f"{text.rstrip()}\n\n[[sources]]\n{tomlkit.dumps(keys)}"
    return text


def without_source(text: str, index: int) -> str:
    """Whole lines of comment stay. Those under a source are often about the next table."""
    document: Any = tomlkit.parse(text)
    sources = document["sources"]
    if not isinstance(sources, AoT):
        del sources[index]
        return tomlkit.dumps(document)
    for key in list(sources[index]):
        del sources[index][key]
    text = tomlkit.dumps(document)
    lines = text.split("\n")
    del lines[_line_of(text, ["sources", index]) - 1]
    return "\n".join(lines)


def _set(table: Any, key: str, value: Value | None) -> None:
    if isinstance(value, list) and isinstance(table.get(key), Array):
        _set_items(table[key], value)
    elif value is not None:
        table[key] = value
    elif key in table:
        del table[key]


def _set_items(array: Array, items: list[str]) -> None:
    """An item that stays keeps its line, with its comment."""
    for index in reversed(range(len(array))):
        if array[index] not in items:
            del array[index]
    array.extend([item for item in items if item not in array])


def _with_line_under(text: str, neighbor: KeyPath, key: str, value: Value) -> str:
    lines = text.split("\n")
    lines.insert(_line_of(text, neighbor), tomlkit.dumps({key: value}).rstrip())
    return "\n".join(lines)


def _line_of(text: str, key: KeyPath) -> int:
    return parse_toml(text, Path()).line_of(key) or 1
