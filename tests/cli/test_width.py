"""What people read fits 80 columns. What they copy, and what programs read, stays whole."""

import json

import pytest

from scheduler.cli.layout import folded, table_text

HEADER = "ZCZC-CIV-RMT-053005-053021-053071+0030-0051815-BCEM    -"
FILLER = "This sentence is here only to push what comes after it to the very end"


@pytest.fixture(autouse=True)
def as_people_see_it(monkeypatch):
    monkeypatch.delenv("EASPLAN_NO_WRAP")


@pytest.mark.parametrize(
    "whole",
    [
        HEADER,
        '"easplan log explain --station station.toml"',
        r"C:\Users\Pat Jones\My EAS Files\rmt 2027.csv",
        "/home/pat/EAS files/" + "a-long-name-" * 9 + ".csv",
        "https://example.org/a-b/c-d/rmt-current.csv",
        "10:15 PM",
    ],
)
def test_what_is_copied_is_never_broken(whole):
    for start in range(0, len(FILLER), 3):
        text = f"{FILLER[start:].strip()} {whole} and then some more words follow it."
        lines = folded(text).splitlines()
        assert any(whole in line for line in lines)
        assert all(len(line) <= 80 or line.strip() == whole for line in lines)
        assert " ".join(lines).split() == text.split()


def test_a_command_to_paste_gets_one_line():
    command = 'easplan check columbia-basin "our year.xlsx" --columns date,time -o "clean one.csv"'
    assert folded(f"Make a clean file: {command}") == f"Make a clean file:\n  {command}"
    assert folded(f"  {command}") == f"  {command}"


def test_a_script_can_ask_for_whole_lines(monkeypatch):
    monkeypatch.setenv("EASPLAN_NO_WRAP", "1")
    assert folded(FILLER * 3) == FILLER * 3


def test_a_table_narrows_without_breaking_a_word():
    name = "a-file-with-a-very-long-name-and-no-spaces-in-it.txt"
    lines = table_text(["File", "Why"], [[name, FILLER], ["b.txt", "none"]]).splitlines()
    assert max(map(len, lines)) == 80
    assert " ".join(lines[2:]).split() == [name, *FILLER.split(), "b.txt", "none"]


def test_each_commands_output_fits(easplan, write, at):
    at("2027-01-20 12:00")
    easplan("demo")
    write("bad.csv", "date,time,originator\n2028-01-05,3:15,Benton County Emergency Management\n")
    year, station = "easplan-demo/rmt-2028.csv", "--station easplan-demo/station.toml"
    for line in [
        "demo",
        "plan list",
        "plan show columbia-basin",
        "windows columbia-basin 2028-06-08",
        "schedule wyoming 2028",
        "check columbia-basin bad.csv",
        f"publish columbia-basin {year} --out site",
        f"amend columbia-basin {year} 2028-06 --cancel --reason Wildfire",
        f"area columbia-basin easplan-demo/logs --schedule {year} --month 2028-01",
        f"area columbia-basin easplan-demo/logs --schedule {year} --year 2028",
        "message script columbia-basin",
        "message script columbia-basin --activation",
        "amber timetable columbia-basin --start now",
        f"status {station}",
        f"doctor {station}",
        f"audit {station} --from 2028-01-02 --to 2028-01-29",
        f"log list {station} --from 2028-01-02 --to 2028-01-29",
        f"log imports {station}",
        f"log senders {station}",
        "init --call-sign KXYZ --plan columbia-basin --simulator",
    ]:
        result = easplan(*line.split())
        assert result.status < 2, (line, result.err)
        is_a_mail = line.startswith("amend")  # its announcement goes out exactly, to be pasted
        lines = (result.err if is_a_mail else result.out + result.err).splitlines()
        too_long = [one for one in lines if len(one) > 80 and not is_to_copy(one)]
        assert lines and too_long == [], line


def is_to_copy(line):
    return line.split()[0] == "easplan" or len(line.split()) == 1


def test_json_and_csv_are_never_folded(easplan, write):
    write("s.csv", f"date,time,originator,note\n2027-01-05,10:15,County,{FILLER} {FILLER}\n")
    assert (
        f"{FILLER} {FILLER}" in easplan("check", "columbia-basin", "s.csv", "--format", "csv").out
    )
    text = easplan("check", "columbia-basin", "s.csv", "--format", "json").out
    assert f"{FILLER} {FILLER}" in json.dumps(json.loads(text))
