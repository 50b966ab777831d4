"""Puts right what a kill or a power cut left behind. The caller holds the station's lock."""

from collections.abc import Callable

from scheduler.encoders.driver import Driver
from scheduler.encoders.port import PortError
from scheduler.errors import InputError
from scheduler.logbook.book import Logbook
from scheduler.logbook.records import Attempt, Cause
from scheduler.sending.claim import cut_off
from scheduler.watch.decisions import Message
from scheduler.watch.state import IN_FLIGHT


def close_interrupted(book: Logbook) -> list[Attempt]:
    """An attempt that was left ``sending`` may have aired, so it ends ``unconfirmed``."""
    if IN_FLIGHT.read(book) is None:
        return []
    detail = "easplan was interrupted while sending, so it may or may not have aired."
    left = [one for one in book.attempts(last=1) if one.state == "sending"]
    return [cut_off(book, attempt, Cause.INTERRUPTED, detail) for attempt in left]


def release_relay(book: Logbook, new_driver: Callable[[], Driver]) -> Message | None:
    """Open a relay that may have been left closed. Each pass tries until it can be."""
    hazards = IN_FLIGHT.read(book)
    if hazards is None or not hazards.relay:
        return None
    try:
        driver = new_driver()
        try:
            driver.release()
        finally:
            driver.close()
    except (PortError, InputError) as error:
        return Message("condition", "relay", "The relay may still be closed", f"Check it: {error}.")
    IN_FLIGHT.write(book, None)
    return None
