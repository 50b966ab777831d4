"""After a test: the stations' logs and replies, and where the chain broke."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from flask import Blueprint, abort, redirect, render_template, request, url_for

from scheduler.audit.replies import ReplyRow
from scheduler.errors import EasplanError, InputError
from scheduler.findings import Finding
from scheduler.inputs.dates import parse_month
from scheduler.inputs.limits import LOGS
from scheduler.jobs import reports
from scheduler.jobs.area import AreaFollowed, follow_month, follow_year
from scheduler.jobs.chair_folder import ScheduleFile, reply_sheet, roster_file
from scheduler.outputs import csv_bytes
from scheduler.plan.model import Plan
from scheduler.publish.area import area_html, lead_of
from scheduler.publish.area_year import year_html
from scheduler.schedule.read import read_schedule
from scheduler.station.roster import ROSTER
from scheduler.times import month_text
from scheduler.web.answers import Answer, Tone, done, download, offer, take_message
from scheduler.web.chair.files import about, named_schedule, own_templates, the_plan, the_schedule
from scheduler.web.folder import folder, saving, version_of
from scheduler.web.forms import typed_rows
from scheduler.web.uploads import discard, safe_name, uploads
from scheduler.web.wording import plain
from scheduler.web.work import Progress, with_progress
from scheduler.words import counted

pages = Blueprint("after", __name__, url_prefix="/after")

_REPLY_FIELDS = ["station", "for_month", "received", "heard_from", "forwarded", "remark"]
_SPARE_ROWS = 4


@pages.get("/")
def show() -> Answer:
    plan = the_plan()
    file = the_schedule(plan, under_way=True)
    if file is None:
        return redirect(url_for("chair.year.new"))
    page = about_month(plan, file)
    root, month, area = folder().root, page["month"], page["area"]
    sources = reports.sources_in(root, file.path, area)
    message = take_message()  # the page may be shown by a later request

    def work(progress: Progress) -> AreaFollowed | None:
        if not (sources.logs or sources.reply_sheets):
            return None
        return follow_month(plan, sources, month, folder().clock.now(), progress)

    def finished(followed: AreaFollowed | None) -> Answer:
        html = _report(followed) if followed else ""
        leads = [lead_of(report) for report in followed.reports] if followed else []
        return render_template(
            "web/chair/after.html",
            **page,
            said=message,
            report=offer("report.html", html, shown=True) if html else "",
            report_file=offer(f"test-{month}.html", html) if html else "",
            failed=any(lead.tone == "bad" for lead in leads),
            logs=[folder().name_of(path) for path in reports.logs_of(root, month)],
            roster=sources.roster,
        )

    return with_progress("Reading the stations' logs", work, finished)


@pages.get("/year")
def whole_year() -> Answer:
    plan = the_plan()
    file = named_schedule(plan)
    page = about_month(plan, file)
    sources = reports.sources_in(folder().root, file.path, page["area"])

    def work(progress: Progress) -> str:
        year = follow_year(plan, sources, file.year, folder().clock.now(), progress)
        year.findings = _worded(year.findings)
        return year_html(year, own_templates())

    def finished(html: str) -> Answer:
        return render_template(
            "web/chair/after-year.html",
            **page,
            report=offer("report.html", html, shown=True),
            report_file=offer(f"tests-{file.year}.html", html),
        )

    return with_progress("Reading the year's logs", work, finished)


@pages.post("/logs")
def drop_logs() -> Answer:
    files = uploads("files", LOGS)
    with saving(folder().root):
        added = reports.file_logs(folder().root, request.args["month"], files)
    discard(files)
    text = f"Added {counted(added, 'file')}."
    if added < len(files):
        text += f" {counted(len(files) - added, 'file')} had been added before."
    return _back(text)


@pages.post("/log")
def sort_log() -> Answer:
    root, month = folder().root, parse_month(request.args["month"])
    log, station = folder().path(request.form["log"]), request.form.get("station", "").strip()
    if log not in reports.logs_of(root, month):
        abort(404)
    with saving(log):
        if "set_aside" in request.form:
            moved = reports.set_aside(root, log)
            return _back(f'{log.name} is left out. It is now in the folder "{moved.parent.name}".')
        if not station:
            raise InputError("type the station's call sign first.")
        reports.give_to_station(root, month, log, safe_name(station.replace("/", "-")))
    return _back(f"{log.name} is now read as the log of {station}.")


@pages.post("/roster")
def drop_roster() -> Answer:
    files = uploads("files", ROSTER)
    try:
        with saving(roster_file(folder().root) or folder().root):
            roster = reports.take_roster(the_plan(), folder().root, files[0])
    except EasplanError as error:
        return _back(f"The roster was not changed. {error}", "bad")
    finally:
        discard(files)
    return _back(f"The roster has {counted(len(roster.members), 'station')}.")


@pages.get("/roster.csv")
def blank_roster() -> Answer:
    return download("roster.csv", csv_bytes([["station", "area", "class", "zone", "address"]]))


@pages.route("/replies", methods=["GET", "POST"])
def replies() -> Answer:
    plan, root = the_plan(), folder().root
    page = about_month(plan, named_schedule(plan))
    month, sheet, problem = page["month"], reply_sheet(root), ""
    version = request.form.get("version") or version_of(sheet)
    if request.method == "GET":
        rows = reports.replies_to_type(plan, root, month)
    else:
        rows = [ReplyRow(*cells) for cells in typed_rows(_REPLY_FIELDS)]  # type: ignore[arg-type]
    if request.form.get("step") == "save":
        try:
            with saving(sheet, version):
                count = reports.save_replies(root, month, rows)
            return _back(f"Saved the replies of {counted(count, 'station')}.")
        except EasplanError as error:
            problem = str(error)
    else:
        rows += [ReplyRow("", month_text(month)) for _ in range(_SPARE_ROWS)]
    html = render_template(
        "web/chair/replies.html", **page, rows=rows, version=version, problem=problem
    )
    return html, 422 if problem else 200


def about_month(plan: Plan, file: ScheduleFile) -> dict[str, Any]:
    """The month that the address names, or else that of the latest test to have begun."""
    tests, now = read_schedule(plan, file.path, file.year).tests, folder().clock.now()
    months = sorted({test.month for test in tests})
    if not months:
        raise InputError('has no test. Add them under "The year".', file.path)
    latest = max((test.month for test in tests if test.earliest(plan) <= now), default=months[0])
    month = parse_month(request.args.get("month") or latest)
    area = plan.for_area(request.args.get("area", "")).area_name
    return about(plan, file) | {
        "month": month,
        "months": months,
        "area": area,
        "own_tests": [test.area for test in tests if test.month == month and test.area],
        "here": {"file": file.path.name, "month": month, "area": area or None},
    }


def _back(text: str, tone: Tone = "good") -> Answer:
    place: dict[str, Any] = {key: request.args.get(key) for key in ("file", "month", "area")}
    return done(url_for("chair.after.show", **place), text, tone)


def _report(followed: AreaFollowed) -> str:
    worded = [replace(one, findings=_worded(one.findings)) for one in followed.reports]
    return area_html(worded, _worded(followed.file_findings), own_templates())


def _worded(findings: Sequence[Finding]) -> list[Finding]:
    return [replace(one, message=plain(one.message)) for one in findings]
