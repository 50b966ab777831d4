"""Checks a CAP alert or a header against the plan: a small function for each rule."""

import re
from collections.abc import Iterator

from scheduler.findings import Finding, Severity
from scheduler.messages.cap_profile import is_audio, profile_findings
from scheduler.messages.delivery import eas_text, held_until
from scheduler.messages.model import Message, Submission
from scheduler.messages.timing import speaking_seconds
from scheduler.messages.wording import cite_for, owner_of
from scheduler.plan.model import Plan
from scheduler.same.events import (
    EVENTS,
    ORIGINATORS,
    RETIRED_EVENTS,
    TEST_CODES,
    event_name,
    is_live,
)
from scheduler.same.header import MAX_LOCATIONS, valid_duration
from scheduler.same.locations import includes, is_whole_state, known_name, location_name, overlaps
from scheduler.times import stamp
from scheduler.words import listed

_HEADER = "47 CFR 11.31"
_NATIONAL_EVENTS = ("EAN", "NPT")
_MOST_COUNTIES_CHECKED = 500
_DENIAL = re.compile(r"\b(?:not|isn.t|no es) (?:a |una )?(?:test|drill|prueba)\b", re.I)
_TEST_WORD = re.compile(r"\b(?:test|prueba)\b", re.I)
_CALLS_ITSELF_TEST = re.compile(
    r"\b(?:is|only|just) (?:a|an) (?:\w+ ){0,2}(?:test|drill|exercise)\b"
    r"|^\W*test\W*(?:test|message|alert|only|[:.-]|$)"
    r"|\b(?:weekly|monthly|system) test\b|\btest (?:message|alert|only|of the)\b",
    re.I,
)
_LINK = re.compile(r"https?://|www\.|\w\.(?:com|org|net|gov|edu|us|info|ly|io|co)\b", re.I)
_TELEPHONE = re.compile(r"\b\d{3}[-. ]\d{4}\b|\b1?\d{10}\b")


def check_messages(plan: Plan, submission: Submission) -> list[Finding]:
    findings: list[Finding] = []
    if submission.alert:
        findings += submission.alert.schema_findings
        findings += profile_findings(submission.alert, submission.messages)
    for message in submission.deliverable:
        for rule in _RULES:
            findings += rule(plan, message)
        if message.for_eas:
            for rule in _EAS_RULES:
                findings += rule(plan, message)
    return list(dict.fromkeys(findings))


def says_it_is_a_test(text: str) -> bool:
    return bool(_TEST_WORD.search(_DENIAL.sub("", text)))


def header_shape(plan: Plan, message: Message) -> Iterator[Finding]:
    if not message.is_cap and message.header is None:
        text = (
            "The header is malformed. It needs 1 to 31 six-digit locations, +HHMM, an issue time "
            "JJJHHMM, and a sender of eight characters, each followed by a hyphen."
        )
        yield Finding("header-shape", "error", text, _HEADER)


def known_event(plan: Plan, message: Message) -> Iterator[Finding]:
    for code in message.events:
        if code in RETIRED_EVENTS:
            text = f"The FCC has retired the event code {code}. Use a current one."
            yield Finding("event-unknown", "error", text, _HEADER)
        elif code not in EVENTS:
            text = f'"{code[:20]}" is not an FCC event code.'
            yield Finding("event-unknown", "error", text, _HEADER)


def known_originator(plan: Plan, message: Message) -> Iterator[Finding]:
    if message.is_cap and not message.originator:
        return  # the profile's rules report that it is missing
    if message.originator not in ORIGINATORS:
        codes = listed(ORIGINATORS, "or")
        text = f'"{message.originator[:20]}" is not an originator code. Use {codes}.'
        yield Finding("originator-code", "error", text, _HEADER)


def duration(plan: Plan, message: Message) -> Iterator[Finding]:
    if message.header is None:
        return
    minutes = message.header.duration_minutes
    if not valid_duration(minutes):
        text = (
            f"{minutes} minutes is not a valid duration. "
            "Use 15-minute steps to one hour, then 30-minute steps, below 100 hours."
        )
        yield Finding("duration", "error", text, _HEADER)
    elif message.event == "RMT" and minutes != plan.rmt.duration_minutes:
        key = "rmt.duration_minutes"
        usual = f"{owner_of(plan, key)} duration is {plan.rmt.duration_minutes}"
        text = f"It lasts {minutes} minutes; {usual}."
        yield Finding("rmt-duration", "warning", text, cite_for(plan, key, "rmt.header_cite"))


def counties(plan: Plan, message: Message) -> Iterator[Finding]:
    for code in message.locations[:_MOST_COUNTIES_CHECKED]:
        if not re.fullmatch("[0-9]{6}", code) or known_name(code) is None:
            text = f'"{code[:20]}" is not the six-digit code of a county. Correct it.'
            yield Finding("county-unknown", "error", text, _HEADER)
        elif message.event in _NATIONAL_EVENTS or _is_within_area(plan, code):
            continue
        elif is_whole_state(code) and overlaps([code], plan.locations):
            text = (
                f"{code} is {location_name(code)}, which is more than the plan's area. "
                "Check that this message is meant to be statewide."
            )
            yield Finding("county-statewide", "warning", text, _HEADER)
        else:
            text = f"{location_name(code)} ({code}) is not within the plan's area. Remove it."
            yield Finding("county-outside", "error", text, plan.rmt.header_cite)


def _is_within_area(plan: Plan, code: str) -> bool:
    return any(includes(place, code) for place in plan.locations)


def county_count(plan: Plan, message: Message) -> Iterator[Finding]:
    count = len(message.locations)
    if message.is_cap and count > MAX_LOCATIONS:
        text = f"Only the first {MAX_LOCATIONS} of {count} counties go into the header."
        yield Finding("county-count", "warning", text, _HEADER)


def eas_length(plan: Plan, message: Message) -> Iterator[Finding]:
    rules, whole = plan.messages, eas_text(plan, message)
    yield from _too_long(plan, "whole EAS text", whole, rules.eas_characters, "error")
    seconds = speaking_seconds(plan, whole)
    if seconds > rules.eas_seconds:
        text = (
            f"It takes about {seconds:.0f} s to speak; decoders cut off at {rules.eas_seconds:g} s."
        )
        yield Finding("speaking-time", "warning", text, rules.limits_cite)


def live_code_on_test(plan: Plan, message: Message) -> Iterator[Finding]:
    if message.event not in EVENTS or not is_live(message.event):
        return
    texts = [message.event_title, *(text for _, text in message.public_texts)]
    in_words = any(_CALLS_ITSELF_TEST.search(_DENIAL.sub("", text)) for text in texts)
    if in_words or message.status in ("Test", "Exercise"):
        text = (
            f"It calls itself a test, and carries a real alert's code, {message.event} "
            f"({event_name(message.event)}). Outside an authorized drill, use RWT or RMT."
        )
        yield Finding("live-code", "error", text, f"47 CFR 11.45; {plan.messages.limits_cite}")


def every_part_says_test(plan: Plan, message: Message) -> Iterator[Finding]:
    if message.event not in TEST_CODES and message.status != "Test":
        return
    cite = plan.messages.limits_cite
    for name, words in message.public_texts:
        if not says_it_is_a_test(words):
            text = (
                f"The {name} does not say that it is a test. "
                "Assume that it will reach the public, and say so."
            )
            yield Finding("test-wording", "error", text, cite)
    if any(is_audio(resource) for resource in message.resources):
        text = "Listen to its audio. That must say it is a test too."
        yield Finding("test-wording", "note", text, cite)


def phone_text(plan: Plan, message: Message) -> Iterator[Finding]:
    rules, short, long = plan.messages, message.phone_text, message.long_phone_text
    yield from _too_long(plan, "phone text (CMAMtext)", short, rules.phone_characters, "error")
    yield from _too_long(plan, "long phone text", long, rules.long_phone_characters, "error")
    for pattern, what in ((_LINK, "web address"), (_TELEPHONE, "telephone number")):
        if pattern.search(short):
            text = f"The short phone text has a {what}. Move it to the long text."
            yield Finding("phone-text", "error", text, rules.limits_cite)


def advised_lengths(plan: Plan, message: Message) -> Iterator[Finding]:
    rules, name = plan.messages, "description with instruction"
    characters = rules.rwt_body_characters if message.event == "RWT" else rules.body_characters
    yield from _too_long(plan, "headline", message.headline, rules.headline_characters, "warning")
    yield from _too_long(plan, name, message.body, characters, "warning")
    yield from _too_many_words(plan, name, message.body, rules.body_words)


def weather_radio_lengths(plan: Plan, message: Message) -> Iterator[Finding]:
    if not message.for_weather_radio:
        return
    rules, name = plan.messages, "headline for weather radio"
    yield from _too_long(plan, name, message.headline, rules.radio_headline_characters, "error")
    yield from _too_many_words(plan, "text for weather radio", message.body, rules.radio_body_words)


def blackout(plan: Plan, message: Message) -> Iterator[Finding]:
    if plan.blackout and (until := held_until(plan, message)):
        when = stamp(until, plan.zone)
        text = f"It is not an imminent threat, so the blackout holds it until {when}."
        yield Finding("blackout-hold", "warning", text, plan.blackout.cite)


def _too_long(
    plan: Plan, name: str, words: str, limit: int, severity: Severity
) -> Iterator[Finding]:
    if len(words) > limit:
        text = f"The {name} has {len(words):,} characters; the limit is {limit:,}. Shorten it."
        yield Finding("too-long", severity, text, plan.messages.limits_cite)


def _too_many_words(plan: Plan, name: str, words: str, limit: int) -> Iterator[Finding]:
    count = len(words.split())
    if count > limit:
        text = f"The {name} has {count:,} words; the limit is {limit:,}. Shorten it."
        yield Finding("too-long", "warning", text, plan.messages.limits_cite)


# Rules for what stations put on the air. A message that is blocked from EAS is spared them.
_EAS_RULES = [
    header_shape,
    known_event,
    known_originator,
    duration,
    counties,
    county_count,
    advised_lengths,
    eas_length,
]
_RULES = [live_code_on_test, every_part_says_test, phone_text, weather_radio_lengths, blackout]
