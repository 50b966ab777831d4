"""The ways in which a monthly test fails."""

from enum import StrEnum


class Kind(StrEnum):
    """Gravest first."""

    LIVE_CODE = "live-code"
    CANCELLED = "cancelled"
    NOT_SENT = "not-sent"
    NOT_RECEIVED = "not-received"
    UNCONFIRMED = "unconfirmed"
    WRONG_CODE = "wrong-code"
    NO_EOM = "no-eom"
    TWICE = "twice"
    WRONG_COUNTIES = "wrong-counties"
    EARLY = "early"
    LATE = "late"
    NO_AUDIO = "no-audio"
    BAD_AUDIO = "bad-audio"  # only a person can tell this
    WRONG_DURATION = "wrong-duration"
    OTHER = "other"  # told in a person's own words
