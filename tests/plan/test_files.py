from pathlib import Path

import pytest

from scheduler.plan.load import load_plan
from tests.support import SMALLEST_PLAN, assert_refused, plan_at, rules_of

STATES = ["ohio", "kansas", "oklahoma", "wisconsin", "wyoming"]


@pytest.mark.parametrize(
    "name", ["fcc", "columbia-basin", "columbia-basin-drills", "shenandoah-valley", *STATES]
)
def test_shipped_plans_are_listed_checked_and_shown(easplan, name):
    assert name in easplan("plan", "list").out
    assert easplan("plan", "check", name, "--format", "json").json == {"findings": []}
    assert "within 60 minutes of receiving it" in easplan("plan", "show", name).out


def test_presumed_facts_are_marked(easplan):
    shown = easplan("plan", "show", "shenandoah-valley").out
    assert "Augusta County, VA (051015), presumed" in shown
    assert "Shenandoah County, VA (051171)\n" in shown


@pytest.mark.parametrize("name", STATES)
def test_a_state_plan_says_that_it_is_unconfirmed(easplan, name):
    assert "Unconfirmed." in easplan("plan", "show", name).out
    assert "Unconfirmed." in easplan("schedule", name, 2027).err


def test_the_list_fits_a_terminal(easplan):
    assert max(map(len, easplan("plan", "list").out.splitlines())) <= 80


def test_a_users_own_file_is_not_hidden_by_a_plan_that_ships_later(easplan, write):
    write("ohio.toml", SMALLEST_PLAN)
    assert load_plan("ohio").name == "Example Area"
    assert "Example Area" not in easplan("plan", "list").out
    write("ohio.toml", 'extends = "ohio"\nname = "Ours"')
    assert (load_plan("ohio").name, load_plan("ohio").locations) == ("Ours", ("039000",))


def test_smallest_plan_inherits_the_federal_base(write):
    plan = load_plan(write("p.toml", SMALLEST_PLAN))
    assert (plan.rmt.tolerance_minutes, plan.rmt.duration_minutes, plan.blackout) == (10, 60, None)


def test_every_problem_is_reported_at_once_with_file_line_and_key(easplan, write):
    text = SMALLEST_PLAN.replace("040109", "040999").replace("-97.52", "97.52")
    write(
        "p.toml", text + '[rmt]\ntolerence_minutes = 5\ndate = "sometime"\nduration_minutes = 20\n'
    )
    result = easplan("plan", "check", "p.toml", "--format", "json")
    found = {one["key"]: one for one in result.json["findings"]}
    assert result.status == 1
    assert {key: one["line"] for key, one in found.items()} == {
        "locations[1]": 3,
        "sunset.longitude": 8,
        "rmt.tolerence_minutes": 10,
        "rmt.date": 11,
        "rmt.duration_minutes": 12,
    }
    assert {one["file"] for one in found.values()} == {"p.toml"}
    assert 'Did you mean "tolerance_minutes"' in found["rmt.tolerence_minutes"]["message"]
    assert_refused(easplan("schedule", "p.toml", 2027), "p.toml, line 8", "write -97.52")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (SMALLEST_PLAN.replace("Chicago", "Chicgo"), 'Did you mean "America/Chicago"'),
        (SMALLEST_PLAN.replace("America/Chicago", "Central"), "US/Central"),
        (plan_at(13.47, -144.74, "Pacific/Guam"), "wrong sign"),
        (plan_at(-14.27, 170.7, "Pacific/Pago_Pago"), "wrong sign"),
        ('extends = "p.toml"\n' + SMALLEST_PLAN, "extends itself"),
        ('extends = "columbia-basn"\n', 'Did you mean "columbia-basin"'),
        (SMALLEST_PLAN + '[rmt.months.october]\nperiod = "day"\n', "Add exception"),
        (SMALLEST_PLAN + '[rmt.months.octember]\ntime = "10:00"\n', "is not a month"),
        (SMALLEST_PLAN + '[rmt]\nevent = "TOR"\n', "rmt.event: is not a known key"),
        (SMALLEST_PLAN.replace('"040109"', "40109"), "in double quotes"),
    ],
)
def test_a_wrong_plan_gets_a_clear_error(easplan, write, text, words):
    assert_refused(easplan("schedule", write("p.toml", text), 2027), "p.toml", words)


def test_a_ring_of_plans_is_named(easplan, write):
    write("a.toml", 'extends = "b.toml"')
    write("b.toml", 'extends = "a.toml"')
    assert_refused(easplan("plan", "check", "a.toml"), "a.toml extends b.toml extends a.toml")


def test_the_base_is_no_area(easplan):
    assert_refused(easplan("schedule", "fcc", 2027), "plan new")


def test_a_month_overrides_its_parents_however_it_is_spelt(write):
    text = 'extends = "columbia-basin"\n[rmt.months.Sep]\ntime = "20:30"\n'
    september = load_plan(write("p.toml", text)).rmt.pattern_for(2027, 9)
    assert (september.period, september.time.hour) == ("night", 20)


NEW = [
    "--timezone",
    "America/New_York",
    "--place",
    "Richmond",
    "--latitude",
    37.5,
    "--longitude",
    -77.4,
]


def test_plan_new_takes_names_and_codes_and_keeps_text_as_text(easplan):
    name = 'The "Capital" \\ Área'
    counties = ["--county", "henrico", "--county", "Richmond city, VA", "--county", "51041"]
    result = easplan(
        "plan", "new", "p.toml", "--name", name, "--state", "Virginia", *counties, *NEW
    )
    assert result.status == 0
    plan = load_plan("p.toml")
    assert (plan.name, plan.locations) == (name, ("051087", "051760", "051041"))
    assert rules_of(easplan("schedule", "p.toml", 2027, "--format", "json"), "error") == []
    assert_refused(easplan("plan", "new", "p.toml"), "already exists")


@pytest.mark.parametrize(
    ("county", "words"),
    [
        ("Richmond, VA", "more than one place"),
        ("Henriko, VA", '"Henrico"'),
        ("Henrico", "needs its state"),
    ],
)
def test_plan_new_refuses_a_doubtful_county(easplan, county, words):
    assert_refused(easplan("plan", "new", "p.toml", "--name", "A", "--county", county, *NEW), words)
    assert not Path("p.toml").exists()


def test_plan_new_asks_for_what_is_missing(easplan, typed):
    typed("Basin", "Benton, Walla Walla, WA", "America/Los_Angeles", "Prosser", "46.2", "-119.8")
    assert easplan("plan", "new").status == 0
    assert load_plan("basin.toml").locations == ("053005", "053071")
