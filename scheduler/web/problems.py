"""Error pages. A view lets an ``EasplanError`` rise, unless it has a form to show again."""

import sys
import traceback
from pathlib import Path

from flask import Flask, render_template
from werkzeug.exceptions import HTTPException

from scheduler.errors import EasplanError, RefusedError
from scheduler.inputs.limits import MB, PACKED_SIZE
from scheduler.web.answers import Answer
from scheduler.web.fence import OUTSIDE, OutsideError

_NO_SUCH_PAGE = ("There is no such page", "It may have been renamed or removed. Start again.")
_BY_STATUS = {
    404: _NO_SUCH_PAGE,
    405: ("This page cannot be opened by itself", "It shows the result of a form. Start again."),
    413: ("That is too much at once", f"Drop in less than {PACKED_SIZE // MB} MB at a time."),
}
_NOT_UNDERSTOOD = ("That request was not understood", "Go back, reload the page, and try again.")


def show_problems(app: Flask) -> None:
    app.register_error_handler(EasplanError, _ours)
    app.register_error_handler(OutsideError, _outside)
    app.register_error_handler(OSError, _from_the_disk)
    app.register_error_handler(HTTPException, _from_the_request)
    app.register_error_handler(Exception, _unexpected)


def _page(status: int, title: str, text: str) -> Answer:
    return render_template("web/problem.html", title=title, text=text), status


def _ours(error: EasplanError) -> Answer:
    if isinstance(error, RefusedError):
        return _page(409, "That was not done", str(error))
    return _page(422, "Something needs your attention", str(error))


def _outside(error: OutsideError) -> Answer:
    text = f"{error.filename} cannot be used, because {OUTSIDE}. Copy it into the folder."
    return _page(403, "That is outside this folder", text)


def _from_the_disk(error: OSError) -> Answer:
    name = error.filename or "A file"
    text = f"{name} cannot be used ({error.strerror}). Check the file and the disk, and try again."
    return _page(422, "Something needs your attention", text)


def _from_the_request(error: HTTPException) -> Answer:
    status = error.code or 400
    return _page(status, *_BY_STATUS.get(status, _NOT_UNDERSTOOD))


def _unexpected(error: Exception) -> Answer:
    """Only its kind and place are printed. Its text could quote a PIN."""
    frames = traceback.extract_tb(error.__traceback__)
    places = ", ".join(f"{Path(one.filename).name}:{one.lineno}" for one in frames[-6:])
    print(f"easplan: a page failed: {type(error).__name__} at {places}", file=sys.stderr)
    text = (
        "This is a fault in easplan, not in what you did. The window that started easplan shows "
        "where it happened. Please report that line."
    )
    return _page(500, "This page failed", text)
