"""A header in plain English, as it opens an EAS message's text."""

from datetime import date, datetime, tzinfo

from scheduler.same.events import ORIGINATORS, event_name
from scheduler.same.header import Header
from scheduler.same.locations import location_name
from scheduler.times import MINUTE, clock_text, date_text, local_date


def opening_sentence(header: Header, issued: datetime, zone: tzinfo) -> str:
    originator = ORIGINATORS.get(header.originator, header.originator)
    event = event_name(header.event)
    article = "an" if event.upper().startswith(("A", "E", "I", "O", "U")) else "a"
    places = "; ".join(location_name(code) for code in header.locations)
    expires = issued + header.duration_minutes * MINUTE
    first_day, last_day = local_date(issued, zone), local_date(expires, zone)
    until = clock_text(expires, zone)
    if last_day != first_day:
        until += f" on {_without_weekday(last_day)}"
    return (
        f"{originator} has issued {article} {event} for {places}, "
        f"at {clock_text(issued, zone)} on {_without_weekday(first_day)}, "
        f"effective until {until}. Message from {header.sender}."
    )


def _without_weekday(day: date) -> str:
    _weekday, rest = date_text(day).split(" ", 1)
    return rest
