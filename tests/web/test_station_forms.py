"""What a form may change in a station file, and what it must leave alone."""

import tomllib
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

from scheduler.clock import Clock
from scheduler.errors import InputError, RefusedError
from scheduler.jobs.source_forms import SourceAnswers, open_sources_form, save_sources
from scheduler.jobs.station_file import save_station
from scheduler.jobs.station_folder import add_schedule, plan_choices, schedule_choices
from scheduler.jobs.station_forms import (
    StationAnswers,
    add_station,
    answers_of,
    choose_schedules,
    edit_station,
)
from scheduler.station.site import load_site

BASIN = "plans/columbia-basin.toml#"
ROW = b"date,time,originator\n2027-01-05,10:15,Benton County Emergency Management\n"
COMMENTED = """\
# Rack 2
call_sign = "KXYZ" # since 1998
plan = "columbia-basin"

[[sources]]
name = "LP-1" # the AM
senders = ["KONA"]

[[sources]]
name = "LP-2"
senders = ["KORD"]

# To send tests:
# [encoder]
# driver = "tft"

[rwt]
originate = false # the encoder's own timer does it
"""
ENCODER = '[encoder]\ndriver = "tft"\nport = "COM3"\npin = "911"\n'
SENDS = f'call_sign = "KXYZ"\nplan = "columbia-basin"\n{{}}\n{ENCODER}[rwt]\noriginate = true\n'
STATE = """\
name = "Example State"
timezone = "America/Boise"
locations = ["016000"]
sunset = { place = "Boise", latitude = 43.62, longitude = -116.20 }

[[areas]]
name = "North"
timezone = "America/Los_Angeles"
locations = ["016055"]

[[areas]]
name = "South"
locations = ["016001"]
"""


@pytest.fixture
def station(write):
    return lambda text, name="station.toml": load_site(write(name, text).absolute())


def rows_of(site):
    return open_sources_form(site, Clock()).rows


def comments(text):
    return [line.partition("#")[2] for line in text.splitlines() if "#" in line]


def test_a_form_that_is_saved_unchanged_changes_no_byte(station):
    site = station(COMMENTED.replace("\n", "\r\n").encode("utf-16"))
    before = site.path.read_bytes()
    assert edit_station(Path.cwd(), site, answers_of(site)).site
    assert save_sources(site, rows_of(site)) == {}
    assert site.path.read_bytes() == before


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_comments_stay_and_new_keys_stay_clear_of_them(station, line_end):
    site = station(COMMENTED.replace("\n", line_end))
    answers = replace(answers_of(site), kind="lpfm", contact='Pat "Chief" \\ Ops')
    site = edit_station(Path.cwd(), site, answers).site
    first, second = rows_of(site)
    assert save_sources(site, [first, replace(second, until="1/31/2027")]) == {}
    text = site.path.read_bytes().decode()
    assert text.count("\n") == text.count(line_end)
    assert comments(text) == comments(COMMENTED)
    data = tomllib.loads(text.replace("# [encoder]", "[encoder]"))
    assert data["encoder"] == {}
    assert (data["class"], data["contact"]) == ("lpfm", 'Pat "Chief" \\ Ops')
    assert data["sources"][1]["until"] == date(2027, 1, 31)


@pytest.mark.parametrize("kept", [["LP-1"], ["LP-2"], []])
def test_a_removed_source_leaves_the_comments_under_it(station, kept):
    site = station(COMMENTED)
    rows = [replace(row, assigned=row.name in kept) for row in rows_of(site)]
    assert save_sources(site, [*rows, SourceAnswers(True, "NWS", "KPDT/NWS")]) == {}
    assert [one.name for one in load_site(site.path).station.sources] == [*kept, "NWS"]
    assert '# To send tests:\n# [encoder]\n# driver = "tft"\n' in site.path.read_text()


@pytest.mark.parametrize(
    "layout",
    [
        'sources = [{name = "A", senders = ["KAAA"]}, {name = "B", senders = ["KBBB"]}]',
        '[[sources]]\nname = "A"\nsenders = ["KAAA"]\n[rwt]\noriginate = false\n'
        '[[sources]]\nsenders = [\n"KBBB",\n]\nname = "B"',
    ],
)
def test_sources_in_other_layouts(station, layout):
    site = station(f'call_sign = "KXYZ"\nplan = "columbia-basin"\n{layout}')
    first, second = rows_of(site)
    rows = [replace(first, assigned=False), replace(second, since="2027-01-01")]
    assert save_sources(site, [*rows, SourceAnswers(True, "C", "KCCC, KCCC/FM")]) == {}
    assert [(one.senders, one.since) for one in load_site(site.path).station.sources] == [
        (("KBBB",), date(2027, 1, 1)),
        (("KCCC", "KCCC/FM"), None),
    ]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (SourceAnswers(True, " ", "KAAA"), "a name"),
        (SourceAnswers(True, "A", " , "), "sender ID"),
        (SourceAnswers(True, "A", "KAAA", "2027-02-01", "2027-01-01"), "Swap"),
        (SourceAnswers(True, "A", "KAAA", "soon"), "soon"),
        (SourceAnswers(True, "lp-1", "KAAA"), "twice"),
    ],
)
def test_a_wrong_source_is_named_and_nothing_is_written(station, row, words):
    site = station(COMMENTED)
    assert words in save_sources(site, [*rows_of(site), row])[2]
    assert site.path.read_text() == COMMENTED


@pytest.mark.parametrize(
    "change",
    [
        {"plan": "plans/ohio.toml#"},
        {"kind": "broadcast"},
        {"timezone": "America/Denver"},
        {"week_starts": "Monday"},
        {"sender_id": "KXYZ/FM"},
        {"call_sign": "KNEW"},
    ],
)
def test_nothing_that_bears_on_sending_changes_at_a_station_set_to_send(station, change):
    text = SENDS.format('class = "lpfm"')  # it sends nothing now, and would as another class
    site = station(text)
    with pytest.raises(RefusedError, match="sends tests by itself"):
        edit_station(Path.cwd(), site, replace(answers_of(site), **change))
    assert site.path.read_text() == text


def test_the_schedules_of_a_station_that_sends_stay_as_they_are(station):
    sender = station(SENDS.format('schedules = ["../schedules/rmt.csv"]'), "a/station.toml")
    with pytest.raises(RefusedError):
        choose_schedules(Path.cwd(), sender, [])
    with pytest.raises(RefusedError):
        add_schedule(Path.cwd(), [sender], "rmt.csv", ROW)
    added = add_schedule(Path.cwd(), [station(COMMENTED, "b/station.toml")], "rmt.csv", ROW)
    assert added.file.name == "rmt (2).csv"
    assert not Path("schedules/rmt.csv").exists()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("originate = false", "originate = true"),
        ('"911"', '"912"'),
        ("[rwt]", '[rmt]\noriginator = "KXYZ"\n[rwt]'),
    ],
)
def test_no_save_reaches_the_encoder_or_arms_a_test(station, old, new):
    site = station(COMMENTED + ENCODER)
    with pytest.raises(RefusedError):
        save_station(site.path, site.path.read_text().replace(old, new))
    assert site.path.read_text() == COMMENTED + ENCODER


def test_a_corrected_schedule_replaces_the_old_and_a_wrong_file_is_not_kept(station):
    site = station(COMMENTED)
    with pytest.raises(InputError, match=r"menu\.txt"):
        add_schedule(Path.cwd(), [site], "menu.txt", b"Soup of the day")
    assert not Path("schedules").exists()
    for data in (ROW, ROW.replace(b"2027-01-05", b"2028-01-04"), ROW.replace(b"10:15", b"10:45")):
        added = add_schedule(Path.cwd(), [load_site(site.path)], "rmt.csv", data)
    assert added.replaced == ["rmt.csv"]
    listed = load_site(site.path).station.schedules
    assert listed == ("schedules/rmt (2).csv", "schedules/rmt (3).csv")


def test_a_station_under_a_state_plan_takes_an_area_and_can_move(write):
    write("state.toml", STATE)
    north, south = (one.key for one in plan_choices(Path.cwd()) if one.file.name == "state.toml")
    site = add_station(Path.cwd(), StationAnswers("kaaa-fm", north)).site
    assert (site.station.plan, site.station.area) == ("../../state.toml", "North")
    site = edit_station(Path.cwd(), site, replace(answers_of(site), plan=south)).site
    assert site.locations == ("016001",)
    site = edit_station(Path.cwd(), site, replace(answers_of(site), plan=BASIN)).site
    assert (site.station.plan, site.station.area) == ("columbia-basin", "")


@pytest.mark.parametrize("call_sign", ["", "..", "kaaa", "KBBB, KCCC"])
def test_a_call_sign_that_will_not_do(write, call_sign):
    add_station(Path.cwd(), StationAnswers("KAAA", BASIN))
    assert set(add_station(Path.cwd(), StationAnswers(call_sign, BASIN)).problems) == {"call_sign"}
    assert [one.name for one in Path("stations").iterdir()] == ["KAAA"]


def test_a_followed_address_is_never_offered_or_dropped(station):
    line = '  "https://me:hunter2@example.org/rmt-current.csv", # the chair\'s\n'
    site = station(f'schedules = [\n{line}  "old.csv",\n]\n{COMMENTED}')
    assert schedule_choices(Path.cwd(), site) == ["old.csv"]
    choose_schedules(Path.cwd(), site, [])
    add_schedule(Path.cwd(), [load_site(site.path)], "rmt.csv", ROW)
    assert load_site(site.path).schedule_files == ["schedules/rmt.csv"]
    assert line in site.path.read_text()
