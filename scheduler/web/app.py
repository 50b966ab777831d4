"""The Flask app. To add pages, write a module with a ``Blueprint``, and list it in ``_whole_app``.

The users' pages load most of easplan, which takes a second or more. So a small app serves the
first page at once, and the whole one loads while that page is being read.
"""

import mimetypes
from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from pathlib import Path
from wsgiref.types import StartResponse, WSGIEnvironment

from flask import Blueprint, Flask, Response, render_template
from jinja2 import StrictUndefined

from scheduler.clock import Clock
from scheduler.inputs.limits import PACKED_FILES, PACKED_SIZE, SCHEDULE, SCHEDULE_ROWS
from scheduler.rendering import FILTERS
from scheduler.resources import shipped
from scheduler.web import answers, work
from scheduler.web.answers import Answer, take_message
from scheduler.web.fence import Fence
from scheduler.web.folder import Folder
from scheduler.web.guards import Guard, add_headers
from scheduler.web.problems import show_problems
from scheduler.web.wording import ZONES, plain, with_zone_names

front = Blueprint("front", __name__)

_FRONT_ADDRESSES = ("", "style.css", "static")  # their first parts


@front.get("/")
def home() -> Answer:
    return render_template("web/home.html")


@front.get("/style.css")
def stylesheet() -> Answer:
    """The published pages' own, for one look."""
    return Response((shipped("templates") / "style.css").read_bytes(), mimetype="text/css")


def create_app(root: Path, scratch: Path, key: str, port: int, clock: Clock) -> Guard:
    folder = Folder(root.resolve(), scratch.resolve(), Fence(root, scratch), clock)
    _know_file_types()
    first = _app(folder, [front])

    @cache
    def loading() -> Future[Flask]:
        return ThreadPoolExecutor(1).submit(_whole_app, folder)

    def either(environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        if environ["PATH_INFO"].split("/")[1] not in _FRONT_ADDRESSES:
            return loading().result()(environ, start)
        answer = first(environ, start)
        loading()
        return answer

    return Guard(either, key, port, folder.fence)


def _whole_app(folder: Folder) -> Flask:
    from scheduler.web import chair, originator, stations

    shared = [front, answers.pages, work.pages]
    return _app(folder, [*shared, chair.pages, stations.pages, originator.pages])


def _app(folder: Folder, blueprints: list[Blueprint]) -> Flask:
    templates = shipped("templates")
    app = Flask(__name__, template_folder=templates, static_folder=templates / "web" / "static")
    app.extensions["easplan"] = folder
    app.config.update(
        MAX_CONTENT_LENGTH=PACKED_SIZE,
        MAX_FORM_MEMORY_SIZE=SCHEDULE.size,
        MAX_FORM_PARTS=PACKED_FILES + SCHEDULE_ROWS,
    )
    app.jinja_options = {"undefined": StrictUndefined, "trim_blocks": True, "lstrip_blocks": True}
    app.jinja_env.filters.update(FILTERS, plain=plain, zones=with_zone_names)
    app.jinja_env.globals.update(folder=folder, take_message=take_message, zone_names=ZONES)
    app.after_request(add_headers)
    show_problems(app)
    for blueprint in blueprints:
        app.register_blueprint(blueprint)
    return app


def _know_file_types() -> None:
    """The system's table is outside the fence, and on Windows it may call a script plain text."""
    mimetypes.init()
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/css", ".css")
