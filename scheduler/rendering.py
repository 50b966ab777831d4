"""Fills the Jinja2 templates. A committee's own folder of templates is searched first."""

import re
from collections.abc import Callable
from functools import cache
from pathlib import Path

from jinja2 import BaseLoader, StrictUndefined, select_autoescape
from jinja2.environment import Environment
from jinja2.exceptions import (
    SecurityError,
    TemplateAssertionError,
    TemplateNotFound,
    TemplateSyntaxError,
    UndefinedError,
)
from jinja2.sandbox import SandboxedEnvironment

from scheduler import outputs, times, words
from scheduler.errors import InputError
from scheduler.inputs.limits import TEMPLATE
from scheduler.inputs.text import read_text
from scheduler.resources import shipped
from scheduler.same.locations import location_name

FILTERS: dict[str, Callable[..., str]] = {
    "stamp": times.stamp,
    "clock": times.clock_text,
    "time_of_day": times.time_of_day_text,
    "date": times.date_text,
    "month": times.month_text,
    "listed": words.listed,
    "counted": words.counted,
    "toml": outputs.toml_value,
    "place": location_name,
}


def render(template: str, overrides: Path | None = None, /, **values: object) -> str:
    """The template's text. Values are escaped in ``.html``, ``.svg`` and ``.xml`` templates."""
    if overrides is None:
        return _environment(None).get_template(template).render(values)
    if not overrides.is_dir():
        raise InputError("is not a folder. Name the folder that holds your templates.", overrides)
    try:
        return _environment(overrides).get_template(template).render(values)
    except InputError:
        raise
    except Exception as error:  # a template is a small program, and can fail in any way
        raise InputError(
            f"{_what_is_wrong(error)} Correct the template, or remove it to use ours.",
            getattr(error, "filename", None) or overrides / template,
            getattr(error, "lineno", None),
        ) from None


def _what_is_wrong(error: Exception) -> str:
    names = re.findall(r"'([\w.]{1,40})'", str(error))
    if isinstance(error, TemplateNotFound):
        return f'uses the template "{error.name}", which is not there.'
    if isinstance(error, TemplateAssertionError) and names:
        return f'uses "{names[-1]}", which easplan does not know.'
    if isinstance(error, TemplateSyntaxError):
        return "has a {{ }} or {% %} that is mistyped, or is not closed."
    if isinstance(error, UndefinedError) and names:
        return f'uses "{names[-1]}", which this template is not given.'
    if isinstance(error, SecurityError):
        return "reaches for something that a template may not use."
    return "cannot be filled in."


class _Loader(BaseLoader):
    """Reads templates through the shared input layer, so Notepad's encodings work."""

    def __init__(self, *folders: Path) -> None:
        self._folders = folders

    def get_source(self, environment: Environment, template: str) -> tuple[str, str, None]:
        for path in (folder / template for folder in self._folders):
            if ".." not in template and not Path(template).anchor and path.is_file():
                return read_text(path, TEMPLATE), str(path), None
        raise TemplateNotFound(template)


@cache
def _environment(overrides: Path | None) -> Environment:
    kind = SandboxedEnvironment if overrides else Environment
    environment = kind(
        loader=_Loader(*filter(None, [overrides, shipped("templates")])),
        autoescape=select_autoescape(["html", "svg", "xml"]),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        cache_size=0 if overrides else 100,  # an edited override takes effect at once
    )
    environment.filters.update(FILTERS)
    return environment
