"""Holds the pages' rewordings to the messages in the source, so that neither changes alone."""

import ast
import re

import pytest

from scheduler.web import wording
from scheduler.web.stations import wording as operators
from scheduler.web.wording import ADVICE, FLAG_OR_COMMAND, for_a_page
from tests.web.test_imports import ROOT, file_of, imported_by

# The originator's page shows their commands on purpose. It cannot do what they do.
SHOWN_WITH_COMMANDS = ("scheduler.watch", "scheduler.jobs.status", "scheduler.jobs.pause")


def modules_behind_the_pages():
    waiting, found = ["scheduler.web.chair", "scheduler.web.stations"], set()
    while waiting:
        module = waiting.pop()
        if module not in found and module.startswith("scheduler") and file_of(module):
            found.add(module)
            waiting += imported_by(module)
    return sorted(one for one in found if not one.startswith("scheduler.web"))


def texts_in(module):
    """Its strings but for docstrings, with 2027 for whatever is filled in."""
    nodes = list(ast.walk(ast.parse(file_of(module).read_text(encoding="utf-8"))))
    skipped = {node.value for node in nodes if isinstance(node, ast.Expr)}
    skipped |= {part for node in nodes if isinstance(node, ast.JoinedStr) for part in node.values}
    for node in nodes:
        if node in skipped:
            continue
        if isinstance(node, ast.JoinedStr):
            parts = (one.value if isinstance(one, ast.Constant) else "2027" for one in node.values)
            yield "".join(parts)
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield node.value


MESSAGES = [(module, text) for module in modules_behind_the_pages() for text in texts_in(module)]


@pytest.mark.parametrize("rewording", [*wording.REWORDINGS, *operators.REWORDINGS], ids=str)
def test_every_rewording_still_fits_a_message(rewording):
    assert any(re.search(rewording.pattern, text) for _, text in MESSAGES)


def test_every_flag_or_command_that_a_page_may_meet_has_its_advice():
    commands = {file.stem for file in (ROOT / "scheduler" / "cli").glob("*.py")}
    commands |= {"run", "init", "status", "check", "schedule"}
    unknown = {
        (module, name)
        for module, text in MESSAGES
        if not module.startswith(SHOWN_WITH_COMMANDS)
        for sentence in re.split(r"(?<=[.?])\s+", text)
        if " " in sentence  # a flag alone is an argument, not advice
        for name in FLAG_OR_COMMAND.findall(sentence)[:1]
        if name not in ADVICE and (name.startswith("--") or name.split()[1] in commands)
    }
    assert unknown == set()


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("No year. Some new wording of --year 2027.", "No year. Check the year."),
        ('It is empty. First run "easplan log import FILE".', "It is empty. Drop in a log first."),
        ("It is odd. Try --brand-new.", "It is odd. Try --brand-new."),
        ("Give --all.", "Give --all."),
    ],
)
def test_advice_is_never_lost_however_it_is_worded(message, shown):
    assert for_a_page(message) == shown
