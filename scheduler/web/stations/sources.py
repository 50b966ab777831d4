"""Choosing a station's monitoring sources."""

from dataclasses import replace

from flask import Blueprint, render_template, request, url_for

from scheduler.errors import EasplanError
from scheduler.jobs.source_forms import SourceAnswers, open_sources_form, save_sources
from scheduler.station.site import Site
from scheduler.web.answers import Answer, done
from scheduler.web.folder import folder, saving, version_of
from scheduler.web.forms import typed_rows
from scheduler.web.stations.files import the_cluster, the_station
from scheduler.web.stations.wording import for_an_operator

pages = Blueprint("sources", __name__)


@pages.route("/sources", methods=["GET", "POST"])
def choose() -> Answer:
    site = the_station(the_cluster())
    if request.method == "GET":
        return _form(site)
    rows = _typed_sources()
    if not site.station.sources and not any(row.assigned for row in rows):
        return _form(site, rows, problem="Check at least one source.")
    try:
        with saving(site.path, request.form["version"]):
            problems = save_sources(site, rows)
    except EasplanError as error:
        return _form(site, rows, problem=str(error))
    if problems:
        return _form(site, rows, problems, "Nothing was saved yet. Correct what is marked below.")
    return done(url_for("stations.home"), f"The sources of {site.station.call_sign} are saved.")


def _typed_sources() -> list[SourceAnswers]:
    assigned = request.form.getlist("assigned", type=int)
    relay_network = request.form.getlist("relay_network", type=int)
    rows = typed_rows(["name", "senders", "since", "until"])
    return [
        SourceAnswers(index in assigned, name, senders, since, until, index in relay_network)
        for index, (name, senders, since, until) in enumerate(rows)
    ]


def _form(
    site: Site,
    rows: list[SourceAnswers] | None = None,
    problems: dict[int, str] | None = None,
    problem: str = "",
) -> Answer:
    form = open_sources_form(site, folder().clock)
    page = render_template(
        "web/stations/sources.html",
        site=site,
        form=replace(form, rows=rows or [*form.rows, SourceAnswers()]),
        version=request.form.get("version") or version_of(site.path),
        problems=problems or {},
        problem=for_an_operator(problem),
    )
    return page, 422 if problem else 200
