"""``easplan log explain`` and ``sign``: the weekly review."""

import sys
from typing import Annotated

import typer

from scheduler.audit.causes import said_once
from scheduler.cli.asking import ask, says_yes
from scheduler.cli.options import STATION_FILE, AuthorOption, StationOption
from scheduler.cli.printing import say
from scheduler.cli.stations import StationsOption, chosen_stations, exit_if_broken, prefix
from scheduler.clock import Clock
from scheduler.errors import RefusedError
from scheduler.inputs.dates import check_range, parse_date
from scheduler.jobs.each_station import at_each_station
from scheduler.jobs.explain import Period, explain_gaps, find_gaps
from scheduler.jobs.sign import WeekToSign, sign_weeks, weeks_to_sign
from scheduler.station.site import Site
from scheduler.times import date_text

ThroughOption = Annotated[
    str | None, typer.Option("--to", metavar="DATE", help="Go on through this date's week.")
]


def explain(
    date: Annotated[
        str, typer.Argument(metavar="DATE", help="Any date in the week, or a month like 2027-03.")
    ],
    through: ThroughOption = None,
    reason: Annotated[str | None, typer.Option(help="The cause, as you found it.")] = None,
    source: Annotated[
        str | None, typer.Option(help="The source that was not heard: its name or call sign.")
    ] = None,
    rule: Annotated[
        str | None, typer.Option(help="The audit's name for the gap, like test-not-sent.")
    ] = None,
    every: Annotated[
        bool, typer.Option("--all", help="This one reason explains every gap.")
    ] = False,
    by: AuthorOption = None,
    station: StationOption = STATION_FILE,
    stations: StationsOption = None,
) -> None:
    """Log the reason for a gap that the audit shows.

    Example: easplan log explain 2027-01-12 --source LP-2 --reason "Off air" --by NAME
    """
    cluster, clock = chosen_stations(station, stations), Clock()
    period = Period.from_text(date, through)
    gaps = find_gaps(cluster, clock, period, rule=rule, source=source, every=every)
    words, author = ask(reason, "--reason", "The reason"), ask(by, "--by", "Your name")
    results = explain_gaps(gaps.chosen, clock, words, author)
    for site, findings in results.done:
        for gap in said_once(findings):
            say(f"{prefix(site, stations)}Explained: {gap.fact}")
    exit_if_broken(gaps.broken + results.broken)


def sign(
    date: Annotated[str, typer.Argument(metavar="DATE", help="Any date in the week.")],
    through: ThroughOption = None,
    by: AuthorOption = None,
    remark: Annotated[str, typer.Option(help="Anything to add.")] = "",
    yes: Annotated[
        bool, typer.Option("--yes", help="Sign a failed or unfinished week without asking.")
    ] = False,
    only_clean: Annotated[
        bool, typer.Option("--only-clean", help="Leave failed and unfinished weeks unsigned.")
    ] = False,
    current_sources: Annotated[
        bool, typer.Option("--current-sources", help="Sign again under the station file's sources.")
    ] = False,
    station: StationOption = STATION_FILE,
    stations: StationsOption = None,
) -> None:
    """Record that you have reviewed a week. Nothing ever signs by itself.

    Example: easplan log sign 2027-01-12 --by NAME
    """
    cluster, clock = chosen_stations(station, stations), Clock()
    first, last = parse_date(date), parse_date(through or date)
    check_range(first, last)
    one_week = stations is None and through is None
    found = at_each_station(
        cluster,
        lambda site: weeks_to_sign(site, clock, first, last, current_sources=current_sources),
    )
    if not found.done:
        exit_if_broken(found.broken)
    author = ask(by, "--by", "Your name")

    def sign_station(site: Site, weeks: list[WeekToSign]) -> None:
        name = prefix(site, stations)
        due = [week for week in weeks if week.needs_signing or one_week]
        if not due:
            say(f"{name}Already signed.")
        for week in due:
            anyway = bool(week.doubt) and not only_clean and (yes or _insists(name, week))
            result = sign_weeks(
                site,
                clock,
                [week.start],
                author,
                remark,
                anyway=anyway,
                current_sources=current_sources,
            )
            for signed in result.signed:
                say(
                    f"{name}Signed the week of {date_text(signed.start)}, which stands as "
                    f"{signed.status}. Verification code {signed.code}"
                )
                if week.doubt and signed.status in ("ok", "explained"):  # the status hides it
                    say(f"{name}{week.doubt}")
            for left in result.doubtful:
                if one_week:
                    raise RefusedError(f"nothing was signed. {left.doubt}")
                say(f"{name}Not signed. {left.doubt}")

    weeks_at = {site.path: weeks for site, weeks in found.done}
    readable = cluster._replace(sites=[site for site, _ in found.done], broken=found.broken)
    signed = at_each_station(readable, lambda site: sign_station(site, weeks_at[site.path]))
    exit_if_broken(signed.broken)


def _insists(name: str, week: WeekToSign) -> bool:
    """A script has nobody to ask, and signs what it was told to."""
    if not sys.stdin.isatty():
        return True
    return says_yes(f"{name}{week.doubt} Sign it anyway?")
