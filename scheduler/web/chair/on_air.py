"""Asks before a save that changes what a station in this folder sends by itself."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from flask import abort, make_response, render_template, request

from scheduler.jobs.originators import senders_from
from scheduler.jobs.station_folder import stations_in
from scheduler.web.folder import folder, saving


@contextmanager
def saving_rules(path: Path, version: str) -> Iterator[None]:
    """``saving``, for a plan or a schedule."""
    with saving(path, version):
        ask_if_on_air(path)
        yield


def ask_if_on_air(path: Path) -> None:
    """Ends the request with a question. Yes sends the same form again, with ``on_air`` added."""
    if "on_air" in request.form:
        return
    senders = senders_from(stations_in(folder().root), path)
    if senders.call_signs or senders.unknown:
        page = render_template("web/chair/on-air.html", senders=senders, path=path)
        abort(make_response(page))
