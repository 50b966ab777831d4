"""The intake folder and the weekly summary, as chores for ``run`` and ``tick``.

The importers and the audit are loaded only at a station that has an intake folder.
"""

from datetime import datetime

from scheduler.logbook.book import Logbook
from scheduler.service.chores import Chore
from scheduler.station.site import Site
from scheduler.times import MINUTE
from scheduler.watch.decisions import Message
from scheduler.watch.snapshot import Snapshot

_EVERY = MINUTE / 2
_CLEAR_OF_A_TEST = 3 * MINUTE  # a large import holds the logbook, which a test's claim needs


def _is_due(snapshot: Snapshot, last: datetime | None) -> bool:
    if snapshot.site.station.logs.intake is None or _test_is_near(snapshot):
        return False
    is_service = snapshot.last_pass is not None and snapshot.last_pass.listening
    return last is None or not is_service or snapshot.now - last >= _EVERY


def _test_is_near(snapshot: Snapshot) -> bool:
    if snapshot.site.station.encoder is None:
        return False
    instants = [*(draw.at for draw in snapshot.draws), *(test.start for test in snapshot.tests)]
    return any(abs(instant - snapshot.now) < _CLEAR_OF_A_TEST for instant in instants)


def _import_intake(site: Site, book: Logbook) -> list[Message]:
    from scheduler.jobs.intake_messages import import_intake

    return import_intake(site, book)


def _send_summary(site: Site, book: Logbook) -> list[Message]:
    from scheduler.jobs.intake_messages import send_summary

    return send_summary(site, book)


INTAKE_CHORES = [
    Chore("import the intake folder", _is_due, _import_intake),
    Chore("write the weekly summary", _is_due, _send_summary),
]
