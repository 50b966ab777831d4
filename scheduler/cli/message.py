"""``easplan message``: run sheets, CAP tests, and checks of anyone's message."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from scheduler.cli.options import (
    Format,
    FormatOption,
    OutputOption,
    PlanArgument,
    TemplatesOption,
    new_app,
)
from scheduler.cli.printing import (
    deliver,
    exit_on_errors,
    findings_text,
    print_json,
    say,
    say_aside,
    verdict,
)
from scheduler.clock import Clock
from scheduler.jobs import messages
from scheduler.messages.activation import ActivationSheet
from scheduler.messages.delivery import Route
from scheduler.messages.wording import Wording
from scheduler.plan.load import load_plan
from scheduler.times import iso

app = new_app(
    "Test scripts and CAP test messages. Nothing here sends one.\n\n"
    "Example: easplan message script columbia-basin --event RMT"
)

AreaOption = Annotated[str, typer.Option("--area", metavar="NAME", help="An area of a state plan.")]
AtOption = Annotated[str, typer.Option("--at", metavar="TIME", help="When it is sent.")]
CountyOption = Annotated[
    list[str] | None,
    typer.Option("--county", help="In place of the plan's counties. Repeat for each."),
]


@app.command()
def script(
    plan: PlanArgument,
    event: Annotated[
        str, typer.Option(metavar="RWT|RMT|DMO", help="Which test. DMO is a practice.")
    ] = "RMT",
    sender: Annotated[str, typer.Option(help="Your sender ID, or an originator's name.")] = "",
    county: CountyOption = None,
    at: AtOption = "now",
    activation: Annotated[
        bool, typer.Option("--activation", help="Print the blank activation sheet.")
    ] = False,
    area: AreaOption = "",
    templates: TemplatesOption = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Print the operator's run sheet for a test or a practice, with each step timed.

    Example: easplan message script columbia-basin --event RMT --sender BCEM
    """
    if activation:
        blank = messages.prepare_activation_sheet(load_plan(plan), area=area, templates=templates)
        _show_activation_sheet(blank, format)
        return
    prepared = messages.prepare_run_sheet(
        load_plan(plan),
        event,
        Clock().now(),
        area=area,
        sender=sender,
        counties=county or (),
        at=at,
        templates=templates,
    )
    _show_run_sheet(prepared, format)


def _show_activation_sheet(sheet: ActivationSheet, format: Format) -> None:
    if format is Format.JSON:
        print_json({"text": sheet.text, "wording": _wording_json(sheet.wordings)}, sheet.findings)
    else:
        say((sheet.text + findings_text(sheet.findings)).rstrip())


def _show_run_sheet(prepared: messages.PreparedSheet, format: Format) -> None:
    sheet = prepared.sheet
    if format is not Format.JSON:
        say((prepared.text + findings_text(sheet.findings)).rstrip())
        return
    report = {
        "header": str(sheet.header),
        "reading": sheet.reading,
        "steps": [{"step": what, "seconds": round(seconds, 2)} for what, seconds in sheet.steps],
        "total_seconds": round(sheet.total_seconds, 2),
        "budget_seconds": sheet.budget_seconds,
        "wording": _wording_json(sheet.wordings),
    }
    print_json(report, sheet.findings)


def _wording_json(wordings: list[Wording]) -> list[dict[str, str]]:
    return [
        {"part": one.part, "text": one.text, "author": one.author, "cite": one.cite}
        for one in wordings
    ]


@app.command()
def cap(
    plan: PlanArgument,
    event: Annotated[str, typer.Option(metavar="RWT|RMT", help="Which test.")],
    sender_name: Annotated[
        str, typer.Option(metavar="NAME", help="Your agency, as the public knows it.")
    ],
    sender: Annotated[str, typer.Option(help="CAP's sender, such as your IPAWS address.")] = "",
    county: CountyOption = None,
    at: AtOption = "now",
    actual: Annotated[
        bool, typer.Option("--actual", help="Status Actual: it airs when posted.")
    ] = False,
    area: AreaOption = "",
    output: OutputOption = None,
) -> None:
    """Write an RWT or RMT as CAP 1.2, to the IPAWS profile, blocked from phones.

    Example: easplan message cap columbia-basin --event RWT --sender-name "Benton County"
    """
    test = messages.prepare_cap_test(
        load_plan(plan),
        event,
        sender_name,
        Clock().now(),
        area=area,
        sender=sender,
        counties=county or (),
        at=at,
        actual=actual,
    )
    deliver(test.document, output)
    for wording in test.wordings:
        say_aside(wording.source_line)
    if warnings := [finding for finding in test.findings if finding.severity == "warning"]:
        say_aside(findings_text(warnings))


@app.command()
def check(
    plan: PlanArgument,
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="A CAP file, a file with a header, or the header.")
    ],
    area: AreaOption = "",
    format: FormatOption = Format.TABLE,
) -> None:
    """Check anyone's CAP file or SAME header against the plan, and preview its texts.

    Example: easplan message check columbia-basin rwt.xml
    """
    message = file if file.startswith("ZCZC-") else Path(file)
    report = messages.check_message(load_plan(plan), message, Clock().now(), area=area)
    if format is Format.JSON:
        print_json(_report_json(report), report.findings)
    else:
        say("\n".join(_report_lines(report)))
    exit_on_errors(report.findings)


def _report_json(report: messages.MessageReport) -> dict[str, object]:
    preview = report.preview
    return {
        "route": preview.route,
        "summary": preview.route_text,
        "wea_class": preview.wea_class,
        "blackout": preview.blackout,
        "held_until": iso(preview.held_until, report.zone) if preview.held_until else None,
        "eas_text": preview.eas_text,
        "weather_radio_text": preview.weather_radio_text,
    }


def _report_lines(report: messages.MessageReport) -> Iterator[str]:
    preview = report.preview
    yield preview.route_text
    if preview.route in (Route.EAS, Route.NOT_FOR_EAS):
        blocked = ", and blocked from phones" if preview.blocked_from_phones else ""
        yield f"WEA class: {preview.wea_class or 'none'}{blocked}"
        yield f"Blackout: {report.blackout_text}"
    if preview.eas_text:
        yield f"\nEAS text\n  {preview.eas_text}"
    if preview.weather_radio_text:
        yield f"\nWeather radio text\n  {preview.weather_radio_text}"
    yield ""
    if report.findings:
        yield findings_text(report.findings)
    yield verdict(report.findings)
