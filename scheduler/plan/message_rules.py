"""The parts of a plan that govern scripts, message texts and AMBER follow-ups."""

import re
from typing import Annotated

from pydantic import AfterValidator, Field

from scheduler.inputs.settings import Count, Minutes, Settings, Text
from scheduler.words import listed

Seconds = Annotated[float, Field(ge=0, le=600)]
Positive = Annotated[Count, Field(ge=1)]

BLANK = re.compile(r"\{(\w+)\}")  # where a plan's wording takes a detail, like {agency}


def _with_blanks(*known: str) -> AfterValidator:
    """Accepts wording that has no blanks but these."""

    def check(wording: str) -> str:
        choices = listed([f"{{{name}}}" for name in known], "or")
        for name in BLANK.findall(wording):
            if name not in known:
                raise ValueError(f"easplan cannot fill in {{{name[:40]}}} here. Use {choices}.")
        if re.search("[{}]", BLANK.sub("", wording)):
            raise ValueError(f"has a brace that is not part of a blank. Write {choices}.")
        return " ".join(wording.split())

    return AfterValidator(check)


ActivationWording = Annotated[str, _with_blanks("agency", "alert", "places", "until")]
TestMessageWording = Annotated[str, _with_blanks("sender", "event", "places")]
AmberWording = Annotated[
    str,
    _with_blanks(
        *("agency", "area", "contact", "last_seen", "vehicle", "direction"),
        *("children", "child_names", "suspects"),
    ),
]


class Messages(Settings):
    """Lengths, timings and wording of what is put on air. Empty wording means easplan's own."""

    attention_seconds: Annotated[Seconds, Field(ge=8, le=25)]
    pause_seconds: Seconds
    words_per_minute: Positive
    rmt_budget_seconds: Seconds | None = None
    rmt_script_seconds: Seconds | None = None
    rwt_seconds: Seconds | None = None
    timing_cite: str
    message_seconds: Seconds
    activation_cite: str
    phone_characters: Count
    long_phone_characters: Count
    headline_characters: Count
    radio_headline_characters: Count
    body_characters: Count
    rwt_body_characters: Count
    body_words: Count
    radio_body_words: Count
    eas_characters: Count
    eas_seconds: Seconds
    limits_cite: str
    practice_allowed: bool | None = None  # unset: the plan does not say
    practice_cite: str = ""
    practice_script: TestMessageWording = ""
    activation_announcement: ActivationWording = ""
    activation_closing: ActivationWording = ""
    cap_headline: TestMessageWording = ""
    cap_weekly_description: TestMessageWording = ""
    cap_monthly_description: TestMessageWording = ""
    cap_instruction: TestMessageWording = ""
    cap_phone_text: TestMessageWording = ""
    wording_cite: str = ""


class Cadence(Settings):
    every_minutes: Annotated[Minutes, Field(ge=1)]
    for_minutes: Annotated[Count, Field(ge=1, le=10_080)] | None = None  # unset: until it ends
    note: str = ""


class Amber(Settings):
    """The area's AMBER rules."""

    follow_ups: tuple[Cadence, ...] = ()
    agency: Text
    under_age: Count
    activate_within_hours: Count
    disability_any_age: bool = False
    message_seconds: Seconds
    repeat_minutes: Minutes
    remind_minutes: Minutes
    review_hours: Positive
    initial_text: AmberWording = ""
    follow_up_text: AmberWording = ""
    termination_text: AmberWording = ""
    cite: str
