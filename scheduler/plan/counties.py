"""County codes from counties as people type them."""

import re
import unicodedata
from collections.abc import Iterable

from scheduler.errors import InputError
from scheduler.inputs.settings import suggestion
from scheduler.same.locations import counties_of, location_code, state_code
from scheduler.words import listed

_KIND = re.compile(
    r" (county|parish|city and borough|borough|census area|municipio|municipality|city)$"
)
_WHOLE_STATE = ("all", "all counties", "statewide", "whole state", "the whole state")


class StateNeededError(InputError):
    """A county was named without its state."""


def county_codes(entries: Iterable[str], state: str) -> list[str]:
    """Codes for entries like ``053005``, ``Benton``, ``Benton, WA`` or ``Benton, Franklin``."""
    codes = []
    for entry in entries:
        waiting: list[str] = []  # names whose state may yet follow
        for part in filter(None, map(str.strip, re.split("[,;\n]", entry))):
            if waiting and len(part) == 2 and state_code(part):
                codes += _counties(waiting, part)
                waiting = []
            elif re.fullmatch(r"[\d ]+", part):
                waiting += part.split()
            else:
                waiting.append(part)
        if not state and len(waiting) > 1 and state_code(waiting[-1]):
            codes += _counties(waiting[:-1], waiting[-1])
        else:
            codes += _counties(waiting, state)
    return list(dict.fromkeys(codes))


def plain_name(name: str) -> str:
    """A place's name without what people spell variously: case, accents, spaces and "Saint"."""
    return _words(name).replace(" ", "")


def _counties(names: Iterable[str], state: str) -> list[str]:
    """A last name may be two, joined by "and"; but Lewis and Clark is one county."""
    codes = []
    for name in names:
        parts = [part for part in re.split(r"(?:^| )(?:and|&) ", name) if part]
        if _matches(name, state):
            parts = [name]
        codes += [_county(part, state) for part in parts]
    return codes


def _county(name: str, state: str) -> str:
    if name.isdigit():
        try:
            return location_code(name)
        except ValueError as error:
            raise InputError(str(error)) from None
    if not state:
        raise StateNeededError(
            f'"{name}" needs its state. Write it like "{name}, WA", or write the county\'s code.'
        )
    code = state_code(state)
    if code is None:
        raise InputError(f'"{state}" is not a state. Write its name, or its two letters.')
    if _words(name) in _WHOLE_STATE:
        return f"0{code}000"
    counties, found = counties_of(code), _matches(name, state)
    if len(found) > 1:
        choices = listed((f'"{counties[one]}"' for one in found), "or")
        raise InputError(f'"{name}" is more than one place. Write {choices}.')
    if not found:
        names = [_KIND.sub("", known.lower()).title() for known in counties.values()]
        hint = suggestion(name, names) or " Check the spelling, or write its code."
        named = state.upper() if len(state) == 2 else state
        raise InputError(f'{named} has no county "{name}".{hint}')
    return found[0]


def _matches(name: str, state: str) -> list[str]:
    """The codes of the state's counties with that name, with or without "County"."""
    code = state_code(state)
    counties = counties_of(code) if code else {}
    wanted = plain_name(re.sub(" co$", " county", _words(name)))
    exact = [one for one, known in counties.items() if plain_name(known) == wanted]
    return exact or [
        one for one, known in counties.items() if plain_name(_KIND.sub("", _words(known))) == wanted
    ]


def _words(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.casefold()).encode("ascii", "ignore").decode()
    words = re.sub(r"[.']", "", letters).replace("-", " ").replace("&", " and ").split()
    short = {"saint": "st", "sainte": "ste", "fort": "ft", "mount": "mt"}
    return " ".join(short.get(word, word) for word in words)
