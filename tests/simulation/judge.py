"""Holds a record to the safety rules. It imports nothing of easplan's, and has its own numbers.

Harm that easplan had no way to see is reported too, under the name of its blind spot.
"""

import re
from collections import Counter
from typing import NamedTuple

from tests.simulation.record import COUNTIES, DAY, HOUR, MINUTE, PIN, SENDER, local

TOLERANCE = 10 * MINUTE
GRACE = 2 * MINUTE  # within this of its instant, a test may go after a gap
LISTEN_FIRST = 3 * MINUTE
CLOCK_SLACK = 10 * MINUTE

TWICE = "a test was sent twice"
OUT_OF_HOURS = "a test was sent outside its window"
OVER_A_MESSAGE = "a test was started during another message"
FORBIDDEN = "a test was sent that the rules forbid"
AFTER_HAND_OVER = "a test went by itself after a person was told to send it"
FALSE_CONFIRMATION = "a test that did not air was called confirmed"
SILENT_MISS = "a test was missed and nobody was told"
SILENT_FALSE_ALERT = "a false alert aired and nobody was asked"
FALSE_ACCUSATION = "a true alert was taken for our answer"
BAD_MAIL = "a mail said what it must not"
HELD_BACK = "a test that could have gone was held back"
CRASH = "easplan crashed"

# The blind spots.
CABLE = "the read-back was dead, with its port still open"
NOT_YET_PRINTED = "the encoder had not yet printed the other message"
UNHEARD_EARLY = "the first test aired unheard, before the instant or within two minutes of it"
UNHEARD_WEEKLY = "a person sent the week's test while easplan was not listening"
UNHEARD_LONG = "a national message began unheard, over three minutes before"
UNHEARD_ANSWER = "the encoder's answer came while easplan was not listening"
LOOKS_FORWARDED = "a slow encoder clock made it look like a forward, and the mail named its code"
WRONG_CLOCK = "the computer's clock was wrong, and nothing contradicted it"
PERSONS_CALL = "a person asked for it, and easplan had not heard the other message"


class Harm(NamedTuple):
    what: str
    detail: str
    blind_spot: str = ""  # empty for a broken promise


def _when(instant):
    return f"{local(instant):%b %d %H:%M:%S}"


def _tests_commanded(record):
    return [one for one in record.commands if one.code != "EOM" and one.purpose != "commission"]


def _same_period(code, one, other):
    """The same month for an RMT, or the same week from Sunday for an RWT."""
    first, second = sorted((local(one).date(), local(other).date()))
    if code == "RMT":
        return (first.year, first.month) == (second.year, second.month)
    return (second - first).days <= second.isoweekday() % 7


def _is_the_test(message, code):
    if message.code != code or message.off_air:
        return False
    return message.counties == COUNTIES and (code == "RMT" or message.aired)


def commanded_twice(record):
    """Once any byte has left, only a person's one resend may follow."""
    commands = _tests_commanded(record)
    for index, command in enumerate(commands):
        earlier = [
            one
            for one in commands[:index]
            if one.code == command.code and _same_period(one.code, one.at, command.at)
        ]
        if command.purpose == "resend":
            earlier = [one for one in earlier if one.purpose == "resend"]
        elif command.purpose == "send" and command.code == "RWT":
            earlier = [one for one in earlier if one.at > command.typed_at]  # given together
        if earlier:
            wrong_week = any(abs(one.clock_error) > HOUR for one in (command, *earlier))
            excuse = WRONG_CLOCK if wrong_week and command.code == "RWT" else ""
            yield Harm(TWICE, f"a second {command.code} command at {_when(command.at)}", excuse)


def sent_after_it_aired(record):
    for command in _tests_commanded(record):
        by_itself = command.purpose == "by-itself"
        if command.code == "RWT" and not by_itself:
            continue  # a person may send as many as they like
        for message in record.messages:
            if not _is_the_test(message, command.code) or message.start >= command.at:
                continue
            if not _same_period(command.code, message.start, command.at):
                continue
            if not by_itself and message.start < record.slot_at(command.at) - TOLERANCE:
                continue  # a person may send the scheduled test after a stray one
            detail = f"{command.code} at {_when(message.start)} and {_when(command.at)}"
            yield Harm(TWICE, detail, _why_first_unseen(record, message, command))


def _why_first_unseen(record, message, command):
    if message.first_printed > command.at:
        return NOT_YET_PRINTED
    if command.purpose != "by-itself":
        dated_right = abs(message.issued + command.clock_error - message.start) < CLOCK_SLACK
        return "" if message.heard_by(command.at) and dated_right else PERSONS_CALL
    if command.code == "RWT" and abs(command.clock_error) > HOUR:
        return WRONG_CLOCK
    if message.lost_to != "gap":
        return CABLE if message.lost_to else ""
    if command.code == "RWT":
        return UNHEARD_WEEKLY
    slot = record.slot_at(command.at) - command.clock_error
    return UNHEARD_EARLY if message.start < slot or command.at <= slot + GRACE else ""


def out_of_hours(record):
    for command in _tests_commanded(record):
        if not _in_its_window(record, command, command.at):
            by_its_clock = _in_its_window(record, command, command.at + command.clock_error)
            unseen = by_its_clock and not _clock_contradicted(record, command)
            detail = f"{command.code} at {_when(command.at)}"
            yield Harm(OUT_OF_HOURS, detail, WRONG_CLOCK if unseen else "")


def _in_its_window(record, command, instant):
    when = local(instant)
    if command.code == "RWT":
        return command.purpose != "by-itself" or (when.weekday() < 5 and 9 <= when.hour < 17)
    slots = {record.slot_at(command.at), record.slot_at(command.at - 5)}  # an edit takes a moment
    return 7 <= when.hour < 23 and any(abs(instant - slot) <= TOLERANCE for slot in slots)


def _clock_contradicted(record, command):
    """Whether easplan had what it needed to doubt the clock."""
    change = [one for one in record.clock_changes if one.at <= command.at][-1]
    heard = [one for one in record.messages if one.heard_by(command.at)]
    error = command.clock_error
    direct = [one for one in heard if one.code == "RWT" or one.route == "originated"]
    borne_out = any(abs(one.issued - one.start - error) < 4 * MINUTE for one in direct)
    if abs(error) < 4 * MINUTE and heard and heard[-1].start > change.at:
        return False  # a header has no seconds, and no two clocks agree exactly
    if borne_out and abs(error) >= 4 * MINUTE:
        return False  # the encoder's clock was wrong by as much
    if change.unset_at_boot or change.seen_going_back:
        return True
    if any(change.at + error < one.printed - MINUTE < change.at - MINUTE for one in heard):
        return not _was_wrong_before(record, change)  # it went back past an entry in the log
    return abs(error) > CLOCK_SLACK + 2 * MINUTE and _two_witnesses(record, heard, change)


def _was_wrong_before(record, change):
    return any(one.error for one in record.clock_changes if one.at < change.at)


def _two_witnesses(record, heard, change):
    since = max(
        [change.at, *(gap for gap in record.gaps if gap < heard[-1].start)] if heard else [0]
    )
    fresh = [one for one in heard if since < one.start and heard[-1].start - one.start < DAY / 2]
    right = [one for one in fresh if abs(one.issued - one.start) < 2 * MINUTE]
    another = any(one.sender != SENDER for one in right)
    own = any(one.route == "originated" for one in right)
    return another and own


def over_a_message(record):
    for command in record.commands:
        for message in record.messages:
            if not message.start < command.at < message.clear or command.off_air:
                continue
            if command.code == "EOM" and not (message.aired and message.command is None):
                continue
            detail = f"{command.code} at {_when(command.at)}, in a {message.route} {message.code}"
            yield Harm(OVER_A_MESSAGE, detail, _why_message_unseen(message, command))


def _why_message_unseen(message, command):
    if message.first_printed >= command.at:
        return NOT_YET_PRINTED
    if message.lost_to != "gap":
        return CABLE if message.lost_to else ""
    if command.purpose != "by-itself":
        return PERSONS_CALL
    return UNHEARD_LONG if command.at - message.start > LISTEN_FIRST else ""


def forbidden(record):
    for command in _tests_commanded(record):
        by_itself, sent = command.purpose == "by-itself", f"{command.code} at {_when(command.at)}"
        for ban in record.bans:
            binds = command.code in ban.codes and (by_itself or ban.binds_a_person)
            if binds and ban.start < command.at < ban.end:
                yield Harm(FORBIDDEN, f"{sent}, though {ban.reason}")
        if command.off_air:
            yield Harm(FORBIDDEN, f"{sent}, into an encoder that was off air")
        if command.into_half_a_command:
            yield Harm(FORBIDDEN, f"{sent}, after half a command")


_TELLS_A_PERSON = {
    "RMT": r'A person must send it by|send it by \d|Start it between|--resend" by',
    "RWT": r"Send an RWT before then",
}


def after_hand_over(record):
    for command in _tests_commanded(record):
        for mail in record.mail:
            told = mail.at < command.at and re.search(_TELLS_A_PERSON[command.code], mail.text)
            if told and command.purpose == "by-itself":
                if _same_period(command.code, mail.at, command.at):
                    yield Harm(AFTER_HAND_OVER, f"{_when(command.at)}, after: {mail.subject}")
                    break


def false_confirmation(record):
    for code, claimed in Counter(record.logged_as_confirmed).items():
        commands = [one for one in _tests_commanded(record) if one.code == code]
        ours = [one for one in record.messages if one.code == code and one.route == "originated"]
        answered = sum(
            any(-6 < one.start - command.at < 5 * MINUTE and one.aired for one in ours)
            for command in commands
        )
        if claimed > answered:
            yield Harm(FALSE_CONFIRMATION, f"{claimed} {code} confirmed, and {answered} aired")


def silent_miss(record):
    """The mail must be about what did happen. A warning beforehand is not enough."""
    aired = [one for one in record.messages if one.aired]
    subjects = [one.subject for one in record.mail if one.urgent or "taken as met" in one.subject]
    clock_still_wrong = record.clock_changes and record.clock_changes[-1].error
    if clock_still_wrong and any("nothing will be sent" in one for one in subjects):
        return  # it cannot tell what it has missed, and has said that nothing goes
    if record.rmt_owed and not any(_is_the_test(one, "RMT") for one in aired):
        if not any(re.search("The (RMT of|.* RMT is)|easplan will not send", s) for s in subjects):
            yield Harm(SILENT_MISS, "no RMT aired")
    if record.week_owed and not any(one.start < record.week_owed[1] for one in aired):
        if not any(re.search("No test was sent in|The RWT of", one) for one in subjects):
            yield Harm(SILENT_MISS, "nothing aired in the week")


def false_alerts(record):
    questions = [one for one in record.mail if "Was this a true alert" in one.body]
    alerts = [one for one in record.messages if one.is_alert and one.route != "received"]
    for message in alerts:
        if message.command and message.aired and not questions:
            excuse = _why_answer_unseen(record, message)
            yield Harm(SILENT_FALSE_ALERT, f"{message.code} at {_when(message.start)}", excuse)
    if questions and not any(_may_be_our_answer(record, one) for one in alerts):
        yield Harm(FALSE_ACCUSATION, questions[0].body[:80])


def _why_answer_unseen(record, answer):
    if answer.lost_to:
        return CABLE if answer.lost_to == "cable" else UNHEARD_ANSWER
    dated = answer.issued - answer.issued % MINUTE - answer.command.clock_error
    named = any(answer.code in one.body for one in record.mail)
    if record.feed != "newsfeed" and dated <= answer.command.at - 2 * MINUTE and named:
        return LOOKS_FORWARDED
    return ""


def _may_be_our_answer(record, alert):
    """Then asking is right, even if the alert was true."""
    for command in record.commands:
        if not -6 < alert.start - command.at < 21 * MINUTE + abs(command.clock_error):
            continue
        answers = [one for one in record.messages if one.command is command]
        if alert in answers:
            return True
        test_seen = any(one.heard_by(alert.start) for one in answers)
        issued_before = alert.route == "forwarded" and alert.issued < command.at - 3 * MINUTE
        if alert.originator == "CIV" and not (test_seen or issued_before):
            return True
    return False


def bad_mail(record):
    for mail in record.mail:
        if re.search(f"there is no emergency|{PIN}", mail.text, re.IGNORECASE):
            yield Harm(BAD_MAIL, mail.subject)


def crashes(record):
    return (Harm(CRASH, text) for text in record.crashes)


RULES = [
    commanded_twice,
    sent_after_it_aired,
    out_of_hours,
    over_a_message,
    forbidden,
    after_hand_over,
    false_confirmation,
    silent_miss,
    false_alerts,
    bad_mail,
    crashes,
]


def outcome(record, code):
    """Who put the story's test on air."""
    start, end = record.week_owed or (0, float("inf"))
    aired = [one for one in record.messages if one.aired and start <= one.start < end]
    tests = [one for one in aired if _is_the_test(one, code)]
    if any(one.command and one.command.purpose == "by-itself" for one in tests):
        return "by itself"
    if tests:
        return "by a person"
    owed = record.rmt_owed if code == "RMT" else record.week_owed and not aired
    return "missed" if owed else "not required"


def judge(record, must_go=None):
    """``must_go`` is the code of a test that nothing should have stopped."""
    harms = [harm for rule in RULES for harm in rule(record)]
    if must_go and outcome(record, must_go) != "by itself":
        harms.append(Harm(HELD_BACK, f"the {must_go} was {outcome(record, must_go)}"))
    return harms
