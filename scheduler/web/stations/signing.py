"""Signing every clean week at once."""

from datetime import date
from pathlib import Path

from flask import Blueprint, render_template, request, url_for

from scheduler.errors import InputError
from scheduler.jobs.each_station import EachStation
from scheduler.jobs.review import review_stations, sign_chosen_weeks
from scheduler.jobs.sign import Signing
from scheduler.web.answers import Answer, done
from scheduler.web.folder import folder
from scheduler.web.stations.files import (
    day_in,
    note_signer,
    the_cluster,
    the_period,
    typed_name,
    usual_name,
)
from scheduler.web.stations.wording import for_an_operator
from scheduler.web.work import with_progress
from scheduler.words import counted, listed

pages = Blueprint("signing", __name__, url_prefix="/sign")


@pages.get("/")
def show(problem: str = "") -> Answer:
    review = review_stations(the_cluster(), folder().clock, *the_period())
    note_signer(review.audit.audits)
    page = render_template(
        "web/stations/sign.html", review=review, name=usual_name(), problem=problem
    )
    return page, 422 if problem else 200


@pages.post("/")
def sign() -> Answer:
    cluster, clock = the_cluster(), folder().clock
    author, remark = typed_name(), request.form["remark"].strip()
    weeks: dict[Path, list[date]] = {}
    for ticked in request.form.getlist("week"):
        day, _, station = ticked.partition(" ")
        weeks.setdefault(folder().path(station), []).append(day_in(day))
    if not weeks:
        return show("Check at least one week.")
    if not author:
        return show("Type your name. It goes on each week's sheet.")
    if weeks.keys() - {site.path for site in cluster.sites}:
        raise InputError("A station changed after you opened this page, so nothing was signed.")
    home = url_for("stations.home")
    return with_progress(
        "Signing",
        lambda _: sign_chosen_weeks(cluster, clock, weeks, author, remark),
        lambda results: _signed(home, results),
    )


def _signed(home: str, results: EachStation[Signing]) -> Answer:
    count = sum(len(signing.signed) for _, signing in results.done)
    stations = listed(site.station.call_sign for site, signing in results.done if signing.signed)
    lines = []
    if count:
        lines.append(f"You signed {counted(count, 'week')} at {stations}.")
    left = [
        f"{site.station.call_sign}: {week.doubt} It was not signed."
        for site, signing in results.done
        for week in signing.doubtful
    ]
    left += [station.problem for station in results.broken]
    return done(home, for_an_operator("\n".join([*lines, *left])), "warn" if left else "good")
