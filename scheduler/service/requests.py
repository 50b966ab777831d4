"""A person's test goes through the service if one is running, since that has the ports."""

import secrets
from contextlib import closing
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from scheduler.errors import InputError, RefusedError
from scheduler.logbook.book import Logbook
from scheduler.logbook.records import Purpose
from scheduler.same.sendable import Sendable
from scheduler.sending.recovery import close_interrupted
from scheduler.service.exclusive import try_lock
from scheduler.service.passes import Report, Worker
from scheduler.watch.state import Stored

_PICK_UP = timedelta(seconds=15)  # a request that has waited longer is never carried out
_POLL_SECONDS = 0.1
_BUSY = 'nothing was sent. Another easplan is busy. See "easplan status".'
_NO_ANSWER = 'the service took the request, and has not answered. See "easplan status".'
_TO_BEGIN_SECONDS = 180  # the longest that the service waits for the air, and more


@dataclass(frozen=True)
class _Request:
    ticket: str
    test: Sendable
    purpose: Purpose
    asked: datetime
    posted: datetime
    statewide: bool = False


@dataclass(frozen=True)
class _Reply:
    ticket: str
    id: int | None = None  # the attempt's
    refusal: str = ""


_REQUEST, _REPLY = Stored("request", _Request), Stored("reply", _Reply)


def send_here_or_by_service(
    worker: Worker, test: Sendable, purpose: Purpose, asked: datetime, *, statewide: bool = False
) -> Report:
    book, clock = worker.book, worker.book.clock
    request = _Request(secrets.token_hex(8), test, purpose, asked, clock.now(), statewide)
    posted, deadline = False, clock.monotonic() + _PICK_UP.total_seconds()
    # A service whose disk is full cannot reply.
    reply_due = deadline + _TO_BEGIN_SECONDS + worker.site.station.longest_wait_seconds
    while True:
        with try_lock(worker.site.database) as ours:
            if (reply := _REPLY.read(book)) and reply.ticket == request.ticket:
                return _report_of(book, reply)
            done_waiting = ours or worker.stopping() or clock.monotonic() > deadline
            still_ours_to_send = done_waiting and (not posted or _withdraw(book, request))
            if still_ours_to_send and ours:
                with closing(worker):
                    return worker.send(test, purpose, asked, statewide=statewide)
            if still_ours_to_send:
                raise RefusedError(_BUSY)
            if ours:
                close_interrupted(book)
            if ours or worker.stopping() or clock.monotonic() > reply_due:
                raise RefusedError(_NO_ANSWER)
        if not posted:
            posted = _post(book, request)
        clock.sleep(_POLL_SECONDS)


def serve_request(worker: Worker) -> Report | None:
    """The service's side: carry out a waiting request, under all the usual guards."""
    book = worker.book
    request = _REQUEST.read(book)
    if request is None or not _withdraw(book, request):
        return None
    report = Report([], [])
    try:
        if not _is_fresh(book, request):
            raise RefusedError("nothing was sent. The service was busy; try again.")
        report = worker.send(
            request.test, request.purpose, request.asked, statewide=request.statewide
        )
        reply = _Reply(request.ticket, report.attempts[-1].id)
    except (RefusedError, InputError) as error:
        reply = _Reply(request.ticket, refusal=str(error))
    _REPLY.write(book, reply)
    return report


def _report_of(book: Logbook, reply: _Reply) -> Report:
    if reply.id is None:
        raise RefusedError(reply.refusal)
    return Report([one for one in book.attempts(last=20) if one.id == reply.id], [])


def _post(book: Logbook, request: _Request) -> bool:
    with book.transaction():
        waiting = _REQUEST.read(book)
        if waiting and _is_fresh(book, waiting):
            return False
        _REQUEST.write(book, replace(request, posted=book.clock.now()))
    return True


def _withdraw(book: Logbook, request: _Request) -> bool:
    """Take the request out of the logbook. Only one side can succeed."""
    with book.transaction():
        waiting = _REQUEST.read(book)
        if waiting is None or waiting.ticket != request.ticket:
            return False
        _REQUEST.write(book, None)
    return True


def _is_fresh(book: Logbook, request: _Request) -> bool:
    return abs(book.clock.now() - request.posted) <= _PICK_UP
