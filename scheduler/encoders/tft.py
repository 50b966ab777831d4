"""TFT EAS 911 and 911+, port COM3. Known from one public program, dondaplayer1/tftcmd.

Event 33 is an RMT there, but 32 and 30 are real warnings, and nothing shows that all firmware
numbers them alike. That is why commissioning exists. Commands 40, 20 and 91 must never be sent.
"""

from scheduler.clock import Clock
from scheduler.encoders.driver import SerialDriver
from scheduler.encoders.port import Line
from scheduler.same.sendable import Sendable
from scheduler.station.devices import Encoder


class Tft(SerialDriver):
    def __init__(self, settings: Encoder, clock: Clock, line: Line, *, shared: bool) -> None:
        super().__init__(settings, clock, line, shared=shared)
        self._pin = settings.secret_pin()

    def describe(self, test: Sendable) -> list[str]:
        return self._frames(test, "<PIN>")

    def send(self, test: Sendable) -> None:
        for index, frame in enumerate(self._frames(test, self._pin)):
            if index:
                self.clock.sleep(self.settings.gap_seconds)
            self.line.write(frame.encode("ascii"))

    def is_sequence(self, test: Sendable) -> bool:
        return test is Sendable.RMT

    def end_message(self) -> bool:
        self.line.write(f"*{self._pin}43#".encode("ascii"))
        return True

    def _frames(self, test: Sendable, pin: str) -> list[str]:
        keys, duration = self.settings.location_keys, self.settings.duration_code
        frames = {
            Sendable.RWT: [f"*{pin}30#"],
            Sendable.RMT: [f"*{pin}41#", "*33#", f"*{keys}#", f"*{duration}#"],
        }
        return frames[test]
