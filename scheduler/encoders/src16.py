"""Broadcast Tools SRC-16, from the vendor's manual. It times the pulse, and releases by itself."""

from scheduler.encoders.driver import SerialDriver, require_rwt, shown
from scheduler.same.sendable import Sendable


class Src16(SerialDriver):
    def describe(self, test: Sendable) -> list[str]:
        return [shown(self._pulse())]

    def send(self, test: Sendable) -> None:
        require_rwt(test)
        self.line.write(self._pulse())

    def _pulse(self) -> bytes:
        tenths = round(self.settings.pulse_seconds * 10)
        return f"*{self.settings.unit}OR{self.settings.relay_number:02}P{tenths:02}\r".encode()
