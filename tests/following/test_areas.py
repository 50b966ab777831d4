"""A station in the Pacific-time North of a Mountain-time state, from ``init`` to the air."""

import tomllib
from pathlib import Path

import pytest

from scheduler.station.site import load_site
from tests.rig import RMT_BYTES, alarms, states, status
from tests.schedule.test_areas import STATE

STATE_BYTES = b"*8675341#*33#*9#*02#"
YEAR = """\
date,time,area,originator
2027-03-02,11:15,,KAAA
2027-04-06,23:15,,State EM
2027-05-04,10:15,North,KAAA
2027-05-12,13:00,South,KAAA
2027-12-07,23:15,,State EM
"""
STATEWIDE, OURS, SOUTHS = "2027-03-02 10:15", "2027-05-04 10:15", "2027-05-12 12:00"  # Pacific


@pytest.fixture
def published(write, easplan, at):
    at("2027-01-04 09:00")
    write("state.toml", STATE)
    write("year.csv", YEAR)
    result = easplan(
        "publish", "state.toml", "year.csv", "--out", "site", "--approved", "2026-11-12"
    )
    assert result.status == 0, result


@pytest.fixture
def north(published, new_rig, host, easplan):
    def make(encoder=""):
        rig = new_rig(encoder=encoder)
        rig.edit('"columbia-basin"', '"state.toml"\narea = "North"')
        rig.edit('["rmt.csv", "later.csv"]', f'["{host.url}"]')
        rig.edit("Benton County Emergency Management", "KAAA")
        rig.unit.site = load_site(Path("station.toml"))
        assert easplan("commission", "--off-air").status == 0
        assert rig.sent() == RMT_BYTES
        assert "Accepted 2 times" in easplan("accept", "--yes").out
        return rig

    return make


def test_init_names_the_area_and_the_address(published, host, easplan, tick):
    options = ("--call-sign", "KAAA", "--plan", "state.toml", "--originator", "KAAA")
    assert "--area" in easplan("init", *options).err
    refused = easplan("init", *options, "--area", "north", "--schedule", "htp://a:pa55@127.0.0.1/")
    assert refused.status == 2 and "pa55" not in refused.err and not Path("station.toml").exists()
    assert "accept" in easplan("init", *options, "--area", "north", "--schedule", host.url).out
    written = tomllib.loads(Path("station.toml").read_text())
    assert (written["area"], written["schedules"]) == ("North", [host.url])
    shown = easplan("accept", "--yes").out
    assert "the whole state: 016000" in shown and "North: 016055" in shown and "May 12" not in shown
    assert "RMT due Tue Mar 2, 2027 10:15 AM PST" in tick("2027-03-02 09:30")
    assert "RMT due Tue May 4, 2027 10:15 AM PDT" in tick("2027-05-04 09:30")
    assert "RMT due" not in tick("2027-05-12 11:30")


def test_each_test_goes_with_its_own_counties(north, easplan, tick):
    rig = north('state_location_keys = "9"')
    assert "commission --statewide" in " ".join(status(easplan)["reasons"])
    assert easplan("commission", "--off-air", "--statewide").status == 0
    assert rig.sent() == STATE_BYTES
    for when, sent in [
        ("2027-03-02 09:15", b""),
        (STATEWIDE, STATE_BYTES),
        (OURS, RMT_BYTES),
        (SOUTHS, b""),
    ]:
        tick(when)
        assert rig.sent() == sent
    assert states(easplan) == ["confirmed", "confirmed"]
    assert "wrong header" not in alarms(easplan)


@pytest.mark.parametrize("encoder", ["", 'state_location_keys = "9"'])
def test_a_statewide_test_needs_verified_statewide_keys(north, tick, encoder):
    rig = north(encoder)
    assert "A person must send it" in tick(STATEWIDE)
    assert rig.sent() == b""
    tick(OURS)
    assert rig.sent() == RMT_BYTES


def test_an_area_that_the_stations_plan_lacks_changes_no_other_month(north, host, tick):
    rig = north()
    host.file.write_text(host.file.read_text().replace(",,State EM", ",East,State EM", 1))
    tick(OURS)
    assert rig.sent() == RMT_BYTES


def test_an_areas_test_that_becomes_statewide_is_disarmed(north, host, easplan, tick):
    rig = north('state_location_keys = "9"')
    assert easplan("commission", "--off-air", "--statewide").status == 0
    rig.sent()
    text = host.file.read_text().replace(",North,", ",,")
    host.file.write_text(text.replace("2027-05-12", "2027-11-10"))
    assert 'area was "North", and is now blank' in tick(OURS)
    assert rig.sent() == b""
