"""A plan is cited only for what it says."""

import pytest

from scheduler.plan.describe import monthly_rules, station_exceptions
from scheduler.plan.load import load_plan
from tests.support import SMALLEST_PLAN


@pytest.mark.parametrize(
    ("plan", "key", "origin"),
    [
        ("ohio", "rmt.date", "plan"),
        ("ohio", "rmt.forward_minutes", "federal"),
        ("ohio", "rmt.duration_minutes", "default"),
        ("ohio", "rmt.resend_minutes", "default"),
        ("columbia-basin", "rmt.tolerance_minutes", "plan"),
        ("columbia-basin", "rmt.rotation", "default"),
        ("columbia-basin-drills", "rmt.rotation", "default"),
    ],
)
def test_whose_word_a_setting_is(plan, key, origin):
    assert load_plan(plan).origin_of(key) == origin


def test_another_state_is_not_given_washingtons_resend_rule():
    rules = dict(monthly_rules(load_plan("ohio")))
    assert not any("resent" in sentence for sentence in rules)
    assert set(rules.values()) == {
        "47 CFR 11.61(a)(1)",
        "47 CFR 11.61(a)(1)(i), 11.51(m)",
        "easplan's default",
    }


def test_a_plan_that_gives_only_a_resend_limit_gets_no_conditions(write):
    plan = load_plan(write("p.toml", SMALLEST_PLAN + "[rmt]\nresend_minutes = 30"))
    assert list(monthly_rules(plan))[-1] == (
        "A failed test may be resent up to 30 minutes after its scheduled time.",
        "the local plan",
    )


@pytest.mark.parametrize(
    ("start", "line", "key", "cite"),
    [
        (SMALLEST_PLAN, "tolerance_minutes = 10", "tolerance_cite", "the local plan"),
        (SMALLEST_PLAN, "forward_minutes = 15", "forward_cite", "the local plan"),
        (SMALLEST_PLAN, "forward_minutes = 60", "forward_cite", "47 CFR 11.61(a)(1)(i), 11.51(m)"),
        ('extends = "columbia-basin"\n', "resend_minutes = 5", "resend_cite", "the local plan"),
        ('extends = "ohio"\n', 'date = "day 5"', "pattern_cite", "the local plan"),
        ('extends = "ohio"\n', 'date = "day 5"\npattern_cite = "Ours"', "pattern_cite", "Ours"),
    ],
)
def test_a_changed_number_does_not_keep_anothers_citation(write, start, line, key, cite):
    assert getattr(load_plan(write("p.toml", f"{start}[rmt]\n{line}")).rmt, key) == cite


def test_columbia_basin_as_a_station_reads_it():
    plan = load_plan("columbia-basin")
    assert plan.blackout.cite == "alert-originator guidance"
    assert plan.originator("emd").name == "State Emergency Management"
    september, october = station_exceptions(plan, 2027)
    assert september.startswith("September 2027: the test is at night")
    assert "footnote" not in september + october


def test_plan_show_marks_proposals_and_defaults(easplan):
    shown = easplan("plan", "show", "columbia-basin").out
    assert "Every month: first full week; moved off" in shown
    assert "Walla Walla County Emergency Management (easplan's proposal)" in shown
    defaults = easplan("plan", "show", "ohio").out.partition("easplan's defaults")[2]
    assert "valid for 60 minutes" in defaults and "Tuesday" not in defaults


def test_a_misspelled_proposal_is_pointed_out(easplan, write):
    write("p.toml", f'proposals = ["rmt.dat"]\n{SMALLEST_PLAN}[rmt]\ndate = "day 5"')
    assert 'Did you mean "rmt.date"' in easplan("plan", "check", "p.toml").out


def test_king_countys_follow_ups_can_be_stated(easplan, write):
    steps = (
        "{ every_minutes = 15, for_minutes = 120 }, { every_minutes = 30, for_minutes = 240 }, "
        "{ every_minutes = 60 }"
    )
    write("p.toml", f"{SMALLEST_PLAN}[amber]\nfollow_ups = [{steps}]")
    assert (
        "Then at least every 60 minutes. [the local plan]" in easplan("plan", "show", "p.toml").out
    )
