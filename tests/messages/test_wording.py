"""Whose words are whose, on run sheets, activation sheets, CAP tests and AMBER texts."""

import subprocess
import sys

import pytest
from cap_tools import Alert
from xsdata.formats.dataclass.parsers import XmlParser

from tests.support import AMBER_CASE, SMALLEST_PLAN, assert_refused, rules_of

OWN_WORDING = f"""{SMALLEST_PLAN}
[messages]
activation_announcement = "We interrupt for {{agency}}: {{alert}} until {{until}}."
cap_weekly_description = "{{sender}} runs this test in {{places}}."
practice_allowed = true
practice_script = "{{sender}} is practicing."
wording_cite = "Example plan, annex C"

[amber]
initial_text = "{{agency}} seeks {{children}}, with {{suspects}}, going {{direction}}."
termination_text = "The search for {{child_names}} is over."
cite = "Example plan, annex D"
"""
STATE = f"""{SMALLEST_PLAN.replace("040109", "040000")}
[rmt]
local_months = ["May"]

[[areas]]
name = "Panhandle"
timezone = "America/Denver"
locations = ["040025"]
originator = "KAAA"
"""


def script(easplan, plan, *more):
    return easplan("message", "script", plan, *more)


def steps(easplan, plan, event):
    report = script(easplan, plan, "--event", event, "--format", "json").json
    return [one["step"] for one in report["steps"]]


def cap(easplan, plan, event, *more):
    result = easplan("message", "cap", plan, "--event", event, "--sender-name", "Elm County", *more)
    return XmlParser().from_string(result.out, Alert).infos[0], result.err


@pytest.mark.parametrize("event", ["RWT", "RMT", "DMO"])
def test_a_run_sheet_leaves_and_resumes_programming(easplan, event):
    listed = steps(easplan, "shenandoah-valley", event)
    order = [
        "Leave normal programming",
        "Header, three times",
        "End of message, three times",
        "Resume normal programming",
    ]
    assert [step for step in listed if step in order] == order


def test_a_run_sheet_cites_the_plan_only_for_what_it_says(easplan):
    monthly = script(easplan, "columbia-basin").out
    assert "script: the plan's wording [Columbia Basin plan, section 18]" in monthly
    assert "Attention signal: 8 s [easplan's default]" in monthly
    assert "section 18" not in script(easplan, "columbia-basin", "--event", "RWT").out


@pytest.mark.parametrize(
    ("setting", "warnings"),
    [
        ("practice_allowed = true", []),
        ("practice_allowed = false", ["practice"]),
        ("", ["practice"]),
    ],
)
def test_practice_needs_the_plans_word(easplan, write, setting, warnings):
    plan = write("p.toml", f"{SMALLEST_PLAN}[messages]\n{setting}")
    result = script(easplan, plan, "--event", "dmo", "--format", "json")
    assert rules_of(result) == warnings and "-DMO-040109+" in result.json["header"]
    assert "no monthly test or alert is on the air" in result.json["steps"][0]["step"]


def test_columbia_basin_allows_practice(easplan):
    shown = script(easplan, "columbia-basin", "--event", "DMO").out
    assert "Practice is allowed [Columbia Basin plan" in shown and "warning:" not in shown
    assert "easplan's wording" in shown and "never sends a DMO" in shown


def test_the_jobs_have_no_way_to_a_driver():
    code = (
        "import sys, scheduler.jobs.messages, scheduler.jobs.amber, scheduler.jobs.amber_log\n"
        "barred = ('serial', 'typer', 'scheduler.encoders', 'scheduler.sending')\n"
        "print([name for name in sys.modules if name.startswith(barred)])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_our_announcement_is_not_credited_to_the_plan(easplan):
    shown = script(easplan, "shenandoah-valley", "--activation").out
    assert "announcement: easplan's wording" in shown
    cited = [line.strip() for line in shown.splitlines() if "scripts page" in line]
    assert cited == ["Longest message: 90 s [Shenandoah Valley plan, scripts page]"]
    assert max(len(line) for line in shown.splitlines()) <= 80


def test_a_plans_own_announcement_and_practice(easplan, write):
    plan = write("p.toml", OWN_WORDING)
    shown = script(easplan, plan, "--activation").out
    assert "We interrupt for ____" in shown and "At the request of" not in shown
    assert "announcement: the plan's wording [Example plan, annex C]" in shown
    assert "closing: easplan's wording" in shown
    assert 'Say: "KXYZ is practicing."' in steps(easplan, plan, "DMO")


def test_a_plans_own_cap_wording(easplan, write):
    info, told = cap(easplan, write("p.toml", OWN_WORDING), "RWT")
    assert info.description == "Elm County runs this test in Oklahoma County, OK."
    assert "description: the plan's wording [Example plan, annex C]" in told
    assert "headline: easplan's wording" in told


def test_a_plans_cap_wording_must_say_test(easplan, write):
    plan = write("p.toml", f'{SMALLEST_PLAN}[messages]\ncap_headline = "Attention"')
    result = easplan("message", "cap", plan, "--event", "RWT", "--sender-name", "Elm")
    assert_refused(result, "headline does not say that it is a test")


def test_a_weekly_cap_test_names_its_sender_and_says_each_thing_once(easplan, write):
    info, _ = cap(easplan, "columbia-basin", "RWT")
    assert "Elm County" in info.description
    easplan(
        "message", "cap", "columbia-basin", "--event", "RWT", "--sender-name", "Elm", "-o", "w.xml"
    )
    report = easplan("message", "check", "columbia-basin", "w.xml", "--format", "json").json
    assert report["weather_radio_text"] == ""
    assert report["eas_text"].count("only a test") == 1
    assert report["eas_text"].count("Required Weekly Test") == 1


@pytest.mark.parametrize("denial", ["There is no emergency.", "This is not an actual emergency."])
def test_only_a_person_says_that_there_is_no_emergency(easplan, write, denial):
    plan = write("p.toml", f'{SMALLEST_PLAN}[rmt]\nscript = "This is a test. {denial}"')
    info, told = cap(easplan, plan, "RMT")
    assert denial not in info.description and "no-emergency" in told
    assert steps(easplan, plan, "RMT")[0].startswith("Confirm")
    assert rules_of(script(easplan, plan, "--format", "json")) == ["no-emergency"]


@pytest.mark.parametrize(
    ("wording", "words"),
    [("Call {phone}.", "cannot fill in {phone}"), ("Call {contact.", "not part of a blank")],
)
def test_a_wrong_blank_is_refused(easplan, write, wording, words):
    plan = write("p.toml", f'{SMALLEST_PLAN}[amber]\ninitial_text = "{wording}"')
    assert_refused(script(easplan, plan), "p.toml, line 10", "amber.initial_text", words)


def test_a_plans_own_amber_texts(easplan, write):
    case = write("c.toml", AMBER_CASE.replace("Child One", "Child {area}"))
    result = easplan("amber", "script", write("p.toml", OWN_WORDING), case, "--format", "json")
    initial, follow_up, termination = result.json["scripts"]
    assert initial["text"] == (
        "The county sheriff seeks Child {area}, 7 years old, wearing a red coat; and Child Two, "
        "1 year old, with a tall man; and Suspect Two, going [DIRECTION NOT KNOWN]."
    )
    assert termination["text"] == "The search for Child {area} and Child Two is over."
    assert (initial["author"], initial["cite"]) == ("plan", "Example plan, annex D")
    assert (follow_up["author"], follow_up["cite"]) == ("easplan", "")
    assert rules_of(result) == ["amber-detail"]


def test_a_users_template_outranks_the_plan(easplan, write):
    write("mine/amber-termination.txt", "Over in {{ case.area }}.")
    plan, case = write("p.toml", OWN_WORDING), write("c.toml", AMBER_CASE)
    report = easplan("amber", "script", plan, case, "--templates", "mine", "--format", "json").json
    assert [one["author"] for one in report["scripts"]] == ["plan", "easplan", "template"]


def test_criteria_that_a_plan_does_not_give_are_ours(easplan, write):
    case = write("c.toml", AMBER_CASE.replace("in_danger = true", ""))
    shown = easplan("amber", "check", "shenandoah-valley", case).out
    assert "2. NOT KNOWN" in shown and "criteria: easplan's default" in shown
    assert "Appendix 10" in easplan("amber", "check", "columbia-basin", case).out


def test_an_area_has_its_own_counties_zone_and_sender(easplan, write):
    plan, when = write("p.toml", STATE), ("--at", "2027-05-04 10:15", "--area", "panhandle")
    header = script(easplan, plan, *when, "--format", "json").json["header"]
    assert "-RMT-040025+" in header and header.endswith("-1241615-KAAA    -")
    info, _ = cap(easplan, plan, "RWT", *when)
    assert [code.value.value for code in info.areas[0].geocodes] == ["040025"]
    check = ("message", "check", plan, header.replace("040025", "040109"))
    assert (easplan(*check).status, easplan(*check, "--area", "Panhandle").status) == (0, 1)
    assert_refused(script(easplan, plan, "--area", "North"), "no area")
