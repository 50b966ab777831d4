"""``easplan amber``: the timetable, the criteria and the texts."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from scheduler.cli import amber_case
from scheduler.cli.asking import ask_number, ask_yes_or_no
from scheduler.cli.options import (
    Format,
    FormatOption,
    OutputOption,
    PlanArgument,
    TemplatesOption,
    format_for,
    new_app,
)
from scheduler.cli.printing import (
    deliver,
    deliver_as,
    exit_on_errors,
    findings_text,
    json_text,
    print_json,
    say,
    say_aside,
    table_text,
)
from scheduler.clock import Clock
from scheduler.errors import InputError
from scheduler.jobs import amber
from scheduler.messages.amber_case import Answer, Child, Criteria
from scheduler.messages.amber_texts import AmberText, Kind
from scheduler.plan.load import load_plan
from scheduler.plan.message_rules import Amber
from scheduler.times import MINUTE, iso, stamp

_ANSWER_LABELS = {Answer.MET: "Met", Answer.NOT_MET: "NOT MET", Answer.UNKNOWN: "NOT KNOWN"}

app = new_app(
    "AMBER follow-ups. Nothing here sends an alert.\n\n"
    'Example: easplan amber timetable columbia-basin --start "2027-03-13 22:00"'
)
app.command()(amber_case.start)
app.command()(amber_case.done)
app.command()(amber_case.end)


class TimetableFormat(StrEnum):
    TABLE = "table"
    JSON = "json"
    ICS = "ics"


@app.command()
def timetable(
    plan: PlanArgument,
    start: Annotated[
        str, typer.Option(metavar="TIME", help="When the station broadcast the alert.")
    ],
    ended: Annotated[str | None, typer.Option(metavar="TIME", help="When the alert ended.")] = None,
    format: Annotated[
        TimetableFormat | None, typer.Option(case_sensitive=False, help="How to print.")
    ] = None,
    output: OutputOption = None,
) -> None:
    """List the follow-up announcements that the plan asks for.

    Example: easplan amber timetable columbia-basin --start "2027-03-13 22:00"
    """
    format = format_for(format, output, TimetableFormat.TABLE)
    table = amber.timetable(load_plan(plan), start, Clock().now(), ended)
    if format is TimetableFormat.JSON:
        due = [iso(one, table.plan.zone) for one in table.due]
        deliver(json_text({"follow_ups": due}, table.findings), output)
    elif table.findings and format is TimetableFormat.ICS:
        say_aside(table.findings[0].message)
    elif table.findings:
        say(table.findings[0].message)
    elif format is TimetableFormat.ICS:
        deliver(table.calendar(), output)
    else:
        deliver_as(format, _timetable_text(table), output)


def _timetable_text(table: amber.Timetable) -> str:
    rows = [
        [str(number), stamp(due, table.plan.zone), str((due - table.start) // MINUTE)]
        for number, due in enumerate(table.due, 1)
    ]
    return (
        f"{table_text(['No.', 'Due by', 'Minutes after the alert'], rows)}\n\n"
        "Read them with no EAS tones. Stop when the alert ends.\n"
        f"Source of the times: {table.cite}\n"
    )


@app.command()
def new(file: Annotated[Path, typer.Argument(help="Where to write it.")]) -> None:
    """Write a blank case file.

    Example: easplan amber new case.toml
    """
    amber.new_case_file(file)
    say(f"Wrote {file}. Fill it in, then: easplan amber check PLAN {file}")


@app.command()
def check(
    plan: PlanArgument,
    case: Annotated[
        Path | None, typer.Argument(help="A case file; without one, you are asked.")
    ] = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Walk through the five criteria. This advises; law enforcement decides.

    Example: easplan amber check columbia-basin case.toml
    """
    rules = load_plan(plan)
    if case:
        report = amber.check_case(rules, case)
    else:
        answers, child = _interview(rules.amber)
        report = amber.check_answers(rules, answers, (child,))
    if format is Format.JSON:
        criteria = [{**one._asdict(), "met": one.met} for one in report.criteria]
        print_json({"criteria": criteria}, report.findings)
    else:
        say(_criteria_text(report))
    exit_on_errors(report.findings)


def _criteria_text(report: amber.CriteriaReport) -> str:
    lines = [
        f"  {number}. {_ANSWER_LABELS[one.answer]}: {one.text}."
        for number, one in enumerate(report.criteria, 1)
    ]
    outcome = "All five are met"
    if report.findings:
        outcome = f"{len(report.findings)} of the five not met, or not known"
    lines.append(f"\n{outcome}. This is advice; {report.decided_by} decides.")
    lines.append(f"Source of the criteria: {report.cite}")
    return "\n".join(lines)


def _interview(rules: Amber) -> tuple[Criteria, Child]:
    def yes(question: str) -> bool:
        return ask_yes_or_no("a case file", question)

    age = ask_number("a case file", "The child's age")
    if age < 0 or not age.is_integer():
        raise InputError(f"{age:g} is not an age. Give the age in whole years.")
    disability = False
    if age >= rules.under_age and rules.disability_any_age:
        disability = yes("A proven disability?")
    abducted = yes("Abducted (not a runaway, a custody case or a manhunt)?")
    in_danger = yes("In danger of death or serious injury?")
    hours = ask_number("a case file", "Hours since the case qualified")
    if hours < 0:
        raise InputError(f"{hours:g} is not a number of hours. Give 0 or more.")
    delay_justified = False
    if hours > rules.activate_within_hours:
        delay_justified = yes("Do circumstances justify that?")
    answers = Criteria(
        abducted=abducted,
        in_danger=in_danger,
        hours_since_qualifying=hours,
        delay_justified=delay_justified,
        enough_description=yes("Is there enough description for the public to help?"),
        investigated=yes("Has it been reported to law enforcement, and investigated?"),
    )
    return answers, Child.model_construct(name="", age=int(age), disability=disability)


@app.command()
def script(
    plan: PlanArgument,
    case: Annotated[Path, typer.Argument(help='A case file; "easplan amber new" writes one.')],
    kind: Annotated[
        Kind | None, typer.Option(case_sensitive=False, help="Just one of the texts.")
    ] = None,
    templates: TemplatesOption = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Fill in the initial, follow-up and termination texts, with their reading times.

    Example: easplan amber script columbia-basin case.toml
    """
    filled = amber.fill_texts(load_plan(plan), case, kind, templates)
    if format is Format.JSON:
        print_json({"scripts": [_text_json(text) for text in filled.texts]}, filled.findings)
    else:
        parts = [_text_for_reading(text) for text in filled.texts]
        parts.append(f"The limit for each is {filled.limit_seconds:g} s. [{filled.limit_cite}]")
        say("\n\n".join([*parts, findings_text(filled.findings)]).rstrip())
    exit_on_errors(filled.findings)


def _text_json(text: AmberText) -> dict[str, object]:
    return {
        "kind": text.kind,
        "text": text.wording.text,
        "seconds": round(text.seconds),
        "author": text.wording.author,
        "cite": text.wording.cite,
    }


def _text_for_reading(text: AmberText) -> str:
    heading = f"{text.kind.upper()}, about {text.seconds:.0f} s: {text.wording.credit}"
    return f"{heading}\n{text.wording.text}"
