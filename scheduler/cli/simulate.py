"""``easplan simulate``."""

from typing import Annotated

import typer

from scheduler.cli.options import STATION_FILE, StationOption
from scheduler.cli.printing import say
from scheduler.encoders.simulator.fault import Fault
from scheduler.jobs.simulate import simulate_encoder


def simulate(
    fail: Annotated[
        Fault, typer.Option(case_sensitive=False, help="How to go wrong.")
    ] = Fault.NONE,
    station: StationOption = STATION_FILE,
) -> None:
    """Act as a practice station's encoder, at the ports that its station file names.

    Example: easplan simulate --fail silence
    """

    def started(driver: str, addresses: list[str]) -> None:
        places = " and ".join(addresses)
        say(f"A simulated {driver} is at {places}. Fault: {fail}. Stop it with Ctrl-C.")

    simulate_encoder(station, fail, started, lambda request: say(f"Asked for {request}."))
