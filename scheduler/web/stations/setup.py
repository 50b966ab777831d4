"""Adding a station, and changing its settings and its schedule."""

from dataclasses import replace

from flask import Blueprint, abort, render_template, request, url_for

from scheduler.errors import EasplanError
from scheduler.inputs.limits import SCHEDULE
from scheduler.jobs.plan_forms import PlanAnswers
from scheduler.jobs.station_file import is_set_to_send
from scheduler.jobs.station_folder import (
    PlanChoice,
    add_schedule,
    describe_own_area,
    plan_choices,
    plan_of,
    schedule_choices,
    under_the_same_plan,
)
from scheduler.jobs.station_forms import (
    StationAnswers,
    add_station,
    answers_of,
    choose_plan,
    choose_schedules,
    edit_station,
    lacks_only_a_plan,
)
from scheduler.station.site import Site
from scheduler.times import WEEKDAYS
from scheduler.web.answers import Answer, Tone, done
from scheduler.web.folder import folder, saving, version_of
from scheduler.web.forms import typed
from scheduler.web.stations.files import address, the_cluster, the_station
from scheduler.web.stations.questions import ask_again_whose, waiting_logs
from scheduler.web.stations.wording import for_an_operator
from scheduler.web.uploads import discard, uploads
from scheduler.web.wording import with_zone_names
from scheduler.words import counted, listed

pages = Blueprint("setup", __name__)
pages.add_app_template_global(lacks_only_a_plan)


@pages.get("/all")
def every() -> Answer:
    return render_template("web/stations/list.html", cluster=the_cluster())


@pages.route("/new", methods=["GET", "POST"])
def new() -> Answer:
    if request.method == "GET":
        neighbor = next((plan_of(site).key for site in the_cluster().sites), "")
        call_sign, plan = request.args.get("call_sign", ""), request.args.get("plan", neighbor)
        return _form(None, StationAnswers(call_sign, plan))
    answers = typed(StationAnswers)
    outcome = add_station(folder().root, answers)
    if outcome.site is None:
        return _form(None, answers, outcome.problems)
    added = f"{outcome.site.station.call_sign} is set up."
    if waiting_logs():
        return ask_again_whose(added)
    if "another" in request.form:
        return done(url_for(".new", plan=answers.plan), added)
    return done(url_for("stations.home"), added)


@pages.route("/area", methods=["GET", "POST"])
def own_area() -> Answer:
    answers, problems = typed(PlanAnswers), {}
    if request.method == "POST":
        file, outcome = describe_own_area(folder().root, answers)
        if outcome.plan:
            key = PlanChoice(file, "", "").key
            text = " ".join([f"{outcome.plan.name} is now among the plans.", *outcome.notes])
            text = with_zone_names(text)
            tone: Tone = "warn" if outcome.needs_a_look else "good"
            if station := request.args.get("station"):
                return done(url_for(".edit", station=station), f"{text} Choose it below.", tone)
            return done(url_for(".new", plan=key), text, tone)
        problems = outcome.problems
    page = render_template("web/stations/own-area.html", answers=answers, problems=problems)
    return page, 422 if problems else 200


@pages.route("/settings", methods=["GET", "POST"])
def edit() -> Answer:
    site = the_station(the_cluster())
    if request.method == "GET":
        return _form(site, answers_of(site))
    # A browser does not send the fields that are grayed out.
    given = {
        name: text for name, text in vars(typed(StationAnswers)).items() if name in request.form
    }
    answers = replace(answers_of(site), **given)
    try:
        with saving(site.path, request.form["version"]):
            outcome = edit_station(folder().root, site, answers)
    except EasplanError as error:
        return _form(site, answers, problem=str(error))
    if outcome.site is None:
        return _form(site, answers, outcome.problems)
    return done(url_for(".every"), f"The settings of {outcome.site.station.call_sign} are saved.")


@pages.route("/plan", methods=["GET", "POST"])
def fix_plan() -> Answer:
    path, problem = folder().path(request.args["station"]), ""
    if path not in (one.path for one in the_cluster().broken):
        abort(404)
    station = lacks_only_a_plan(path) or abort(404)
    if request.method == "POST":
        try:
            with saving(path, request.form["version"]):
                site = choose_plan(folder().root, path, request.form["plan"])
        except EasplanError as error:
            problem = for_an_operator(error)
        else:
            return done(url_for("stations.home"), f"{station.call_sign} is under {site.plan.name}.")
    page = render_template(
        "web/stations/plan.html",
        station=station,
        plans=[(one.key, one.label) for one in plan_choices(folder().root)],
        version=version_of(path),
        problem=problem,
    )
    return page, 422 if problem else 200


@pages.route("/schedule", methods=["GET", "POST"])
def schedule() -> Answer:
    site = the_station(the_cluster())
    if request.method == "GET":
        return _schedule_page(site)
    try:
        with saving(site.path, request.form["version"]):
            choose_schedules(folder().root, site, request.form.getlist("schedule"))
    except EasplanError as error:
        return _schedule_page(site, str(error))
    return done(address("setup.schedule", site), "Your choice of schedules is saved.")


@pages.post("/schedule/new")
def drop_schedule() -> Answer:
    cluster = the_cluster()
    site = the_station(cluster)
    sites = [site, *under_the_same_plan(cluster, site)] if "share" in request.form else [site]
    files = uploads("files", SCHEDULE)
    try:
        if len(files) > 1:
            return _schedule_page(site, "Drop in one schedule at a time.")
        with saving(site.path):
            added = add_schedule(folder().root, sites, files[0].name, files[0].read_bytes())
    except EasplanError as error:
        return _schedule_page(site, str(error))
    finally:
        discard(files)
    names = listed(one.station.call_sign for one in added.sites)
    text = f"{added.file.name} has {counted(added.tests, 'test')}. It is now in use at {names}."
    if added.replaced:
        text += f" It replaces {listed(added.replaced)}."
    return done(address("setup.schedule", site), text)


def _form(
    site: Site | None,
    answers: StationAnswers,
    problems: dict[str, str] | None = None,
    problem: str = "",
) -> Answer:
    page = render_template(
        "web/stations/settings.html",
        site=site,
        answers=answers,
        version=request.form.get("version") or (version_of(site.path) if site else ""),
        locked=site is not None and is_set_to_send(site.station),
        plans=[(one.key, one.label) for one in plan_choices(folder().root)],
        weekdays=list(WEEKDAYS),
        problems=problems or {},
        problem=for_an_operator(problem),
    )
    return page, 422 if problems or problem else 200


def _schedule_page(site: Site, problem: str = "") -> Answer:
    page = render_template(
        "web/stations/schedule.html",
        site=site,
        choices=schedule_choices(folder().root, site),
        others=[one.station.call_sign for one in under_the_same_plan(the_cluster(), site)],
        version=version_of(site.path),
        locked=is_set_to_send(site.station),
        problem=for_an_operator(problem),
    )
    return page, 422 if problem else 200
