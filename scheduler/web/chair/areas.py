"""A state plan's areas."""

from flask import Blueprint, render_template, request, url_for

from scheduler.errors import EasplanError
from scheduler.jobs.plan_areas import (
    AreaAnswers,
    area_answers,
    remove_area,
    save_area,
    set_local_months,
)
from scheduler.jobs.plans import check_plan
from scheduler.times import MONTHS
from scheduler.web.answers import Answer, done
from scheduler.web.chair.files import the_plan
from scheduler.web.chair.on_air import saving_rules
from scheduler.web.chair.plan import plan_file, saved
from scheduler.web.folder import folder, version_of
from scheduler.web.forms import typed

pages = Blueprint("areas", __name__, url_prefix="/plan/areas")


@pages.get("/")
def show() -> Answer:
    file = plan_file()
    findings = [one for one in check_plan(file.name, folder().root) if one.rule == "plan-areas"]
    return render_template(
        "web/chair/areas.html",
        plan=the_plan(),
        version=version_of(file),
        findings=findings,
        months=MONTHS,
    )


@pages.route("/area", methods=["GET", "POST"])
def area() -> Answer:
    """With ``?area=``, that area's form. Without, a new one's."""
    file, name = plan_file(), request.args.get("area", "")
    if request.method == "GET":
        answers = area_answers(the_plan(), name) if name else AreaAnswers()
        return _form(name, answers, version_of(file), {})
    answers, version = typed(AreaAnswers), request.form["version"]
    try:
        with saving_rules(file, version):
            outcome = save_area(file, answers, name)
    except EasplanError as error:
        return _form(name, answers, version, {}, str(error))
    if outcome.plan is None:
        return _form(name, answers, version, outcome.problems)
    return saved(url_for(".show"), outcome)


@pages.post("/remove")
def remove() -> Answer:
    file, name = plan_file(), request.args["area"]
    with saving_rules(file, request.form["version"]):
        remove_area(file, name)
    return done(url_for(".show"), f"The plan no longer has the area {name}.")


@pages.post("/months")
def local_months() -> Answer:
    file = plan_file()
    with saving_rules(file, request.form["version"]):
        outcome = set_local_months(file, request.form.getlist("month", int))
    return saved(url_for("chair.home"), outcome)


def _form(
    name: str, answers: AreaAnswers, version: str, problems: dict[str, str], problem: str = ""
) -> Answer:
    page = render_template(
        "web/chair/area-form.html",
        name=name,
        answers=answers,
        version=version,
        problems=problems,
        problem=problem,
    )
    return page, 422 if problems or problem else 200
