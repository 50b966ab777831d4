"""The committee chair's pages: one module for each step. ``files`` finds what they work on."""

from flask import Blueprint, redirect, render_template, url_for

from scheduler.jobs.chair_folder import plan_in_use, schedule_files
from scheduler.jobs.standing import standing_of
from scheduler.web.answers import Answer
from scheduler.web.chair import after, areas, change, notices, own_file, plan, publish, year
from scheduler.web.chair.files import NoPlanError, site, the_plan, this_month
from scheduler.web.folder import folder

pages = Blueprint("chair", __name__, url_prefix="/chair")

for step in (plan, areas, year, own_file, publish, change, after, notices):
    pages.register_blueprint(step.pages)


@pages.get("/")
def home() -> Answer:
    rules = the_plan()
    years = [standing_of(rules, one, site()) for one in schedule_files(rules, folder().root)]
    return render_template("web/chair/home.html", plan=rules, years=years, month=this_month(rules))


@pages.errorhandler(NoPlanError)
def _ask_for_a_plan(error: NoPlanError) -> Answer:
    return redirect(url_for("chair.plan.start"))


@pages.context_processor
def _for_the_tabs() -> dict[str, bool]:
    return {"has_plan": plan_in_use(folder().root) is not None}
