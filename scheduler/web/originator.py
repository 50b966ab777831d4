"""The originator's page. It reads the logbook, and the one thing that it writes is a pause."""

import re

from flask import Blueprint, redirect, render_template, request, url_for
from markupsafe import Markup, escape

from scheduler.errors import EasplanError
from scheduler.jobs.originators import originators_in
from scheduler.jobs.pause import pause_sending
from scheduler.outputs import printable
from scheduler.web.answers import Answer
from scheduler.web.folder import folder
from scheduler.web.stations.files import the_cluster, the_station, typed_name, usual_name

pages = Blueprint("originator", __name__, url_prefix="/originator")

_COMMAND = re.compile(r'"(easplan [a-z][^"]*)"')


@pages.get("/")
def home() -> Answer:
    clock = folder().clock
    found = originators_in(the_cluster(), clock)
    return render_template("web/originator/home.html", found=found, now=clock.now())


@pages.route("/pause", methods=["GET", "POST"])
def pause() -> Answer:
    site, problem = the_station(the_cluster()), ""
    if request.method == "POST":
        try:
            pause_sending(site.path, folder().clock, request.form["reason"], typed_name())
        except EasplanError as error:
            problem = f"Sending is NOT paused: {error}"
        else:
            return redirect(url_for(".home"), 303)  # a message there would outlast the pause
    page = render_template(
        "web/originator/pause.html", site=site, name=usual_name(), problem=problem
    )
    return page, 422 if problem else 200


@pages.app_template_filter()
def with_commands(text: str) -> Markup:
    """What this page cannot do is done by a command, so its advice keeps them, set apart."""
    parts = _COMMAND.split(printable(text))  # words and commands, in turn
    marked = (
        Markup("<code>{}</code>").format(part) if index % 2 else escape(part)
        for index, part in enumerate(parts)
    )
    return Markup().join(marked)
