"""Asks for what a flag did not give."""

import math

import typer

from scheduler.cli.layout import folded
from scheduler.cli.printing import say_aside
from scheduler.errors import InputError, RefusedError
from scheduler.outputs import printable

_YES, _NO = ("y", "yes", "true", "1"), ("n", "no", "false", "0")


def typed_answer(question: str) -> str | None:
    """What the person types, or None if nobody is there to answer."""
    prompt = folded(printable(f"{question}:")).removesuffix(":")
    try:
        return str(typer.prompt(prompt, default="", show_default=False, err=True))
    except typer.Abort:
        return None


def ask(given: str | None, flag: str, question: str) -> str:
    """The flag's value, or else the answer to a question."""
    if given is not None and given.strip():
        return given
    while (answer := typed_answer(question)) is not None:
        if answer:
            return answer
    raise InputError(f"there was no answer. Give {flag}.")


def ask_yes_or_no(flag: str, question: str) -> bool:
    while (answer := ask(None, flag, f"{question} (y/n)").strip().lower()) not in _YES + _NO:
        say_aside("Type y or n.")
    return answer in _YES


def ask_number(flag: str, question: str) -> float:
    while True:
        try:
            number = float(ask(None, flag, question))
        except ValueError:
            number = math.nan
        if math.isfinite(number):
            return number
        say_aside("Type a number, in digits.")


def says_yes(question: str) -> bool:
    """Only "y" or "yes" is a yes. Enter alone is a no, and so is no answer."""
    while True:
        answer = (typed_answer(f"{question} [y/N]") or "").strip().lower()
        if answer in ("y", "yes"):
            return True
        if answer in ("", "n", "no"):
            return False
        say_aside("Type y or n.")


def yes_no_or_nothing(question: str) -> bool | None:
    """Enter alone leaves the question for another time."""
    while answer := (typed_answer(f"{question} (y/n)") or "").strip().lower():
        if answer in _YES + _NO:
            return answer in _YES
        say_aside("Type y or n.")
    return None


def confirm(question: str, refusal: str) -> None:
    """Go on only after a yes."""
    if not says_yes(question):
        raise RefusedError(refusal)
