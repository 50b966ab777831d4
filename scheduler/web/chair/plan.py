"""Choosing, writing, reading and changing the plan."""

from pathlib import Path

from flask import Blueprint, abort, redirect, render_template, request, url_for

from scheduler.errors import EasplanError
from scheduler.jobs.chair_folder import own_copy_of, plan_files, plan_in_use, use_plan
from scheduler.jobs.plan_forms import (
    PlanAnswers,
    PlanOutcome,
    edit_plan,
    file_name_for,
    new_plan,
    open_plan_form,
)
from scheduler.jobs.plans import describe_plan, list_plans
from scheduler.plan.load import shipped_plans
from scheduler.web.answers import Answer, done
from scheduler.web.chair.files import plan_name, the_plan
from scheduler.web.chair.on_air import saving_rules
from scheduler.web.folder import folder
from scheduler.web.forms import typed
from scheduler.web.wording import with_zone_names

pages = Blueprint("plan", __name__, url_prefix="/plan")


@pages.get("/")
def show() -> Answer:
    described = describe_plan(plan_name(), folder().root)
    return render_template("web/chair/plan.html", plan=described.plan, described=described)


@pages.get("/start")
def start() -> Answer:
    return render_template(
        "web/chair/plan-start.html",
        shipped=[one for one in list_plans() if not one.is_base],
        own=[path.name for path in plan_files(folder().root)],
        in_use=plan_in_use(folder().root),
    )


@pages.post("/start")
def choose() -> Answer:
    name, root = request.form["plan"], folder().root
    if name in shipped_plans():
        name = own_copy_of(name, root)
    elif root / name in plan_files(root):
        use_plan(root, name)
    else:
        abort(404)
    return done(url_for("chair.home"), f"Your plan is now {the_plan().name}.")


@pages.route("/new", methods=["GET", "POST"])
def new() -> Answer:
    answers = typed(PlanAnswers)
    if request.method == "GET":
        return _form(answers)
    file = folder().path(file_name_for(answers))
    if file.exists():
        problem = f"{file.name} is already in this folder. Give this plan another name."
        return _form(answers, problems={"name": problem})
    outcome = new_plan(file, answers)
    if outcome.plan is None:
        return _form(answers, problems=outcome.problems)
    use_plan(folder().root, file.name)
    return saved(url_for(".show" if outcome.needs_a_look else "chair.home"), outcome)


@pages.post("/copy")
def make_editable() -> Answer:
    """A folder that the commands made may use a shipped plan itself, which cannot be changed."""
    if plan_name() in shipped_plans():
        own_copy_of(plan_name(), folder().root)
    to_areas = request.form.get("then") == "areas"
    return redirect(url_for("chair.areas.show" if to_areas else ".edit"), 303)


@pages.route("/edit", methods=["GET", "POST"])
def edit() -> Answer:
    file = plan_file()
    if request.method == "GET":
        opened = open_plan_form(file)
        return _form(opened.answers, opened.version)
    answers, version = typed(PlanAnswers), request.form["version"]
    try:
        with saving_rules(file, version):
            outcome = edit_plan(file, answers, version)
    except EasplanError as error:
        return _form(answers, version, problem=str(error))
    if outcome.plan is None:
        return _form(answers, version, outcome.problems)
    return saved(url_for(".show"), outcome)


def plan_file() -> Path:
    if plan_name() in shipped_plans():
        abort(redirect(url_for("chair.plan.show")))
    return folder().path(plan_name())


def saved(address: str, outcome: PlanOutcome) -> Answer:
    text = with_zone_names(" ".join(["The plan is saved.", *outcome.notes]))
    return done(address, text, "warn" if outcome.needs_a_look else "good")


def _form(
    answers: PlanAnswers,
    version: str = "",
    problems: dict[str, str] | None = None,
    problem: str = "",
) -> Answer:
    page = render_template(
        "web/chair/plan-form.html",
        answers=answers,
        version=version,
        problems=problems or {},
        problem=problem,
    )
    return page, 422 if problems or problem else 200
