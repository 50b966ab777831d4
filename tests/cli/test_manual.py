"""The manual's commands work as printed, and its reference pages are whole."""

import re
import shlex
import subprocess
import textwrap
from contextlib import ExitStack
from pathlib import Path

import pytest
import typer.main

from scheduler.cli.main import build_app
from scheduler.station.devices import Encoder, Readback
from scheduler.station.model import MonthlyTests, Notify, Station, WeeklyTests
from tests.rig import travelling

ROOT = Path(__file__).parents[2]
PAGES = {path.name: path for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))}
TEXTS = {name: path.read_text(encoding="utf-8") for name, path in PAGES.items()}
BLOCK = re.compile(r"(?ms)^( *)```(\w+) ?(\S*)\n(.*?)^\1```")  # in a list, it is indented


@pytest.mark.parametrize("name", [name for name, text in TEXTS.items() if "```console" in text])
def test_a_page_can_be_followed_from_an_empty_folder(easplan, at, name):
    at("2026-12-20 12:00")
    with ExitStack() as stack:
        for _, kind, file, indented in BLOCK.findall(TEXTS[name]):
            body = textwrap.dedent(indented)
            if file:
                with Path(file).open("a") as out:
                    out.write(body)
            for line in body.splitlines() if kind == "console" else ():
                arguments = shlex.split(line.removeprefix("$ easplan "), comments=True)
                if arguments[-1] == "&":
                    process = stack.enter_context(
                        subprocess.Popen(travelling(*arguments[:-1]), stdout=subprocess.PIPE)
                    )
                    stack.callback(process.terminate)
                    assert process.stdout.readline()
                else:
                    result = easplan(*arguments)
                    assert result.status == ("exits with 1" in line), (line, result)


def test_a_page_names_each_file_that_it_shows():
    """A reader cannot see the name on a block's first line, which only this test uses."""
    for name, text in TEXTS.items():
        prose = BLOCK.sub("", text)
        for _, _, file, _ in BLOCK.findall(text):
            assert Path(file).name in prose, (name, file)


def test_the_python_example_runs(capsys):
    exec(TEXTS["scripting.md"].split("```python")[1].split("```")[0], {})
    assert "2027-01 2027-01-05 18:15:00+00:00 Benton County" in capsys.readouterr().out


def anchors(path):
    """A page's headings, as GitHub spells them in a link."""
    headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings}


def test_links_lead_somewhere():
    for name, text in TEXTS.items():
        for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", text):
            path = PAGES[name].parent / (target or name)
            assert path.exists(), (name, target)
            assert not anchor or anchor in anchors(path), (name, target, anchor)


def test_the_readme_lists_every_page():
    table = TEXTS["README.md"].partition("## Manual")[2]
    assert set(re.findall(r"\(docs/(.*?)\)", table)) == set(PAGES) - {"README.md"}


def test_every_picture_is_shown():
    manual = "".join(TEXTS.values())
    pictures = [path.name for path in ROOT.glob("docs/pictures/*")]
    assert pictures and [name for name in pictures if f"pictures/{name})" not in manual] == []


def test_every_button_that_a_step_names_is_on_a_page():
    """A button's name is in bold. A bold sentence, which ends with a period, is a warning."""
    files = [*ROOT.glob("templates/web/**/*.html"), *ROOT.glob("scheduler/web/**/*.py")]
    pages = "".join(path.read_text(encoding="utf-8") for path in files)
    no_buttons = ("README.md", "windows.md", "figures.md", "sending-rules.md")
    steps = "".join(text for name, text in TEXTS.items() if name not in no_buttons)
    buttons = {one for one in re.findall(r"\*\*(.+?)\*\*", steps) if one[-1] != "."}
    assert len(buttons) > 40
    assert {one for one in buttons if one not in pages} == {"Start easplan"}  # a file in the zip


def test_every_rule_is_listed():
    source = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("scheduler/**/*.py"))
    rules = set(re.findall(r'(?:[Ff]inding|\.gap)\(\s*"([\w-]+)"', source))
    assert (
        len(rules) > 50
        and {rule for rule in rules if f"`{rule}`" not in TEXTS["findings.md"]} == set()
    )


def test_every_station_key_is_listed():
    models = (Station, Encoder, Readback, WeeklyTests, MonthlyTests, Notify)
    keys = {field.alias or name for model in models for name, field in model.model_fields.items()}
    assert {
        key for key in keys if not re.search(rf"`\[*{key}\b", TEXTS["file-formats.md"])
    } == set()


def commands(command=None, path=()):
    command = command or typer.main.get_command(build_app())
    yield path, command
    for name, child in getattr(command, "commands", {}).items():
        yield from commands(child, (*path, name))


def test_every_commands_help_has_an_example_that_parses(easplan):
    known = dict(commands())
    for path in known:
        assert "Example: easplan" in easplan(*path, "--help").out
        words = shlex.split(known[path].help.partition("Example: easplan ")[2])
        target = max((one for one in known if list(one) == words[: len(one)]), key=len)
        assert target[: len(path)] == path
        known[target].make_context("easplan", words[len(target) :])


def test_every_flag_in_the_manual_exists():
    flags = {flag for _, command in commands() for one in command.params for flag in one.opts}
    named = set(re.findall(r"(?<![\w-])--[a-z][a-z-]+", "".join(TEXTS.values())))
    assert len(named) > 60 and named - flags == {"--help"}
