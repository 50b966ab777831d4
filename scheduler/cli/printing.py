"""Prints reports, keeping users' text inert."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import typer

from scheduler.cli.layout import folded
from scheduler.cli.layout import table_text as table_text
from scheduler.findings import Finding, errors_in
from scheduler.outputs import one_line, printable, write_file
from scheduler.words import counted


def say(text: str = "") -> None:
    """Print for a person to read, folded to fit the screen."""
    print(folded(printable(text)), flush=True)


def say_aside(text: str) -> None:
    """Print on standard error, where it stays out of a file or a pipe."""
    print(folded(printable(text)), file=sys.stderr, flush=True)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """Gives a function to call with the fraction done. Nothing shows until it is called."""
    with ExitStack() as stack:
        bars: list[Any] = []

        def advance(fraction: float) -> None:
            if not bars:
                from rich.console import Console
                from rich.markup import escape
                from rich.progress import Progress

                bars.append(
                    stack.enter_context(Progress(console=Console(stderr=True), transient=True))
                )
                bars[0].add_task(escape(one_line(label)), total=1)
            bars[0].update(bars[0].task_ids[0], completed=fraction)

        yield advance if sys.stderr.isatty() else lambda fraction: None


def json_text(report: Mapping[str, object], findings: Iterable[Finding] | None = None) -> str:
    """One JSON object, in ASCII so that any console and pipe carries it."""
    extra = {} if findings is None else {"findings": [one.as_json() for one in findings]}
    return json.dumps({**report, **extra}, indent=2) + "\n"


def print_json(report: Mapping[str, object], findings: Iterable[Finding] | None = None) -> None:
    print(json_text(report, findings), end="")


def deliver(content: str | bytes, output: Path | None) -> None:
    """Write a document to the file, or else to standard output. Bytes go out exactly."""
    if output is not None:
        write_file(output, content)
        say_aside(f"Wrote {output}")
    elif isinstance(content, bytes) and not sys.stdout.isatty():
        sys.stdout.flush()
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
    else:
        text = content.decode("utf-8-sig") if isinstance(content, bytes) else content
        print(printable(text.replace("\r\n", "\n").rstrip("\n")), flush=True)


def deliver_as(format: str, content: str | bytes, output: Path | None) -> None:
    """The "table" format is for people, and is folded to fit. Any other goes out exactly."""
    if format == "table" and isinstance(content, str):
        content = folded(content)
    deliver(content, output)


def findings_text(findings: Iterable[Finding]) -> str:
    """One line each: how grave, where, what, and on whose authority."""
    return "\n".join(
        printable(f"{one.severity}: {one.placed} [{one.rule}; {one.cite}]") for one in findings
    )


def verdict(findings: Sequence[Finding]) -> str:
    """``1 error, 2 warnings.``"""
    severities = [finding.severity for finding in findings]
    return ", ".join(counted(severities.count(one), one) for one in ("error", "warning")) + "."


def exit_on_errors(findings: Iterable[Finding]) -> None:
    if errors_in(findings):
        raise typer.Exit(1)
