"""Why no test airs twice. This file is the whole proof.

1. ``send_once`` is the only code that calls a driver's ``send``. A test holds that.
2. It calls it once, and only after its claims are committed to the logbook.
3. A claim is a row whose primary key is (event, slot, kind), so SQLite gives it to one attempt.
4. Every send of an RMT needs its month's "first" claim or, if a person asked for a resend, the one
   "resend" claim. A weekly test that easplan sends by itself needs its week's "first".
5. What easplan sends by itself also needs the "by-itself" claim. ``hand_over`` takes that one away
   before any person is told to send the test.
6. Claims are given back only when it is certain that no byte left. SQLite refuses otherwise.
"""

from collections.abc import Callable

from scheduler.encoders.driver import Driver
from scheduler.encoders.port import NothingSentError, PortError, TurnedAwayError
from scheduler.errors import RefusedError
from scheduler.logbook.book import Logbook
from scheduler.logbook.records import Attempt, Cause, Claim, Note, State
from scheduler.watch.decisions import HandOver, Order
from scheduler.watch.state import IN_FLIGHT, InFlight

# An attempt's life. Nothing leads back to "sending", or from "may have aired" to "did not".
NEXT_STATE: dict[tuple[State | None, Cause], State] = {
    (None, Cause.NOTHING_LEFT): "failed",
    (None, Cause.TOO_LATE): "missed",
    (None, Cause.HELD_BACK): "skipped",
    (None, Cause.HANDED_OVER): "skipped",
    (None, Cause.CLAIMED): "sending",
    ("sending", Cause.NOTHING_LEFT): "failed",
    ("sending", Cause.TOO_LATE): "missed",
    ("sending", Cause.TURNED_AWAY): "failed",  # bytes left, so its claims are kept
    ("sending", Cause.WRITTEN): "sending",
    ("sending", Cause.MATCHING_HEADER): "confirmed",
    ("sending", Cause.OTHER_HEADER): "mismatch",
    ("sending", Cause.NO_HEADER): "unconfirmed",
    ("sending", Cause.NO_READBACK): "unconfirmed",
    ("sending", Cause.INTERRUPTED): "unconfirmed",
    ("mismatch", Cause.TRUE_ALERT): "unconfirmed",
}
_NO_BYTE_LEFT = (Cause.NOTHING_LEFT, Cause.TOO_LATE)


def claims_for(order: Order) -> tuple[list[Claim], list[Claim]]:
    """The claims that the order must get, and those that it also takes if they are free."""
    event = order.test.value
    first = Claim(event, order.slot, "first")
    this_request = Claim(event, order.opens.isoformat(), "request")
    if order.purpose == "scheduled":
        return [first, Claim(event, order.slot, "by-itself")], []
    if order.purpose == "commission":  # off air
        return [this_request], []
    if order.scheduled is None:  # a person may send as many weekly tests as they ask for
        return [this_request], [first]
    if order.purpose == "resend":
        return [Claim(event, f"{order.slot} {int(order.scheduled.timestamp())}", "resend")], [first]
    return [first], []


def send_once(
    book: Logbook,
    driver: Driver,
    order: Order,
    settings: str,
    ask_guards: Callable[[], None],
    look_again: Callable[[], None],
) -> Attempt:
    """Claim the test and write its command. With no claim it raises ``RefusedError``.

    ``ask_guards`` raises that too, while no other process can change the logbook. The commit takes
    time, so ``look_again`` raises ``NothingSentError`` if a message has begun meanwhile.
    """
    assert not book.database.in_transaction, "the claim must be on disk before the first byte"
    with book.transaction():
        ask_guards()
        attempt = _claim(book, order, settings)
        IN_FLIGHT.write(book, InFlight(driver.is_sequence(order.test), driver.holds_relay))
    try:
        look_again()
        if not order.opens <= book.clock.now() <= order.closes:
            return step(book, attempt, Cause.TOO_LATE, "The time for it has passed.")
        driver.send(order.test)
    except NothingSentError as error:
        return step(book, attempt, Cause.NOTHING_LEFT, f"Nothing was sent: {error}.")
    except TurnedAwayError as error:
        return step(book, attempt, Cause.TURNED_AWAY, f"The command was not taken: {error}.")
    except PortError as error:
        detail = f"The command may or may not have been taken: {error}."
        return cut_off(book, attempt, Cause.NO_HEADER, detail)
    return step(book, attempt, Cause.WRITTEN, "The command was written.")


def hand_over(book: Logbook, decision: HandOver) -> None:
    """It belongs to no attempt, so it can never be given back."""
    book.add_claim(Claim(decision.test.value, decision.slot, "by-itself"), None)


def log_unsent(book: Logbook, order: Order, settings: str, cause: Cause, detail: str) -> Attempt:
    """Log a test that never got as far as a claim."""
    return book.add_attempt(_new_attempt(book, order, settings, cause, detail))


def step(book: Logbook, attempt: Attempt, cause: Cause, detail: str, header: str = "") -> Attempt:
    with book.transaction():
        if attempt.state == "sending":
            IN_FLIGHT.write(book, InFlight() if cause is Cause.WRITTEN else None)
        attempt = book.add_step(attempt, NEXT_STATE[attempt.state, cause], detail, header, cause)
        if cause in _NO_BYTE_LEFT:
            book.give_back_claims(attempt)
    return attempt


def cut_off(book: Logbook, attempt: Attempt, cause: Cause, detail: str) -> Attempt:
    """End an attempt whose command may be half written.

    No way is known to cancel half a sequence, and the next frames could complete it wrongly.
    """
    with book.transaction():
        hazards = IN_FLIGHT.read(book) or InFlight()
        attempt = step(book, attempt, cause, detail)
        if hazards.sequence:
            text = "A command was cut off part way. Cancel it at the encoder's front panel."
            book.add_note(Note("lock", text=text))
        if hazards.relay:
            IN_FLIGHT.write(book, InFlight(relay=True))
    return attempt


def _claim(book: Logbook, order: Order, settings: str) -> Attempt:
    needed, if_free = claims_for(order)
    _refuse_if_taken(book, needed)
    claimed = _new_attempt(book, order, settings, Cause.CLAIMED, "")
    return book.add_attempt(claimed, needed, if_free)


def _refuse_if_taken(book: Logbook, needed: list[Claim]) -> None:
    """Only for the wording. Without it, SQLite refuses the same claims in its own words."""
    taken = book.claims(claim.slot for claim in needed)
    if any(claim in taken for claim in needed):
        raise RefusedError("nothing was sent. This test has been sent, or was left to a person.")


def _new_attempt(book: Logbook, order: Order, settings: str, cause: Cause, detail: str) -> Attempt:
    return Attempt(
        event=order.test.value,
        purpose=order.purpose,
        slot=order.slot,
        scheduled=order.scheduled,
        started=book.clock.now(),
        state=NEXT_STATE[None, cause],
        detail=detail,
        settings=settings,
        cause=cause,
    )
