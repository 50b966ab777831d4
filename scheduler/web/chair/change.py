"""Changing one test, and getting the announcement as a mail."""

from dataclasses import dataclass

from flask import Blueprint, abort, redirect, render_template, request, url_for

from scheduler.errors import EasplanError
from scheduler.jobs import amending
from scheduler.jobs.chair_folder import ANNOUNCEMENTS, ScheduleFile, roster_file
from scheduler.plan.model import Plan
from scheduler.schedule.amend import Change
from scheduler.schedule.model import ScheduledTest, one_per_month_and_area
from scheduler.schedule.read import read_schedule
from scheduler.schedule.write import seen_from, when_text
from scheduler.station.roster import read_roster
from scheduler.web.answers import Answer, offer
from scheduler.web.chair.files import about, named_schedule, own_templates, the_plan, the_schedule
from scheduler.web.chair.on_air import saving_rules
from scheduler.web.folder import folder, version_of
from scheduler.web.forms import typed
from scheduler.web.work import result_page

pages = Blueprint("change", __name__, url_prefix="/change")


@dataclass(frozen=True)
class _Typed:
    """A blank field means no change."""

    reason: str = ""
    date: str = ""
    time: str = ""
    originator: str = ""
    exception: str = ""
    to_makeup: str = ""
    cancel: str = ""

    @property
    def change(self) -> Change:
        return Change(
            self.reason,
            date=self.date.strip() or None,
            time=self.time.strip() or None,
            originator=self.originator.strip() or None,
            exception=self.exception.strip() or None,
            to_makeup=bool(self.to_makeup),
            cancel=bool(self.cancel),
        )


@pages.get("/")
def choose() -> Answer:
    plan = the_plan()
    file = the_schedule(plan)
    if file is None:
        return redirect(url_for("chair.year.new"))
    tests = [(test, _when(plan, test)) for test in _tests(plan, file)]
    return render_template("web/chair/change-choose.html", **about(plan, file), tests=tests)


@pages.route("/<month>", methods=["GET", "POST"])
def change(month: str) -> Answer:
    """The form, then the announcement to read over, and only then the change."""
    plan, area = the_plan(), request.args.get("area", "")
    file = named_schedule(plan)
    version = request.form.get("version") or version_of(file.path)
    test = next((one for one in _tests(plan, file) if (one.month, one.area) == (month, area)), None)
    if test is None:
        abort(404)
    answers, step, now = typed(_Typed), request.form.get("step"), folder().clock.now()
    preview, problem = None, ""
    try:
        if step == "preview":
            preview = amending.preview_amendment(_request(plan, file, test, answers), now)
        elif step == "change":
            asked = _request(plan, file, test, answers)
            with saving_rules(file.path, version):
                amended = amending.amend_test(asked, now, drafts=folder().path(ANNOUNCEMENTS))
            return result_page(lambda: _changed(plan, file, amended))
    except EasplanError as error:
        problem = str(error)
    page = render_template(
        "web/chair/change.html",
        **about(plan, file),
        test=test,
        when=_when(plan, test),
        answers=answers,
        version=version,
        preview=preview,
        problem=problem,
    )
    return page, 422 if problem else 200


def _tests(plan: Plan, file: ScheduleFile) -> list[ScheduledTest]:
    return one_per_month_and_area(read_schedule(plan, file.path, file.year).tests)


def _when(plan: Plan, test: ScheduledTest) -> str:
    return when_text(test, seen_from(plan, test).zone)


def _request(
    plan: Plan, file: ScheduleFile, test: ScheduledTest, answers: _Typed
) -> amending.Request:
    roster = roster_file(folder().root)
    return amending.Request(
        plan,
        file.path,
        test.month,
        answers.change,
        test.area,
        roster=read_roster(plan, roster) if roster else None,
        templates=own_templates(),
    )


def _changed(plan: Plan, file: ScheduleFile, amended: amending.Amended) -> Answer:
    return render_template(
        "web/chair/changed.html",
        **about(plan, file),
        amended=amended,
        mail=offer(amended.eml_name, amended.eml),
    )
