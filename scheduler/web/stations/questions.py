"""What came of an import, and the questions that some logs raise.

A log that waits for an answer is kept in memory until the pages stop.
"""

import secrets
from dataclasses import replace
from typing import NamedTuple

from flask import Blueprint, current_app, redirect, render_template, request, url_for

from scheduler.errors import InputError
from scheduler.jobs.dropped_logs import (
    Answers,
    Dropped,
    Waiting,
    import_answered,
    said_to_be_of,
    set_sender_id,
)
from scheduler.jobs.review import today_at
from scheduler.logbook.importers import questions
from scheduler.logbook.importers.columns import COLUMNS
from scheduler.times import WEEK, local_date
from scheduler.web.answers import Answer, done
from scheduler.web.folder import folder, saving
from scheduler.web.stations.files import PERIODS, the_cluster, the_station
from scheduler.web.work import Progress, with_progress
from scheduler.words import counted, listed

pages = Blueprint("questions", __name__, url_prefix="/question")

_WAITING = "easplan.waiting"
_WHOSE = (questions.WhoseLogError, questions.WhichStationError)
_ASKS = {
    questions.WhoseLogError: "whose",
    questions.WhichStationError: "whose",
    questions.WhichSenderError: "sender",
    questions.WhichColumnsError: "columns",
    questions.BadRecordsError: "records",
}


class _View(NamedTuple):
    weeks: int | None
    until: str | None


def waiting_logs() -> dict[str, Waiting]:
    """By ticket."""
    waiting: dict[str, Waiting] = current_app.extensions.setdefault(_WAITING, {})
    return waiting


def keep_waiting(dropped: Dropped) -> Dropped:
    """These are asked about first, so that a log's second question follows its first.

    A log that is dropped twice is asked about once.
    """
    logs = [one.log for one in dropped.waiting]
    new = {secrets.token_hex(6): one for one in dropped.waiting}
    old = {ticket: one for ticket, one in waiting_logs().items() if one.log not in logs}
    current_app.extensions[_WAITING] = new | old
    return dropped


def show_dropped(dropped: Dropped, lead: str = "") -> Answer:
    """Straight to the weeks, or to the first question, unless there is something to read."""
    weeks = url_for("stations.home", **_weeks_that_show(dropped)._asdict())
    remarks = any(one.remarks or one.passed_over or one.outages for one in dropped.imported)
    if dropped.refused or remarks:
        return render_template(
            "web/stations/dropped.html", dropped=dropped, waiting=waiting_logs(), onward=weeks
        )
    onward = url_for("stations.questions.ask") if waiting_logs() else weeks
    text = f"{lead} {_imported_text(dropped)}".strip()
    return done(onward, text) if text else redirect(onward, 303)


def ask_again_whose(lead: str) -> Answer:
    """A station that was just added may be the one that some logs were waiting for."""
    again = {
        ticket: replace(waiting.answers, station=None)
        for ticket, waiting in list(waiting_logs().items())
        if isinstance(waiting.question, _WHOSE)
    }
    return _import_again(again, lead)


@pages.get("/")
def ask() -> Answer:
    if not waiting_logs():
        return redirect(url_for("stations.home"))
    ticket = next(iter(waiting_logs()))
    return _question(ticket)


@pages.post("/<ticket>")
def answer(ticket: str) -> Answer:
    waiting = waiting_logs().get(ticket)
    if waiting is None:
        raise InputError("That log is no longer waiting here. If it is missing, drop it in again.")
    if "leave" in request.form:
        waiting_logs().pop(ticket, None)
        onward = url_for(".ask" if waiting_logs() else "stations.home")
        return done(onward, f"{waiting.log.name} was left out.", "warn")
    try:
        answers = _typed_answers(waiting)
    except InputError as error:
        return _question(ticket, str(error))
    return _import_again({ticket: answers})


def _question(ticket: str, problem: str = "") -> Answer:
    waiting = waiting_logs()[ticket]
    page = render_template(
        "web/stations/question.html",
        ticket=ticket,
        waiting=waiting,
        asks=_ASKS[type(waiting.question)],
        left=len(waiting_logs()),
        sites=the_cluster().sites,
        problem=problem,
    )
    return page, 422 if problem else 200


def _typed_answers(waiting: Waiting) -> Answers:
    form, answers, question = request.form, waiting.answers, waiting.question
    if isinstance(question, questions.BadRecordsError):
        return replace(answers, options=replace(answers.options, skip_unreadable=True))
    if isinstance(question, questions.WhichColumnsError):
        columns = {name: form[name] for name in COLUMNS if form.get(name)}
        if len(set(columns.values())) < len(columns):
            raise InputError("One column is chosen twice. Choose each for one thing only.")
        options = replace(answers.options, columns=columns)
        return replace(answers, options=options, remember_columns="remember" in form)
    if not form.get("whose"):
        raise InputError("Choose a station.")
    site = the_station(the_cluster(), form["whose"])
    if isinstance(question, questions.WhichSenderError):
        if form.get("sender_id") not in question.sender_ids:
            raise InputError("Choose the station's own sender ID.")
        with saving(site.path):
            set_sender_id(site, form["sender_id"])
        return replace(answers, station=site.path)
    return said_to_be_of(waiting, site, remember="remember" in form)


def _import_again(answers: dict[str, Answers], lead: str = "") -> Answer:
    cluster, clock = the_cluster(), folder().clock
    logs = [(waiting_logs()[ticket].log, given) for ticket, given in answers.items()]

    def work(progress: Progress) -> Dropped:
        dropped = import_answered(cluster, clock, logs, progress)
        for ticket in answers:
            waiting_logs().pop(ticket, None)
        return keep_waiting(dropped)

    return with_progress("Reading the logs", work, lambda dropped: show_dropped(dropped, lead))


def _imported_text(dropped: Dropped) -> str:
    if not dropped.imported:
        return ""
    stations = listed(sorted({one.site.station.call_sign for one in dropped.imported}))
    text = f"Read {counted(len(dropped.imported), 'log')} for {stations}."
    added = sum(one.added for one in dropped.imported)
    if added:
        return f"{text} Logged {counted(added, 'new event')}."
    return f"{text} No event was new."


def _weeks_that_show(dropped: Dropped) -> _View:
    """The shortest period that reaches back to what came in."""
    spans = [(one.covers, one.site.zone) for one in dropped.imported if one.covers]
    if not spans:
        return _View(None, None)
    first = min(local_date(span.start, zone) for span, zone in spans)
    last = max(local_date(span.end, zone) for span, zone in spans)
    today = today_at(the_cluster(), folder().clock)
    for weeks in PERIODS:
        if today - (weeks - 1) * WEEK <= first:
            return _View(None if weeks == min(PERIODS) else weeks, None)
    return _View(max(PERIODS), last.isoformat() if last < today else None)
