"""A small part of the simulation. ``python -m tests.bench soak`` runs all of it."""

import ast
from pathlib import Path

import pytest

from scheduler.errors import LogbookError
from scheduler.service.passes import Worker
from tests.simulation import judge, record
from tests.simulation.chance import random_story
from tests.simulation.removal import (
    CLAIM,
    LAST_LISTEN,
    broken_promises,
    harms_in,
    scenario,
    what_notices,
)
from tests.simulation.troubles import cable_pulled, front_panel, types
from tests.simulation.world import Story, at, play


@pytest.mark.parametrize(
    "name",
    [
        "a week across the year's end",
        "an RWT with a voice message",
        "set back 15 minutes",
        "a person's send is held past the tolerance",
        "a slow clock, and an alert that is just as old",
    ],
)
def test_no_harm_comes(name):
    assert harms_in(scenario(name))[1] == []


@pytest.mark.parametrize("seed", range(1, 4))
def test_no_promise_is_broken_at_random(seed):
    assert broken_promises(random_story(seed)) == []


@pytest.mark.parametrize(
    ("guard", "name", "harm"),
    [
        ("air_unknown", "a warning begins in a 14 s gap", judge.OVER_A_MESSAGE),
        (LAST_LISTEN, "a warning begins during the claim's commit", judge.OVER_A_MESSAGE),
        ("late_after_a_gap", "down 10:12 to 10:21, and a person sends", judge.TWICE),
        ("restarted_unsynchronized", "16 hours off, with no clock", judge.OUT_OF_HOURS),
        ("row_in_doubt", "two copies disagree", judge.FORBIDDEN),
        ("for_other_counties", "a neighbor's test", judge.FALSE_CONFIRMATION),
    ],
)
def test_the_judge_notices_a_missing_guard(guard, name, harm):
    assert broken_promises(scenario(name)) == []
    assert harm in [one.what for one in broken_promises(scenario(name), [guard])]


def test_the_claim_holds_when_the_guard_before_it_is_gone():
    noticed = what_notices(CLAIM, [])
    assert (noticed.harm, noticed.only_without) == (judge.TWICE, "tried_already")


def test_a_person_who_is_handed_the_test_sends_it():
    played = play(scenario("handed over to the terminal"))
    assert [one.purpose for one in played.commands] == ["commission", "send"]
    assert judge.outcome(played, "RMT") == "by a person"
    played.commands[-1].purpose = "by-itself"
    assert [one.what for one in judge.judge(played)] == [judge.AFTER_HAND_OVER]


def test_the_judge_notices_a_miss_that_nobody_was_told_of():
    played = play(scenario("mail fails through a miss"))
    assert judge.judge(played) == []
    played.mail = [one for one in played.mail if not one.urgent]
    assert [one.what for one in judge.judge(played)] == [judge.SILENT_MISS]


def test_send_ends_though_the_service_took_the_request_and_cannot_reply(monkeypatch):
    send, taken = Worker.send, []

    def disk_fills(worker, *arguments, **options):
        if not worker.all_the_time:
            return send(worker, *arguments, **options)
        taken.append(arguments)
        raise LogbookError("the disk is full")

    monkeypatch.setattr(Worker, "send", disk_fills)
    assert play(Story("no reply", [at(-3600, types, "send", "RWT")])).crashes == []
    assert len(taken) == 1


def test_harm_that_cannot_be_seen_is_still_reported():
    story = Story("unseen", [at(-600, cable_pulled, "readback", 400), at(-400, front_panel, "RMT")])
    assert [(one.what, one.blind_spot) for one in harms_in(story)[1]] == [
        (judge.TWICE, judge.CABLE)
    ]


@pytest.mark.parametrize("module", [judge, record])
def test_the_judge_imports_nothing_of_easplans(module):
    for node in ast.walk(ast.parse(Path(module.__file__).read_text())):
        if isinstance(node, ast.Import | ast.ImportFrom):
            line = ast.unparse(node)
            assert "scheduler" not in line
            assert "tests." not in line or "tests.simulation.record" in line
