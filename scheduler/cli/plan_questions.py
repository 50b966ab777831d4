"""The questions of ``easplan plan new``. Only a wrong answer is asked again."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from scheduler.cli.asking import typed_answer
from scheduler.cli.printing import say_aside
from scheduler.errors import InputError
from scheduler.jobs.plan_forms import PlanAnswers, file_name_for, try_answers
from scheduler.outputs import refuse_to_replace
from scheduler.plan.answers import MISSING


class Question(NamedTuple):
    flag: str
    text: str


_QUESTIONS = {
    "name": Question("--name", "The area's name"),
    "state": Question("--state", "Its state"),
    "counties": Question("--county", 'Its counties (like "Benton, Franklin", or "all")'),
    "town": Question("--place", "The town whose sunset counts"),
    "timezone": Question("--timezone", "Its time zone (like America/Chicago)"),
    "latitude": Question("--latitude", "The town's latitude (like 35.47)"),
    "longitude": Question("--longitude", "The town's longitude (like -97.52)"),
    "date": Question("--date", 'The usual date (like "2nd Wednesday"; Enter if none)'),
    "day_time": Question("--day-time", "The time for daytime tests (Enter if none)"),
    "night_time": Question("--night-time", "The time for nighttime tests (Enter if none)"),
    "originators": Question("--originator", 'Originators in turn (";" between; Enter if none)'),
}
_OPTIONAL = ("date", "day_time", "night_time", "originators")


def completed(answers: PlanAnswers, file: Path | None) -> tuple[PlanAnswers, Path]:
    """The answers, once none is missing or wrong, and the file to write."""
    asks_everything = not answers.name and sys.stdin.isatty()
    is_answering = sys.stdin.isatty() or not answers.name.strip()
    while not answers.name.strip():
        answers = _asked(answers, "name", {"name": MISSING})
    file = file or Path(file_name_for(answers))
    refuse_to_replace(file)  # now, and not after every other answer
    answers = _settled(answers, is_answering)
    if asks_everything:
        for name in _OPTIONAL:
            if not getattr(answers, name):
                answers = _settled(_asked(answers, name, {}), is_answering)
    return answers, file


def _settled(answers: PlanAnswers, is_answering: bool) -> PlanAnswers:
    """A script that gives a wrong flag is refused at once, since nobody is there to answer."""
    while problems := try_answers(answers).problems:
        name, problem = next(iter(problems.items()))
        if problem != MISSING:
            if not is_answering:
                raise _refusal(problems)
            if name != "state" or answers.state:
                say_aside(problem)
        answers = _asked(answers, name, problems)
        is_answering = True
    return answers


def _asked(answers: PlanAnswers, name: str, problems: dict[str, str]) -> PlanAnswers:
    typed = typed_answer(_QUESTIONS[name].text)
    if typed is None:
        raise _refusal(problems)
    if name == "originators":
        typed = typed.replace(";", "\n")
    if name == "town" and "/" in typed and not answers.timezone:
        name = "timezone"  # scripts that pipe their answers give the zone before the town
    return replace(answers, **{name: typed})


def _refusal(problems: dict[str, str]) -> InputError:
    lines = [f"{_QUESTIONS[name].flag}: {problem}" for name, problem in problems.items()]
    return InputError("\n".join(["nothing was written.", *lines]))
