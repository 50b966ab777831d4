"""The Flask app. To add pages, write a module with a ``Blueprint`` and list it here."""

import mimetypes
from pathlib import Path

from flask import Blueprint, Flask, Response, render_template
from jinja2 import StrictUndefined

from scheduler.clock import Clock
from scheduler.inputs.limits import PACKED_FILES, PACKED_SIZE, SCHEDULE, SCHEDULE_ROWS
from scheduler.rendering import FILTERS
from scheduler.resources import shipped
from scheduler.web import answers, chair, originator, stations, work
from scheduler.web.answers import Answer, take_message
from scheduler.web.fence import Fence
from scheduler.web.folder import Folder
from scheduler.web.guards import Guard, add_headers
from scheduler.web.problems import show_problems
from scheduler.web.wording import plain

front = Blueprint("front", __name__)

BLUEPRINTS = [front, answers.pages, work.pages, chair.pages, stations.pages, originator.pages]


@front.get("/")
def home() -> Answer:
    return render_template("web/home.html")


@front.get("/style.css")
def stylesheet() -> Answer:
    """The published pages' own, for one look."""
    return Response((shipped("templates") / "style.css").read_bytes(), mimetype="text/css")


def create_app(root: Path, scratch: Path, key: str, port: int, clock: Clock) -> Guard:
    folder = Folder(root.resolve(), scratch.resolve(), Fence(root, scratch), clock)
    templates = shipped("templates")
    app = Flask(__name__, template_folder=templates, static_folder=templates / "web" / "static")
    app.extensions["easplan"] = folder
    app.config.update(
        MAX_CONTENT_LENGTH=PACKED_SIZE,
        MAX_FORM_MEMORY_SIZE=SCHEDULE.size,
        MAX_FORM_PARTS=PACKED_FILES + SCHEDULE_ROWS,
    )
    app.jinja_options = {"undefined": StrictUndefined, "trim_blocks": True, "lstrip_blocks": True}
    app.jinja_env.filters.update(FILTERS, plain=plain)
    app.jinja_env.globals.update(folder=folder, take_message=take_message)
    app.after_request(add_headers)
    show_problems(app)
    for blueprint in BLUEPRINTS:
        app.register_blueprint(blueprint)
    _know_file_types()
    return Guard(app, key, port, folder.fence)


def _know_file_types() -> None:
    """The system's table is outside the fence, and on Windows it may call a script plain text."""
    mimetypes.init()
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/css", ".css")
