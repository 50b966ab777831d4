"""Long work, with a progress bar.

    return with_progress("Reading the logs", lambda progress: job(..., progress), show)

Read the request first: ``work`` runs in another thread, where there is ``folder()`` but no
request. ``show`` runs in a request, with the result. An error gets the usual error page.
"""

import secrets
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from dataclasses import dataclass, field
from typing import Any, TypeVar

from flask import Blueprint, abort, current_app, redirect, render_template, request, url_for

from scheduler.web.answers import Answer
from scheduler.web.folder import folder

Result = TypeVar("Result")
Progress = Callable[[float], None]

_PATIENCE_SECONDS = 1.0  # quicker work needs no progress bar
_KEPT = 20  # finished pieces of work whose page can still be reloaded

pages = Blueprint("work", __name__, url_prefix="/work")


@dataclass
class _Work:
    title: str
    show: Callable[[Any], Answer]
    outcome: Future[Any] = field(default_factory=Future)
    fraction: float | None = None  # None until the work reports any

    def report(self, fraction: float) -> None:
        self.fraction = fraction


_started: dict[str, _Work] = {}
_lock = threading.Lock()


def with_progress(
    title: str, work: Callable[[Progress], Result], show: Callable[[Result], Answer]
) -> Answer:
    started = _Work(title, show)
    context, fence = current_app.app_context(), folder().fence

    def run() -> None:
        with context, fence.up():
            try:
                started.outcome.set_result(work(started.report))
            except Exception as error:  # raised again in the request that shows the result
                started.outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    wait([started.outcome], _PATIENCE_SECONDS)
    if started.outcome.done() and request.method == "GET":
        return show(started.outcome.result())
    return redirect(url_for("work.page", ticket=_keep(started)), 303)


def result_page(show: Callable[[], Answer]) -> Answer:
    """After a change: a page that can be reloaded without making the change again."""
    finished = _Work("", lambda nothing: show())
    finished.outcome.set_result(None)
    return redirect(url_for("work.page", ticket=_keep(finished)), 303)


@pages.get("/<ticket>")
def page(ticket: str) -> Answer:
    work = _started.get(ticket) or abort(404)
    if work.outcome.done():
        return work.show(work.outcome.result())
    return render_template("web/work.html", work=work, ticket=ticket)


@pages.get("/<ticket>/progress")
def progress(ticket: str) -> Answer:
    work = _started.get(ticket) or abort(404)
    wait([work.outcome], 0.4)
    return {"done": work.outcome.done(), "fraction": work.fraction}


def _keep(work: _Work) -> str:
    ticket = secrets.token_hex(6)
    with _lock:
        finished = [name for name, one in _started.items() if one.outcome.done()]
        while len(finished) > _KEPT:
            del _started[finished.pop(0)]
        _started[ticket] = work
    return ticket
