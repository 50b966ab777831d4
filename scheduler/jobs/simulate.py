"""Stand in for a practice station's encoder."""

from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from scheduler.clock import Clock
from scheduler.encoders.simulator.fault import Fault
from scheduler.encoders.simulator.hookup import connect
from scheduler.encoders.simulator.unit import Unit
from scheduler.encoders.simulator.wires import wire_at
from scheduler.errors import RefusedError
from scheduler.service.exclusive import stop_requests
from scheduler.station.site import load_site


def simulate_encoder(
    station: Path,
    fault: Fault,
    on_start: Callable[[str, list[str]], None],
    on_request: Callable[[str], None],
) -> None:
    """Until it is told to stop. ``on_start`` gets the driver's name and the addresses served."""
    site = load_site(station) if station.exists() else None
    if site is None or not site.station.simulated or (encoder := site.station.encoder) is None:
        raise RefusedError(
            f"{station} is not a practice station. "
            'In an empty folder, run "easplan init --simulator".'
        )
    login = f"{encoder.username}:{encoder.secret_password()}" if encoder.url else ""
    if encoder.driver == "tft":
        encoder.secret_pin()  # say now if it is missing
    readback = site.station.readback.port if site.station.readback else ""
    with stop_requests() as stop, ExitStack() as stack:
        wires = {}
        for address in dict.fromkeys(filter(None, [encoder.address, readback])):
            wires[address] = wire_at(address, login)
            stack.callback(wires[address].close)
        connect(Unit(site, fault), wires[encoder.address], wires.get(readback), Clock(), on_request)
        on_start(encoder.driver, list(wires))
        while not stop.wait(0.5):
            continue
