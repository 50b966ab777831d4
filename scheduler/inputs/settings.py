"""Checks TOML data against a model, and words every problem with its file, line, key and fix."""

import difflib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import time
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_args
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError
from pydantic_core import ErrorDetails

from scheduler.errors import InputError
from scheduler.findings import Finding, Severity
from scheduler.inputs.dates import parse_time, weekday_number
from scheduler.inputs.toml import Document, KeyPath, as_typed, read_toml

FORMAT_CITE = "easplan file formats"


class Settings(BaseModel):
    """A table of a TOML file. Its validators raise ``ValueError`` with the fix in words."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        str_strip_whitespace=True,
        allow_inf_nan=False,
        hide_input_in_errors=True,
        defer_build=True,
    )


Model = TypeVar("Model", bound=Settings)


def from_text(parse: Callable[[str], object]) -> BeforeValidator:
    """A validator that reads a quoted value with one of our parsers."""

    def convert(value: object) -> object:
        if not isinstance(value, str | time):
            raise ValueError("must be text in double quotes.")
        try:
            return parse(str(value))
        except InputError as error:
            raise ValueError(error.problem) from None

    return BeforeValidator(convert)


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word that is most like it, if any is near."""
    by_folded = {name.casefold(): name for name in known}
    near = difflib.get_close_matches(word.casefold()[:100], by_folded, 1)
    return by_folded[near[0]] if near else None


def suggestion(word: str, known: Iterable[str]) -> str:
    """`` Did you mean "x"?``, or nothing when no known word is near."""
    near = nearest(word, known)
    return "" if near is None else f' Did you mean "{near}"?'


def zone_name(name: str) -> str:
    try:
        ZoneInfo(name)
    except (LookupError, ValueError, OSError):
        known = available_timezones()
        everyday = {zone.partition("/")[2]: zone for zone in known if zone.startswith("US/")}
        hint = suggestion(everyday.get(name.title().removesuffix(" Time"), name), known)
        raise ValueError(
            f'"{name}" is not a time zone.{hint or " Use a name like America/Chicago."}'
        ) from None
    return name


def _weekday(text: str) -> int:
    number = weekday_number(text)
    if number is None:
        raise ValueError(f'"{text}" is not a weekday. Write a name like "Sunday".')
    return number


Text = Annotated[str, Field(min_length=1)]
PathText = Annotated[Text, from_text(as_typed)]
Count = Annotated[int, Field(ge=0, le=100_000, strict=True)]
Minutes = Annotated[int, Field(ge=0, le=1440, strict=True)]
TimeOfDay = Annotated[time, from_text(parse_time)]
Weekday = Annotated[int, from_text(_weekday)]  # Monday is 0
ZoneName = Annotated[str, AfterValidator(zone_name)]
ANY_CASE = from_text(lambda text: text.strip().lower())

_WORDING = {
    "missing": "is missing. Add it.",
    "string_type": "must be text in double quotes.",
    "string_too_short": "is empty. Fill it in.",
    "too_short": "is empty. Fill it in.",
    "tuple_type": 'must be a list in square brackets, like ["a", "b"], or [[tables]].',
    "model_type": "must be a [table] with keys under it.",
    "dict_type": "must be a [table] with keys under it.",
    "int_type": "must be a whole number, without quotes.",
    "int_parsing": "must be a whole number.",
    "int_from_float": "must be a whole number.",
    "float_type": "must be a number, without quotes.",
    "float_parsing": "must be a number, like 12.5.",
    "finite_number": "must be a number, like 12.5.",
    "bool_type": "must be true or false.",
    "bool_parsing": "must be true or false.",
    "greater_than": "must be more than {gt:g}.",
    "greater_than_equal": "must be at least {ge:g}.",
    "less_than": "must be less than {lt:g}.",
    "less_than_equal": "must be at most {le:g}.",
    "too_long": "has too many items. The most is {max_length}.",
    "string_too_long": "is too long. The most is {max_length} characters.",
    "literal_error": "must be {expected}.",
    "enum": "must be {expected}.",
}
_NOT_A_DATE = "must be a date, like 2027-01-05."
_NOT_UNDERSTOOD = 'is not understood. See "File formats" in the manual for what it takes.'


def validate(
    model: type[Model], data: dict[str, Any], documents: Sequence[Document], rule: str
) -> tuple[Model | None, list[Finding]]:
    """The settings, or every problem. ``documents`` gave the data, the user's own file first."""
    try:
        return model.model_validate(data), []
    except ValidationError as error:
        problems = error.errors(include_url=False)
    return None, [
        problem_at(documents, [p for p in one["loc"] if p != "[key]"], rule, _wording(model, one))
        for one in problems
        if one["type"] != "too_short" or not one["input"]  # not a list emptied by its bad items
    ]


def problem_at(
    documents: Sequence[Document],
    key: KeyPath,
    rule: str,
    message: str,
    severity: Severity = "error",
) -> Finding:
    """A finding placed in the first of the documents that sets the key."""
    document = next((one for one in documents if one.has(key)), documents[0])
    name = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in key)
    finding = Finding(rule, severity, message, FORMAT_CITE, key=name.lstrip(".") or None)
    return replace(finding, file=document.file, line=document.line_of(key))


def unusable(problems: Sequence[Finding]) -> InputError:
    """One message that lists the problems."""
    return InputError("\n".join(one.placed for one in problems[:20]))


def refuse_answers(problems: Sequence[Finding]) -> None:
    """For a file that was about to be written from a user's answers, and so has no lines yet."""
    if problems:
        told = (replace(one, file=None, line=None).placed for one in problems)
        raise InputError("\n".join(["nothing was written.", *told]))


def load_settings(model: type[Model], path: Path) -> Model:
    return settings_in(model, read_toml(path))


def settings_in(model: type[Model], document: Document) -> Model:
    """The file as that model, or one error that lists every problem."""
    settings, problems = validate(model, document.data, [document], "settings")
    if settings is None:
        raise unusable(problems)
    return settings


def _wording(model: type[BaseModel], problem: ErrorDetails) -> str:
    if problem["type"] == "extra_forbidden":
        *tables, key = problem["loc"]
        known = _keys(model, tables)
        hint = suggestion(str(key), known) or f" Here the keys are: {', '.join(known)}."
        return f"is not a known key.{hint}"
    if problem["type"] == "value_error":
        return str(problem["ctx"]["error"])
    if problem["type"].startswith("date_"):
        return _NOT_A_DATE
    words = _WORDING.get(problem["type"], _NOT_UNDERSTOOD).format_map(problem.get("ctx", {}))
    return words.replace("'", '"')  # choices are quoted as a TOML file has them


def _keys(model: type[BaseModel], tables: KeyPath) -> list[str]:
    """The keys of the table at that path. List positions and dictionary keys are stepped over."""
    fields = {field.alias or name: field for name, field in model.model_fields.items()}
    for index, name in enumerate(tables):
        if name in fields and (inner := _model_in(fields[str(name)].annotation)):
            return _keys(inner, tables[index + 1 :])
    return list(fields)


def _model_in(annotation: object) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_in, get_args(annotation))), None)
