from dataclasses import replace
from pathlib import Path

import pytest

from scheduler.errors import InputError, RefusedError
from scheduler.jobs.plan_forms import (
    PlanAnswers,
    copy_shipped_plan,
    edit_plan,
    new_plan,
    open_plan_form,
    try_answers,
)
from scheduler.plan.load import load_plan, shipped_plan, shipped_plans
from tests.support import SMALLEST_PLAN, assert_refused

BASIN = PlanAnswers(name="Basin", state="Washington", counties="Benton, Franklin", town="Prosser")


@pytest.mark.parametrize(
    ("state", "counties", "town", "codes", "zone", "position"),
    [
        ("WA", "Benton and Franklin", "Prosser", "053005 053021", "Los_Angeles", (46.21, -119.77)),
        ("Idaho", "Kootenai Co.", "Coeur d'Alene", "016055", "Los_Angeles", (47.68, -116.78)),
        ("", "St Louis city, MO", "St. Louis", "029510", "Chicago", (38.63, -90.2)),
        ("mt", "Lewis & Clark", "Helena, MT", "030049", "Denver", (46.59, -112.04)),
        ("Texas", "El Paso\nHudspeth", "El Paso", "048141 048229", "Denver", (31.76, -106.49)),
        ("Arizona", "all", "Phoenix", "004000", "Phoenix", (33.45, -112.07)),
        ("NM", "Dona Ana", "Las Cruces", "035013", "Denver", (32.31, -106.78)),
    ],
)
def test_a_state_counties_and_a_town_are_enough(state, counties, town, codes, zone, position):
    plan = try_answers(PlanAnswers("Area", state, counties, town)).plan
    assert (plan.locations, plan.timezone) == (tuple(codes.split()), f"America/{zone}")
    assert (plan.sunset.latitude, plan.sunset.longitude) == pytest.approx(position, abs=0.15)
    assert plan.rmt.date is None


def test_every_wrong_answer_has_its_own_problem(write):
    answers = replace(
        BASIN, town="Proser", date="someday", day_time="25:00", duration_minutes="20", name=" "
    )
    outcome = new_plan(Path("p.toml"), replace(answers, blackout_start="11 PM"))
    assert list(outcome.problems) == [
        *("name", "town", "date", "day_time", "duration_minutes", "blackout_end")
    ]
    assert 'Did you mean "Prosser"' in outcome.problems["town"]
    assert outcome.plan is None and not Path("p.toml").exists()


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"state": "Wash State"}, "state", "not a state"),
        ({"state": ""}, "state", "needs its state"),
        ({"counties": "053999"}, "counties", "No county has"),
        ({"counties": ","}, "counties", "needed"),
        ({"timezone": "Pacific"}, "timezone", "US/Pacific"),
        ({"latitude": "46.2"}, "longitude", "Give this too"),
        ({"latitude": "46.2", "longitude": "119.8"}, "longitude", "wrong sign"),
        ({"latitude": "146.2", "longitude": "-119.8"}, "latitude", "89"),
        ({"town": "Ridge", "latitude": "46.2", "longitude": "-119.8"}, "timezone", "not found"),
        ({"state": "AK", "counties": "Bethel", "town": "Napakiak"}, "timezone", "not certain"),
    ],
)
def test_a_problem_is_given_to_the_field_that_can_fix_it(changes, field, words):
    problems = try_answers(replace(BASIN, **changes)).problems
    assert list(problems) == [field] and words in problems[field]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"town": "Seattle"}, "not in the plan's counties"),
        ({"timezone": "America/Denver"}, "keeps America/Los_Angeles time"),
        ({"state": "NE", "counties": "all", "town": "Lincoln"}, "keep America/Denver time"),
        ({"night_time": "9:15"}, "no permitted time for the test in February, April"),
    ],
)
def test_a_doubtful_answer_is_pointed_out(changes, words):
    assert words in " ".join(try_answers(replace(BASIN, **changes)).notes)


def test_every_answer_reaches_the_file_and_comes_back(write):
    answers = PlanAnswers(
        name='The "Basin" \\ Área',
        counties="Benton County, WA\n153021",
        town="Prosser",
        timezone="America/Los_Angeles",
        latitude="46.2",
        longitude="-119.8",
        date="2nd Wednesday",
        day_time="9:50 AM",
        night_time="10:00 PM",
        originators="County EM, East\nKXYZ",
        makeup="next Monday",
        tolerance_minutes="5",
        duration_minutes="30",
        blackout_start="11:30 PM",
        blackout_end="12:00 AM",
        second_timezone="America/Boise",
        edition="2026",
        contact="chair@example.org",
    )
    assert new_plan(Path("new.toml"), answers).problems == {}
    assert open_plan_form(Path("new.toml")).answers == answers
    edited = write("edited.toml", SMALLEST_PLAN)
    assert edit_plan(edited, answers, open_plan_form(edited).version).problems == {}
    assert open_plan_form(edited).answers == answers


def test_the_terminal_asks_again_for_only_the_wrong_answer(easplan, typed):
    typed("Basin", "Benton, Franklyn", "Washingtn", "WA", "Benton, Franklin", "Proser", "Prosser")
    result = easplan("plan", "new")
    assert result.status == 0 and result.err.count("The area's name") == 1
    plan = load_plan("basin.toml")
    assert (plan.locations, plan.timezone) == (("053005", "053021"), "America/Los_Angeles")


def test_a_script_is_told_of_every_wrong_flag_at_once(easplan):
    flags = ["--name", "A", "--county", "Benton, WA", "--town", "Proser", "--date", "soon"]
    assert_refused(easplan("plan", "new", *flags), "--place: No town", '--date: "soon"')


@pytest.fixture
def edit(write):
    copy_shipped_plan("columbia-basin", Path("ours.toml"))

    def edit(**changes):
        form = open_plan_form(Path("ours.toml"))
        return edit_plan(Path("ours.toml"), replace(form.answers, **changes), form.version)

    return edit


def comments(text):
    return [line.partition("#")[2] for line in text.splitlines() if "#" in line]


@pytest.mark.parametrize("name", sorted(set(shipped_plans()) - {"fcc"}))
def test_saving_an_untouched_form_changes_nothing(write, name):
    copy_shipped_plan(name, Path("p.toml"))
    form = open_plan_form(Path("p.toml"))
    assert edit_plan(Path("p.toml"), form.answers, form.version).problems == {}
    assert Path("p.toml").read_bytes() == shipped_plan(name).read_bytes()


def test_an_edit_keeps_the_comments_and_the_other_settings(edit):
    before = Path("ours.toml").read_text()
    counties = "Benton, Walla Walla, Yakima, WA"
    edit(counties=counties, day_time="11 AM", originators="KONA", contact="The chair")
    plan = load_plan("ours.toml")
    assert plan.locations == ("053005", "053071", "053077")
    assert (plan.rmt.day_time.hour, plan.rmt.rotation, plan.contact) == (11, ("KONA",), "The chair")
    assert plan.origin_of("rmt.rotation") == "plan"  # it is no longer our proposal
    assert plan.rmt.period_for(2027, 9) == "night"
    after = comments(Path("ours.toml").read_text())
    assert [one for one in comments(before) if one not in after] == [" Franklin"]
    assert " Yakima County, WA" in after


def test_a_new_town_is_looked_up_and_a_new_name_keeps_the_calendar(edit):
    plan = edit(town="Walla Walla", name="Southeast").plan
    assert plan.sunset.longitude == pytest.approx(-118.34, abs=0.1) and not plan.sunset.cite
    assert plan.area_id == "columbia-basin-operational-area"


def test_a_blank_answer_takes_a_setting_out(edit):
    plan = edit(date="", blackout_start="", blackout_end="", tolerance_minutes="").plan
    assert (plan.rmt.date, plan.blackout) == (None, None)
    assert plan.origin_of("rmt.tolerance_minutes") == "default"


def test_a_wrong_edit_writes_nothing(edit):
    before = Path("ours.toml").read_bytes()
    assert list(edit(name="", counties="Bentin, WA", day_time="11 AM").problems) == [
        *("name", "counties")
    ]
    assert list(edit(blackout_end="").problems) == ["blackout_end"]
    assert Path("ours.toml").read_bytes() == before


def test_a_plan_that_extends_another_is_edited_without_touching_that_one(edit, write):
    write("ours.toml", b'extends = "ohio"\r\n# Ours\r\n[rmt.months.may]\r\nnote = "Drill"\r\n')
    assert list(edit(day_time="").problems) == ["day_time"]
    plan = edit(date="", originators="", night_time="11 PM", town="Dayton").plan
    assert (plan.rmt.date.text, plan.rmt.rotation, plan.rmt.night_time.hour) == ("any day", (), 23)
    assert load_plan("ours.toml") == plan and plan.rmt.pattern_for(2027, 5).note == "Drill"
    assert b"# Ours\r\n" in Path("ours.toml").read_bytes()


def test_a_file_that_changed_meanwhile_is_never_overwritten(edit, write):
    form = open_plan_form(Path("ours.toml"))
    write("ours.toml", SMALLEST_PLAN)
    with pytest.raises(RefusedError, match="was changed after"):
        edit_plan(Path("ours.toml"), form.answers, form.version)
    with pytest.raises(InputError, match="already exists"):
        copy_shipped_plan("ohio", Path("ours.toml"))
    assert Path("ours.toml").read_text() == SMALLEST_PLAN
