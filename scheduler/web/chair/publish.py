"""Previewing, approving and publishing a year, and downloading what is published."""

from flask import Blueprint, abort, redirect, render_template, request, url_for

from scheduler.errors import InputError, RefusedError
from scheduler.findings import errors_in
from scheduler.inputs.dates import parse_date
from scheduler.jobs import publishing
from scheduler.jobs.chair_folder import SITE, ScheduleFile
from scheduler.jobs.standing import standing_of
from scheduler.plan.model import Plan
from scheduler.publish.folder import site_files
from scheduler.publish.record import PROPOSED, Approval, approved_on
from scheduler.schedule.read import read_schedule
from scheduler.times import local_date
from scheduler.web.answers import Answer, Tone, document, done, download, offer
from scheduler.web.chair.files import (
    about,
    named_schedule,
    own_templates,
    site,
    the_plan,
    the_schedule,
)
from scheduler.web.chair.on_air import ask_if_on_air
from scheduler.web.folder import folder, refuse_if_open, saving, version_of
from scheduler.web.work import Progress, with_progress

pages = Blueprint("publish", __name__)


@pages.get("/publish")
def show() -> Answer:
    plan = the_plan()
    file = the_schedule(plan)
    if file is None:
        return redirect(url_for("chair.year.new"))
    return _page(plan, file)


@pages.post("/publish")
def publish() -> Answer:
    plan = the_plan()
    file = named_schedule(plan)
    try:
        approval = _typed_approval(plan)
        if version_of(file.path) != request.form["version"]:
            raise RefusedError(
                f"{file.path.name} was changed after you saw the preview, so nothing was "
                "published. Look at the new preview below."
            )
        asked = _request(plan, file, approval)
        publishing.preview(asked, folder().clock.now())  # refuses an approval that cannot be
    except (InputError, RefusedError) as error:
        return _page(plan, file, str(error)), 422

    ask_if_on_air(site())

    def work(progress: Progress) -> publishing.Publication:
        with saving(site()):
            for path in site_files(site()):
                refuse_if_open(path)
            return publishing.publish(asked, folder().clock.now())

    return with_progress(f"Publishing {file.year}", work, lambda result: _published(file, result))


@pages.get("/publish/site.zip")
def zip_file() -> Answer:
    made = publishing.site_zip(the_plan(), site())
    return download(made.name, made.content)


@pages.get("/publish/<any(pdf, xlsx):kind>")
def year_file(kind: str) -> Answer:
    """The year as it would be published now, as for a committee's meeting."""
    plan = the_plan()
    asked, area = _request(plan, named_schedule(plan)), request.args.get("area", "")
    now = folder().clock.now()
    made = publishing.download(asked, now, "pdf" if kind == "pdf" else "xlsx", area)
    return download(made.name, made.content)


@pages.get("/site/<path:name>")
def published_file(name: str) -> Answer:
    path = site() / name
    if path not in site_files(site()):
        abort(404)
    if path.suffix == ".html":
        return document(path.read_text(encoding="utf-8", errors="replace"))
    return download(path.name, path.read_bytes())


def _request(
    plan: Plan, file: ScheduleFile, approval: Approval | None = None
) -> publishing.Request:
    schedule = read_schedule(plan, file.path, file.year)
    return publishing.Request(plan, schedule, site(), file.year, approval, own_templates())


def _typed_approval(plan: Plan) -> Approval:
    standing, day = request.form.get("standing"), request.form.get("approved", "").strip()
    if standing == "proposed":
        return PROPOSED
    if standing != "approved":
        raise InputError("say whether the committee has approved this schedule.")
    if not day:
        raise InputError("give the date on which the committee approved it.")
    approved = parse_date(day)
    if approved > local_date(folder().clock.now(), plan.zone):
        raise InputError("that date has not come yet. Publish it as proposed until it is approved.")
    return approved_on(approved)


def _page(plan: Plan, file: ScheduleFile, problem: str = "") -> str:
    version, area = version_of(file.path), request.args.get("area", "")
    preview = publishing.preview(_request(plan, file), folder().clock.now(), area)
    return render_template(
        "web/chair/publish.html",
        **about(plan, file),
        version=version,
        area=area,
        preview=preview,
        preview_address=offer("preview.html", preview.page, shown=True),
        errors=errors_in(preview.findings),
        standing=standing_of(plan, file, site()),
        problem=problem,
    )


def _published(file: ScheduleFile, result: publishing.Publication) -> Answer:
    tone: Tone = "bad"
    text = "Nothing was published. Fix the errors first."
    if result.published:
        tone = "good"
        text = f'Published {file.year} in the folder "{SITE}". {result.published.approval.text}.'
    return done(url_for("chair.publish.show", file=file.path.name), text, tone)
