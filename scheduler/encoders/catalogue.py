"""The drivers and read-back formats, by the names that a station file uses."""

from collections.abc import Callable

from scheduler.clock import Clock
from scheduler.encoders.driver import Driver, SerialDriver
from scheduler.encoders.feed import Feed
from scheduler.encoders.lcus import Lcus
from scheduler.encoders.newsfeed import Newsfeed
from scheduler.encoders.numato import Numato
from scheduler.encoders.port import Line
from scheduler.encoders.raw import Raw
from scheduler.encoders.sage_decoder import SageDecoder
from scheduler.encoders.src16 import Src16
from scheduler.encoders.tft import Tft
from scheduler.station.devices import Encoder

FEEDS: dict[str, type[Feed]] = {"newsfeed": Newsfeed, "sage-decoder": SageDecoder, "raw": Raw}
_SERIAL: dict[str, type[SerialDriver]] = {
    "tft": Tft,
    "numato": Numato,
    "lcus": Lcus,
    "src16": Src16,
}


def driver_for(
    settings: Encoder,
    clock: Clock,
    readback: Line | None = None,
    new_line: Callable[[str, int], Line] = Line,
) -> Driver:
    if settings.driver == "sage-http":
        from scheduler.encoders.sage_http import SageHttp

        return SageHttp(settings)
    kind = _SERIAL[settings.driver]
    if readback and readback.address == settings.port:
        return kind(settings, clock, readback, shared=True)
    return kind(settings, clock, new_line(settings.port, settings.baud or kind.baud), shared=False)
