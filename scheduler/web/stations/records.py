"""The inspector's report, backups, and equipment that is out of service."""

from pathlib import Path

from flask import Blueprint, render_template, request

from scheduler.errors import EasplanError
from scheduler.inputs.dates import check_range, parse_instant
from scheduler.jobs.each_station import EachStation, at_each_station
from scheduler.jobs.entries import end_outage, open_outage, start_outage
from scheduler.jobs.inspector import InspectorReport, inspector_report
from scheduler.jobs.records import back_up_among_others
from scheduler.station.cluster import Cluster
from scheduler.station.site import Site
from scheduler.times import date_text, local_date
from scheduler.web.answers import Answer, done, offer
from scheduler.web.folder import folder
from scheduler.web.stations.files import (
    address,
    day_in,
    the_cluster,
    the_station,
    typed_name,
    usual_name,
)
from scheduler.web.stations.wording import for_an_operator
from scheduler.web.work import Progress, with_progress

pages = Blueprint("records", __name__)

BACKUPS = "backups"


@pages.get("/inspector")
def inspector(problem: str = "") -> Answer:
    page = render_template("web/stations/inspector.html", cluster=the_cluster(), problem=problem)
    return page, 422 if problem else 200


@pages.post("/inspector")
def make_reports() -> Answer:
    cluster, clock, form = the_cluster(), folder().clock, request.form
    if form["whose"]:
        cluster = Cluster([the_station(cluster, form["whose"])], [])
    try:
        first = day_in(form["first"]) if form["first"] else None
        last = day_in(form["last"]) if form["last"] else None
        if first and last:
            check_range(first, last)
    except EasplanError as error:
        return inspector(for_an_operator(error))

    def work(progress: Progress) -> EachStation[InspectorReport]:
        def report(site: Site) -> InspectorReport:
            progress(cluster.sites.index(site) / len(cluster.sites))
            return inspector_report(site, clock, first, last)

        return at_each_station(cluster, report)

    return with_progress("Writing the reports", work, _show_reports)


@pages.post("/backup")
def back_up() -> Answer:
    cluster, clock, target = the_cluster(), folder().clock, folder().path(BACKUPS)

    def show(copies: EachStation[Path]) -> Answer:
        return render_template("web/stations/backups.html", copies=copies)

    return with_progress(
        "Copying the logbooks",
        lambda _: at_each_station(cluster, lambda site: back_up_among_others(site, clock, target)),
        show,
    )


@pages.route("/outage", methods=["GET", "POST"])
def outage() -> Answer:
    site, problem = the_station(the_cluster()), ""
    if request.method == "POST":
        try:
            return done(address("records.outage", site), _log_outage(site))
        except EasplanError as error:
            problem = for_an_operator(error)
    page = render_template(
        "web/stations/outage.html",
        site=site,
        since=open_outage(site, folder().clock),
        name=usual_name(),
        problem=problem,
    )
    return page, 422 if problem else 200


def _show_reports(reports: EachStation[InspectorReport]) -> Answer:
    made = [(site, one, offer(one.file_name, one.content)) for site, one in reports.done]
    return render_template("web/stations/reports.html", made=made, broken=reports.broken)


def _log_outage(site: Site) -> str:
    form, clock, author = request.form, folder().clock, typed_name()
    at = parse_instant(f"{form['date']} {form['time']}", site.zone)
    if form["form"] == "back":
        end_outage(site, clock, at, author, form["reason"].strip())
        return "The equipment is logged as back in service."
    due = local_date(start_outage(site, clock, at, form["reason"], author), site.zone)
    return f"The outage is logged. The equipment must be back by {date_text(due)}."
