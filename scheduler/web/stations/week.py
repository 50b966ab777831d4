"""One station's week: its evidence, and the reasons, entries and strikes that a person adds."""

from collections.abc import Callable
from typing import cast, get_args

from flask import Blueprint, abort, render_template, request, url_for

from scheduler.audit.finding import GapName
from scheduler.errors import EasplanError
from scheduler.inputs.dates import parse_instant, parse_month
from scheduler.jobs.entries import HandAction, add_event, add_remark
from scheduler.jobs.explain import Period
from scheduler.jobs.review_week import causes_in, explain_cause, place_of, review_week
from scheduler.jobs.sign import sign_weeks
from scheduler.jobs.strike import find_entry, find_struck_entry, restore_entry, strike_entry
from scheduler.logbook.records import Event, Note
from scheduler.logbook.strikes import remark_time
from scheduler.station.site import Site
from scheduler.times import WEEK, date_text
from scheduler.web.answers import Answer, done
from scheduler.web.folder import folder
from scheduler.web.stations.files import (
    address,
    day_in,
    note_signer,
    the_cluster,
    the_station,
    typed_name,
    usual_name,
)
from scheduler.web.stations.wording import for_an_operator
from scheduler.words import listed

pages = Blueprint("week", __name__)
pages.add_app_template_global(place_of)

_SIGN_AGAIN = " Review the week and sign it again."


@pages.get("/week/<day>")
def show(day: str) -> Answer:
    return _week_page(day)


@pages.post("/week/<day>")
def change(day: str) -> Answer:
    """The page's forms all come here, so that one that is refused comes back as it was typed."""
    changes: dict[str, Callable[[Site, str], Answer]] = {
        "explain": _explain_week,
        "sign": _sign,
        "event": _add_event,
        "remark": _add_remark,
    }
    make = changes.get(request.form["form"]) or abort(400)
    try:
        return make(the_station(the_cluster()), day)
    except EasplanError as error:
        return _week_page(day, str(error))


@pages.route("/month/<name>", methods=["GET", "POST"])
def month(name: str) -> Answer:
    cluster, problem = the_cluster(), ""
    site, period = the_station(cluster), Period.of_month(parse_month(name))
    if request.method == "POST":
        try:
            return _explain(site, period, url_for("stations.home"))
        except EasplanError as error:
            problem = for_an_operator(error)
    page = render_template(
        "web/stations/month.html",
        site=site,
        month=period.month,
        causes=causes_in(cluster, site, folder().clock, period),
        name=usual_name(),
        problem=problem,
    )
    return page, 422 if problem else 200


@pages.route("/strike/<entry>", methods=["GET", "POST"])
def strike(entry: str) -> Answer:
    site, clock = the_station(the_cluster()), folder().clock

    def strike_it(reason: str, author: str) -> str:
        struck = strike_entry(site, clock, entry, reason, author)
        return f"Entry {entry} is struck.{_SIGN_AGAIN if struck.signed_weeks else ''}"

    return _correct(site, entry, find_entry(site, clock, entry), "strike-entry.html", strike_it)


@pages.route("/restore/<entry>", methods=["GET", "POST"])
def restore(entry: str) -> Answer:
    site, clock = the_station(the_cluster()), folder().clock

    def restore_it(reason: str, author: str) -> str:
        restored = restore_entry(site, clock, entry, reason, author)
        text = f"Entry {entry} is restored.{_SIGN_AGAIN if restored.signed_weeks else ''}"
        if restored.import_again:
            text += f" Its whole import was struck too, so drop in {restored.import_again} again."
        return text

    found = find_struck_entry(site, clock, entry)
    return _correct(site, entry, found, "restore-entry.html", restore_it)


def _correct(
    site: Site, entry: str, found: Event | Note, template: str, do: Callable[[str, str], str]
) -> Answer:
    """``do`` takes a reason and a name, and says what it did."""
    event = found if isinstance(found, Event) else None
    at = found.at if isinstance(found, Event) else remark_time(found)
    back, problem = address("week.show", site, day=site.week_of(at)), ""
    if request.method == "POST":
        try:
            return done(back, do(request.form["reason"], typed_name()))
        except EasplanError as error:
            problem = for_an_operator(error)
    values = {"site": site, "entry": entry, "found": found, "event": event, "at": at, "back": back}
    page = render_template(f"web/stations/{template}", name=usual_name(), problem=problem, **values)
    return page, 422 if problem else 200


def _week_page(day: str, problem: str = "") -> Answer:
    cluster = the_cluster()
    site = the_station(cluster)
    review = review_week(cluster, site, folder().clock, day_in(day))
    note_signer([review.audit])
    week = review.sheet.week
    page = render_template(
        "web/stations/week.html",
        site=site,
        review=review,
        before=week.start - WEEK,
        after=week.start + WEEK if week.is_over else None,
        name=usual_name(),
        problem=for_an_operator(problem),
    )
    return page, 422 if problem else 200


def _explain_week(site: Site, day: str) -> Answer:
    """After the week's last gap, the grid has the next step."""
    period = Period(day_in(day), day_in(day))
    if "last" in request.form:
        return _explain(site, period, url_for("stations.home"))
    return _explain(site, period, address("week.show", site, day=day))


def _explain(site: Site, period: Period, onward: str) -> Answer:
    form, author = request.form, typed_name()
    also = set()
    for ticked in form.getlist("also"):
        week_or_month, _, station = ticked.partition(" ")
        also.add((folder().path(station), week_or_month))
    kind = GapName(form["rule"], form["source"] or None, form.get("subject", ""))
    logged = explain_cause(
        the_cluster(), site, folder().clock, period, kind, also, form["reason"], author
    )
    lines = [station.problem for station in logged.broken]
    if logged.done:
        stations = listed(one.station.call_sign for one, _ in logged.done)
        lines.insert(0, f"The reason is logged at {stations}.")
    return done(onward, for_an_operator("\n".join(lines)), "bad" if logged.broken else "good")


def _sign(site: Site, day: str) -> Answer:
    form = request.form
    signing = sign_weeks(
        site,
        folder().clock,
        [day_in(day)],
        typed_name(),
        form["remark"].strip(),
        anyway="anyway" in form,
        current_sources="current_sources" in form,
    )
    if signing.doubtful:
        return _week_page(day, f"{signing.doubtful[0].doubt} It was not signed.")
    week = date_text(signing.signed[0].start)
    return done(url_for("stations.home"), f"{site.station.call_sign}'s week of {week} is signed.")


def _add_event(site: Site, day: str) -> Answer:
    form, author = request.form, typed_name()
    if form["action"] not in get_args(HandAction):
        abort(400)
    event = add_event(
        site,
        folder().clock,
        parse_instant(f"{form['date']} {form['time']}", site.zone),
        cast(HandAction, form["action"]),
        form["event"],
        author,
        sender=form["sender"],
        locations=[form["locations"]],
        remark=form["remark"],
    )
    onward = address("week.show", site, day=site.week_of(event.at))
    return done(onward, f"It is logged as entry {event.id}, and marked as entered by you.")


def _add_remark(site: Site, day: str) -> Answer:
    form, author = request.form, typed_name()
    at = parse_instant(f"{form['date']} {form['time']}", site.zone)
    add_remark(site, folder().clock, at, form["remark"], author)
    return done(address("week.show", site, day=site.week_of(at)), "Your remark is logged.")
