"""Help, and every complaint about a command or a settings file, is in our own words."""

import io
import re

import pytest

from tests.cli.test_manual import commands
from tests.support import SMALLEST_PLAN, assert_refused

A_LIBRARYS_WORDS = re.compile(
    r"<\w+[>|]|Invalid value|No such (option|command)|Missing (argument|option)|Aborted|Error\b"
    r"|Input should|valid (integer|number|boolean|string|date)|Value error|\[default|\[required"
)


def test_every_help_page_fits_and_names_no_type(easplan, monkeypatch):
    monkeypatch.delenv("EASPLAN_NO_WRAP")
    for path, command in commands():
        result = easplan(*path, "--help")
        assert result.status == 0 and not A_LIBRARYS_WORDS.search(result.out), path
        assert [line for line in result.out.splitlines() if len(line) > 80] == []
        flags = [flag for one in command.params for flag in one.opts if flag.startswith("-")]
        assert all(flag in result.out for flag in flags), path


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("chek", '"chek" is not a command. Did you mean "check"?'),
        ("plan shw", '"shw" is not a command. Did you mean "show"?'),
        ("--", "give a command."),
        ("--verison", '--verison is not an option of this command. Did you mean "--version"?'),
        ("check", "PLAN is missing."),
        ("check a b c d", '"c d" is extra. Put quotes around a value that has spaces.'),
        ("check a b -z", "-z is not an option of this command."),
        ("check a b --year", "--year needs a value after it."),
        ("check a b --year soon", "--year must be a whole number."),
        ("schedule columbia-basin next", "YEAR must be a whole number."),
        ("plan list --format xml", "--format must be table or json."),
        ("publish a b", "--out is missing."),
        ("publish a b --out c --proposed=yes", "--proposed takes no value."),
        ("open --port 70000", "--port must be a whole number from 0 to 65,535."),
    ],
)
def test_a_mistyped_command_is_told_what_to_do(easplan, line, words):
    result = easplan(*line.split())
    assert_refused(result, words, "--help")
    assert result.out == "" and not A_LIBRARYS_WORDS.search(result.err)


@pytest.mark.parametrize("line", ["", "plan"])
def test_no_command_at_all_gets_the_list(easplan, line):
    result = easplan(*line.split())
    assert result.status == 2 and "  check " in result.out


def test_a_wrong_answer_is_asked_again(easplan, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("seven\n7\nperhaps\ny\ny\n1\ny\ny\n"))
    result = easplan("amber", "check", "columbia-basin")
    assert "All five are met" in result.out
    assert "Type a number" in result.err and "Type y or n" in result.err
    assert not A_LIBRARYS_WORDS.search(result.err)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("35.47", '"north"', "must be a number, like 12.5."),
        ("35.47", "[1]", "must be a number"),
        ("35.47", "nan", "must be a number"),
        ("35.47", "135.47", "must be at most 89."),
        ("[sunset]", "[rmt]\ntolerance_minutes = -1\n[sunset]", "must be at least 1."),
        ("[sunset]", 'clock = "13-hour"\n[sunset]', 'must be "12-hour" or "24-hour".'),
        ('"040109"', '"040109",' * 32, "has too many items. The most is 31."),
    ],
)
def test_a_wrong_setting_is_explained(easplan, write, old, new, words):
    write("plan.toml", SMALLEST_PLAN.replace(old, new))
    said = easplan("plan", "check", "plan.toml").out
    assert words in said and not A_LIBRARYS_WORDS.search(said)


@pytest.mark.parametrize(
    ("template", "words"),
    [
        ("{{ nobody }}", 'uses "nobody", which this template is not given.'),
        ("{{ 1|shout }}", 'uses "shout", which easplan does not know.'),
        ("one\n{% if %}", "line 2: has a {{ }} or {% %} that is mistyped"),
        ('{% include "gone.txt" %}', 'uses the template "gone.txt", which is not there.'),
        ("{{ 1 / 0 }}", "cannot be filled in."),
    ],
)
def test_a_broken_template_is_explained(easplan, write, template, words):
    write("ours/run-sheet.txt", template)
    result = easplan("message", "script", "columbia-basin", "--templates", "ours")
    assert_refused(result, words, "Correct the template")
