"""``easplan demo``."""

from pathlib import Path
from typing import Annotated

import typer

from scheduler.cli.layout import command_text
from scheduler.cli.printing import say
from scheduler.clock import Clock
from scheduler.demo import PLAN, DemoError, run_demo
from scheduler.errors import RefusedError


def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help="A new folder for its files.")] = Path(
        "easplan-demo"
    ),
) -> None:
    """Run the whole job on the simulator: a year, a test sent, one that fails, and the reports.

    Example: easplan demo
    """
    year = Clock().now().year + 1
    try:
        files = run_demo(out, year, say)
    except (DemoError, RefusedError) as error:
        say(f"The demo went wrong. {error}")
        raise typer.Exit(1) from None
    say("\nIt wrote these, all simulated:\n" + "\n".join(f"  {path}" for path in files))
    say(f"\nNext, for a chair:   easplan schedule {PLAN} {year} -o rmt-{year}.csv")
    say(f"Next, for a station: easplan init --call-sign KXYZ --plan {PLAN} --simulator")
    say(f"\nSee it in your browser: {command_text(['easplan', 'open', out])}")
