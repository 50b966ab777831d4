"""Dropping in logs, listing what came in, and striking an import."""

from flask import Blueprint, abort, render_template, request, url_for

from scheduler.errors import EasplanError
from scheduler.inputs.limits import LOGS
from scheduler.jobs.continuous import set_continuous
from scheduler.jobs.dropped_logs import Answers, Dropped, import_dropped
from scheduler.jobs.each_station import at_each_station
from scheduler.jobs.import_logs import ImportOptions
from scheduler.jobs.strike import StruckImports, list_imports, strike_imports
from scheduler.times import date_text
from scheduler.web.answers import Answer, done
from scheduler.web.folder import folder, saving
from scheduler.web.forms import typed_year
from scheduler.web.stations.files import the_cluster, the_station, typed_name, usual_name
from scheduler.web.stations.questions import keep_waiting, show_dropped, waiting_logs
from scheduler.web.stations.wording import for_an_operator
from scheduler.web.uploads import discard, uploads
from scheduler.web.work import Progress, with_progress
from scheduler.words import listed

pages = Blueprint("logs", __name__, url_prefix="/logs")

_LISTED = 30  # a station's latest imports, unless all are asked for


@pages.get("/")
def show() -> Answer:
    cluster, clock = the_cluster(), folder().clock
    return render_template(
        "web/stations/logs.html",
        imports=at_each_station(cluster, lambda site: list_imports(site, clock)),
        most=None if "all" in request.args else _LISTED,
        waiting=waiting_logs(),
    )


@pages.post("/")
def drop() -> Answer:
    cluster, clock = the_cluster(), folder().clock
    chosen = request.form.get("whose")
    station = the_station(cluster, chosen).path if chosen else None
    year = request.form.get("year", "").strip()
    answers = Answers(station, ImportOptions(year=typed_year(year) if year else None))
    files = uploads("files", LOGS)

    def work(progress: Progress) -> Dropped:
        try:
            return keep_waiting(import_dropped(cluster, clock, files, answers, progress))
        finally:
            discard(files)

    return with_progress("Reading the logs", work, show_dropped)


@pages.post("/continuous")
def continuous() -> Answer:
    site, follow_on = the_station(the_cluster()), request.form["continuous"] == "yes"
    with saving(site.path):
        set_continuous(site, continuous=follow_on)
    counts_as = "logged" if follow_on else "unknown"
    text = f"The time between the log files of {site.station.call_sign} counts as {counts_as}."
    return done(url_for("stations.home"), f"{text} You can change that in its settings.")


@pages.route("/strike/<int:number>", methods=["GET", "POST"])
def strike(number: int) -> Answer:
    site, clock, problem = the_station(the_cluster()), folder().clock, ""
    imports = list_imports(site, clock)
    chosen = next((one for one in imports if one.number == number), None) or abort(404)
    if request.method == "POST":
        try:
            struck = strike_imports(site, clock, [number], request.form["reason"], typed_name())
        except EasplanError as error:
            problem = for_an_operator(error)
        else:
            return done(url_for(".show"), _struck_text(struck))
    page = render_template(
        "web/stations/strike-import.html", site=site, one=chosen, name=usual_name(), problem=problem
    )
    return page, 422 if problem else 200


def _struck_text(struck: StruckImports) -> str:
    lines = [f"What {struck.imports[0].file} added is struck."]
    if struck.signed_weeks:
        weeks = "; ".join(map(date_text, struck.signed_weeks))
        lines.append(f"Review and sign again the weeks that start on: {weeks}.")
    if struck.import_again:
        files = listed(dict.fromkeys(one.file for one in struck.import_again))
        lines.append(f"Drop in {files} again. It may hold entries that were skipped as known.")
    return "\n".join(lines)
