"""A Typst template, filled and made into a PDF."""

import json
from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path

from scheduler.errors import InputError
from scheduler.rendering import render


def pdf_bytes(
    content: Mapping[str, object], templates: Path | None, template: str = "year.typ"
) -> bytes | None:
    """Nothing, unless the ``pdf`` extra is installed."""
    if find_spec("typst") is None:
        return None
    import typst

    source = render(template, templates).encode()
    try:
        return typst.compile(
            source, sys_inputs={"data": json.dumps(content)}, ignore_system_fonts=True
        )
    except typst.TypstError:
        raise InputError(
            "cannot be made into a PDF. Correct the template, or remove it to use ours.", template
        ) from None
