"""How long the parts of a message take on air (47 CFR 11.31)."""

from scheduler.plan.model import Plan

_BIT_SECONDS = 0.00192  # 520.83 bit/s
_PREAMBLE_BYTES = 16
_COPIES = 3


def burst_seconds(plan: Plan, text: str) -> float:
    """A header or an end of message: three copies, with a pause between each two."""
    one = (_PREAMBLE_BYTES + len(text)) * 8 * _BIT_SECONDS
    return _COPIES * one + (_COPIES - 1) * plan.messages.pause_seconds


def speaking_seconds(plan: Plan, text: str) -> float:
    """An estimate. Each digit of a plate or a telephone number is spoken as a word."""
    words = 0
    for word in text.split():
        digits = sum(map(str.isdigit, word))
        words += max(1, digits)
    return words * 60 / plan.messages.words_per_minute
