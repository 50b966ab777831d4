"""The reasons not to send a test that can be known ahead, from the files and the logbook.

Readiness asks them days before a test, and ``sending/guards.py`` again as it is claimed.
"""

from collections.abc import Callable, Iterator
from datetime import date

from scheduler.logbook.records import Attempt
from scheduler.same.header import find_header
from scheduler.same.sendable import Sendable
from scheduler.schedule.model import ScheduledTest
from scheduler.station.schedules import Consent
from scheduler.times import HOUR, MINUTE
from scheduler.watch.commissioning import COMMISSIONING, proof, settings_for
from scheduler.watch.decisions import Order, Reason, Why
from scheduler.watch.met import month_met, rmt_in_question, struck_rwt, week_covered
from scheduler.watch.notes import WrongCode
from scheduler.watch.snapshot import Snapshot
from scheduler.words import listed

UNHEARD_GRACE = 2 * MINUTE  # after this, somebody may have walked to the encoder
HOW_TO_UNLOCK = 'When that is dealt with, run "easplan clear".'

Hold = Callable[[Snapshot, Order], Reason | None]
RowHold = Callable[[Snapshot, Order, ScheduledTest], Reason | None]


def hold_on(snapshot: Snapshot, order: Order) -> Reason | None:
    """The first reason why this order must not be carried out, its window and the air aside."""
    return next(filter(None, _ask_each(snapshot, order)), None)


def _ask_each(snapshot: Snapshot, order: Order) -> Iterator[Reason | None]:
    yield from (hold(snapshot, order) for hold in EVERY_ORDER)
    if order.purpose == "commission":
        return
    if order.test is Sendable.RWT:
        yield from (hold(snapshot, order) for hold in WEEKLY)
    elif (row := snapshot.schedule.test_in(order.slot)) is None:
        yield _ROW_GONE
    else:
        yield from (hold(snapshot, order, row) for hold in MONTHLY)
        if order.unattended:
            yield from (hold(snapshot, order, row) for hold in UNATTENDED_MONTHLY)
    yield from (hold(snapshot, order) for hold in ON_AIR)


def no_way_to_send(snapshot: Snapshot, order: Order) -> Reason | None:
    path, station = snapshot.site.path, snapshot.site.station
    if station.encoder is None:
        return Reason(Why.SETUP, f"{path} has no [encoder] table, so this station sends nothing.")
    if order.test is Sendable.RMT and (problem := station.encoder.why_no_rmt()):
        return Reason(Why.SETUP, f"{path}: {problem}")
    if order.purpose == "commission" and order.statewide:
        if not station.encoder.state_location_keys:
            return Reason(Why.SETUP, f"--statewide needs encoder.state_location_keys in {path}.")
    if order.purpose == "commission" and station.readback is None:
        return Reason(Why.SETUP, "Commissioning needs a [readback] table. Add one.")
    return None


def locked(snapshot: Snapshot, order: Order | None = None) -> Reason | None:
    if snapshot.lock is None:
        return None
    return Reason(Why.LOCKED, f"Sending is locked. {snapshot.lock.text} {HOW_TO_UNLOCK}")


def paused(snapshot: Snapshot, order: Order | None = None) -> Reason | None:
    if snapshot.pause is None:
        return None
    advice = 'To end the pause, run "easplan resume".'
    return Reason(Why.PAUSED, f"Sending is paused ({snapshot.pause.text}). {advice}")


def encoder_off_air(snapshot: Snapshot, order: Order | None = None) -> Reason | None:
    if snapshot.off_air is None or (order and order.purpose == "commission"):
        return None
    advice = 'When it is back in the air chain, run "easplan resume".'
    return Reason(Why.PAUSED, f"The encoder was taken off air for commissioning. {advice}")


def clock_in_doubt(snapshot: Snapshot, order: Order | None = None) -> Reason | None:
    return snapshot.clock_doubt


def no_rwt_required(snapshot: Snapshot, order: Order) -> Reason | None:
    if snapshot.site.owes_rwt:
        return None
    kind = snapshot.site.station.kind
    return Reason(Why.SETUP, f'A station of class "{kind}" sends no weekly test.')


def week_has_a_test(snapshot: Snapshot, order: Order) -> Reason | None:
    if order.unattended and (covered := week_covered(snapshot, date.fromisoformat(order.slot))):
        return Reason(Why.MET, covered)
    return None


def week_may_have_a_test(snapshot: Snapshot, order: Order) -> Reason | None:
    if order.unattended and (event := struck_rwt(snapshot, date.fromisoformat(order.slot))):
        text = f"The RWT of {snapshot.when(event.at)} was struck from the log, but may have aired."
        return Reason(Why.MAY_HAVE_AIRED, text)
    return None


_ROW_GONE = Reason(Why.ROW, "The schedule no longer has a test at this time.")


def row_changed(snapshot: Snapshot, order: Order, row: ScheduledTest) -> Reason | None:
    if row.cancelled or row.start != order.scheduled:
        return Reason(Why.ROW, snapshot.schedule.doubts.get(row.month, _ROW_GONE.text))
    return None


def row_is_anothers(snapshot: Snapshot, order: Order, row: ScheduledTest) -> Reason | None:
    ours = snapshot.site.station.rmt.originator
    if row.names(ours):
        return None
    if not order.unattended and (row.allows(ours) or not row.originator):
        return None
    if row.allows(ours):
        text = f'The schedule gives this test to "{row.originator}", so people must decide.'
        return Reason(Why.NOT_VERIFIED, text)
    return Reason(
        Why.ROW,
        f'The schedule gives this test to "{row.originator}", and rmt.originator is "{ours}". '
        "Have the chair amend the schedule, or correct the station file.",
    )


def row_in_doubt(snapshot: Snapshot, order: Order, row: ScheduledTest) -> Reason | None:
    if fault := snapshot.schedule.fault_of(snapshot.site, row):
        return Reason(Why.ROW, f"The schedule's row cannot be used. {fault}")
    return None


def month_has_a_test(snapshot: Snapshot, order: Order, row: ScheduledTest) -> Reason | None:
    """A person may send the scheduled test although another RMT aired earlier in the month."""
    since = None if order.unattended else row.earliest(snapshot.site.plan) - HOUR
    if met := month_met(snapshot, row, since):
        return Reason(Why.MET, met)
    return None


def went_out_live(snapshot: Snapshot, order: Order, row: ScheduledTest) -> Reason | None:
    if not any(one.went_live for one in _tries(snapshot, order)):
        return None
    cite = snapshot.site.plan.rmt.resend_cite
    text = f"A real alert's code came back for this month's test: no second attempt ({cite})."
    return Reason(Why.MAY_HAVE_AIRED, text)


def tried_already(snapshot: Snapshot, order: Order, row: ScheduledTest) -> Reason | None:
    """The claim would refuse these too. This says so ahead, and in words."""
    tries = _tries(snapshot, order)
    if any(one.purpose == "resend" and one.scheduled == order.scheduled for one in tries):
        return Reason(Why.MAY_HAVE_AIRED, "This test has been resent once already.")
    if not tries or order.purpose == "resend":
        return None
    return Reason(
        Why.MAY_HAVE_AIRED,
        f"This month's test may already have aired ({tries[-1].state} on "
        f"{snapshot.when(tries[-1].started)}). If you know that it did not, a person may run "
        '"easplan send rmt --resend".',
    )


def keys_name_other_counties(snapshot: Snapshot, order: Order, row: ScheduledTest) -> Reason | None:
    """Under a state plan, an area's test and a statewide one need different headers."""
    proved = _proof_for(snapshot, order)
    header = find_header(proved.header) if proved else None
    needed = row.locations(snapshot.site.plan)
    if header is None or set(header.locations) == set(needed):
        return None
    text = f"This test is for {listed(needed)}, and the keys give {listed(header.locations)}."
    if order.statewide:
        text += " Set encoder.state_location_keys to the keys for the whole state."
    else:
        text += " Set encoder.location_keys to the keys for your area."
    return Reason(Why.NOT_VERIFIED, text)


def not_unattended(snapshot: Snapshot, order: Order, row: ScheduledTest) -> Reason | None:
    if snapshot.site.station.rmt.mode == "unattended":
        return None
    return Reason(Why.SETUP, 'rmt.mode is not "unattended".')


def month_may_have_a_test(snapshot: Snapshot, order: Order, row: ScheduledTest) -> Reason | None:
    question = rmt_in_question(snapshot, row.month)
    return Reason(Why.MAY_HAVE_AIRED, question) if question else None


def row_was_guessed(snapshot: Snapshot, order: Order, row: ScheduledTest) -> Reason | None:
    if not row.inferred:
        return None
    plan, file = snapshot.site.station.plan, snapshot.schedule.files[row.month]
    return Reason(
        Why.ROW,
        f"easplan had to guess at this month's row: {row.inferred.rstrip('.')}. "
        f'Run "easplan check {_quoted(plan)} {_quoted(file)} -o clean.csv", read clean.csv, '
        "and list it under schedules.",
    )


def not_accepted(snapshot: Snapshot, order: Order, row: ScheduledTest) -> Reason | None:
    """What comes from the network arms nothing."""
    consent = snapshot.schedule.consent(row.month)
    if consent is Consent.GIVEN:
        return None
    sentences = ["Nobody has accepted its published time.", snapshot.schedule.caution(row.month)]
    in_time = snapshot.now < order.opens and not snapshot.left_to_a_person(order.test, order.slot)
    if consent is Consent.AWAITED and in_time:
        sentences.append('Run "easplan accept".')
    return Reason(Why.NOT_ACCEPTED, " ".join(filter(None, sentences)))


def not_commissioned(
    snapshot: Snapshot, order: Order | None = None, row: ScheduledTest | None = None
) -> Reason | None:
    if _proof_for(snapshot, order):
        return None
    text = 'The current encoder settings are not verified. Off air, run "easplan commission".'
    if _proof_for(snapshot, None):
        text = 'The statewide keys are not verified. Off air, run "easplan commission --statewide".'
    return Reason(Why.NOT_VERIFIED, text)


def command_gave_a_wrong_code(snapshot: Snapshot, order: Order) -> Reason | None:
    """A person may resend after a wrong test code; nobody may after a real alert's."""
    wrong = standing_wrong_code(snapshot, order.test)
    if wrong and (order.unattended or wrong.live):
        return Reason(Why.NOT_VERIFIED, wrong.text)
    return None


def commissioned_while_due(snapshot: Snapshot, order: Order) -> Reason | None:
    """The encoder was off air a moment ago, and nothing shows that it is back."""
    ends = (one.changed or one.started for one in snapshot.attempts_for(COMMISSIONING))
    if order.unattended and any(end >= order.opens for end in ends):
        text = "The encoder was off air for commissioning when the test was due."
        return Reason(Why.NOT_VERIFIED, text)
    return None


def handed_over(snapshot: Snapshot, order: Order) -> Reason | None:
    if order.unattended and snapshot.left_to_a_person(order.test, order.slot):
        return Reason(Why.HANDED_OVER, "easplan has already told a person to send this test.")
    return None


EVERY_ORDER: list[Hold] = [no_way_to_send, locked, paused, encoder_off_air, clock_in_doubt]
WEEKLY: list[Hold] = [no_rwt_required, week_has_a_test, week_may_have_a_test]
MONTHLY: list[RowHold] = [
    row_changed,
    row_is_anothers,
    row_in_doubt,
    month_has_a_test,
    went_out_live,
    tried_already,
    keys_name_other_counties,
]
UNATTENDED_MONTHLY: list[RowHold] = [
    not_unattended,
    month_may_have_a_test,
    row_was_guessed,
    not_commissioned,
    not_accepted,
]
ON_AIR: list[Hold] = [command_gave_a_wrong_code, commissioned_while_due, handed_over]


def station_hold(snapshot: Snapshot) -> Reason | None:
    """Why nothing at all may go on air."""
    return locked(snapshot) or paused(snapshot) or encoder_off_air(snapshot) or snapshot.clock_doubt


def late_after_a_gap(snapshot: Snapshot, order: Order) -> Reason | None:
    """Somebody may have sent the test at the encoder while we could not hear."""
    if not order.unattended or snapshot.now <= order.opens + UNHEARD_GRACE:
        return None
    heard_since = snapshot.listening.heard_since
    if heard_since and heard_since <= order.opens:
        return None
    text = "easplan has not heard the encoder without a break since the test was due."
    return Reason(Why.GAP, text)


def standing_wrong_code(snapshot: Snapshot, test: Sendable) -> WrongCode | None:
    """A wrong code that came back for this test, unless commissioning has since gone well."""
    proofs = (one for one in snapshot.attempts_for(COMMISSIONING) if one.state == "confirmed")
    proved = max((one.id for one in proofs if one.event == test.value), default=0)
    standing = [
        one for one in snapshot.wrong_codes if one.event == test.value and one.attempt_id > proved
    ]
    return max(standing, key=lambda one: one.live, default=None)


def _proof_for(snapshot: Snapshot, order: Order | None) -> Attempt | None:
    statewide = order is not None and order.statewide
    settings = settings_for(snapshot.site, snapshot.settings, statewide=statewide)
    return proof(settings, snapshot.attempts)


def _tries(snapshot: Snapshot, order: Order) -> list[Attempt]:
    return [one for one in snapshot.attempts_for(order.slot) if one.may_have_aired]


def _quoted(name: str) -> str:
    return f'"{name}"' if " " in name else name
