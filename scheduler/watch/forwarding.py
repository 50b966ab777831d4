"""Warns a station that has received an RMT while there is still time to forward it. No I/O."""

from collections.abc import Iterator
from datetime import timedelta

from scheduler.logbook.messages import relay_of
from scheduler.logbook.records import EXPIRED
from scheduler.times import DAY, MINUTE, clock_text, month_of
from scheduler.watch.decisions import Decision, Message, Wake
from scheduler.watch.met import rmts_of
from scheduler.watch.snapshot import Snapshot

_WARNING = 15 * MINUTE


def forwarding_decisions(snapshot: Snapshot) -> Iterator[Decision]:
    site, now = snapshot.site, snapshot.now
    if not (site.forwards and site.station.readback):
        return
    for month in {month_of(instant, site.plan.zone) for instant in (now - DAY, now)}:
        heard, aired = relay_of(rmts_of(snapshot, month), site.station.sender)
        if aired or not heard or heard.origin or EXPIRED in heard.flags:
            continue
        deadline = heard.at + site.plan.rmt.forwarding
        expiry = (heard.issued or heard.at) + (heard.duration_minutes or 0) * MINUTE
        warning = max(min(deadline, expiry) - _WARNING, heard.at + 2 * MINUTE)
        yield from (Wake(warning), Wake(deadline + timedelta(seconds=1)))
        received = f"It came from {heard.sender} on {snapshot.when(heard.at)}."
        if deadline < now < deadline + DAY:
            body = f'{received} Log the reason with "easplan log explain".'
            title = "The RMT was not forwarded in time"
            yield Message("alarm", f"relay-late:{heard.at}", title, body)
        elif warning <= now <= deadline:
            body = f"{received} Its header expires at {clock_text(expiry, site.zone)}."
            title = f"Forward the RMT by {clock_text(deadline, site.zone)}"
            yield Message("condition", f"relay-due:{heard.at}", title, body)
