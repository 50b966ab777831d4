"""The chief operator's pages: one module for each step. ``files`` finds what they work on."""

from typing import Any

from flask import Blueprint, render_template, request

from scheduler.jobs.review import Review, review_stations, today_at
from scheduler.times import WEEK
from scheduler.web.answers import Answer
from scheduler.web.folder import folder
from scheduler.web.stations import logs, questions, records, setup, signing, sources, week
from scheduler.web.stations.files import PERIODS, name_of, note_signer, the_cluster, the_period
from scheduler.web.stations.wording import for_an_operator
from scheduler.web.work import with_progress

pages = Blueprint("stations", __name__, url_prefix="/stations")
pages.add_app_template_filter(for_an_operator, "worded")
pages.add_app_template_filter(name_of, "station_file")

for step in (setup, sources, logs, questions, week, signing, records):
    pages.register_blueprint(step.pages)


@pages.get("/")
def home() -> Answer:
    cluster, clock = the_cluster(), folder().clock
    if not cluster.sites and not cluster.broken:
        return render_template("web/stations/welcome.html")
    weeks, until = the_period()

    def show(review: Review) -> Answer:
        note_signer(review.audit.audits)
        later = review.last + weeks * WEEK
        return render_template(
            "web/stations/home.html",
            review=review,
            grid=review.audit.grid(),
            waiting=questions.waiting_logs(),
            periods=PERIODS,
            weeks=weeks,
            until=until,
            earlier=review.first - WEEK,
            later=later if later < today_at(cluster, clock) else None,
        )

    if weeks == min(PERIODS):
        return show(review_stations(cluster, clock, weeks, until))
    return with_progress(
        "Checking the weeks", lambda _: review_stations(cluster, clock, weeks, until), show
    )


@pages.url_defaults
def _keep_the_period(endpoint: str, values: dict[str, Any]) -> None:
    """Whoever went back to an earlier month returns to it from every other page."""
    for name in ("weeks", "until"):
        if name in request.args:
            values.setdefault(name, request.args[name])
