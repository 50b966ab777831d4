"""What every driver is. None has met real hardware."""

from abc import ABC, abstractmethod
from typing import ClassVar

from scheduler.clock import Clock
from scheduler.encoders.port import Line, NothingSentError, PortError
from scheduler.same.sendable import Sendable
from scheduler.station.devices import Encoder

_RELEASE_TRIES = 3


class Driver(ABC):
    """Making one touches no device."""

    holds_relay: ClassVar[bool] = False  # a kill can leave its relay closed

    @abstractmethod
    def describe(self, test: Sendable) -> list[str]:
        """What ``send`` would write, with no secret in it."""

    @abstractmethod
    def open(self) -> None:
        """Get ready, writing nothing. Raises ``NothingSentError``."""

    @abstractmethod
    def send(self, test: Sendable) -> None:
        """Ask for the test, once. Raises ``PortError``."""

    @abstractmethod
    def close(self) -> None:
        """Let go of the device."""

    def is_sequence(self, test: Sendable) -> bool:
        """Whether being cut off could leave the encoder half way through a command."""
        return False

    def end_message(self) -> bool:
        """Ask for an end of message, if this encoder has a command for that."""
        return False

    def release(self) -> None:  # noqa: B027 (only relay boards have anything to do)
        """Open the relay."""


class SerialDriver(Driver):
    """A ``shared`` line is the read-back's too, so the listener opens and closes it."""

    baud: ClassVar[int] = 9600

    def __init__(self, settings: Encoder, clock: Clock, line: Line, *, shared: bool) -> None:
        self.settings, self.clock, self.line, self._shared = settings, clock, line, shared

    def open(self) -> None:
        if self._shared and not self.line.is_open:
            raise NothingSentError(f"{self.line.address} is not open")
        if not self.line.is_open:
            self.line.open()
            try:  # a serial server that is busy accepts and hangs up, and a write would not notice
                self.line.check_peer()
            except PortError as error:
                raise NothingSentError(str(error)) from None

    def close(self) -> None:
        if not self._shared:
            self.line.close()


class RelayDriver(SerialDriver):
    """A relay board that closes an encoder's input until it is told to open. That is an RWT."""

    holds_relay = True

    @abstractmethod
    def command(self, *, closed: bool) -> bytes: ...

    def describe(self, test: Sendable) -> list[str]:
        pause = f"wait {self.settings.pulse_seconds:g} s"
        return [shown(self.command(closed=True)), pause, shown(self.command(closed=False))]

    def send(self, test: Sendable) -> None:
        require_rwt(test)
        try:
            self.line.write(self.command(closed=True))
            self.clock.sleep(self.settings.pulse_seconds)
        finally:
            self.release()

    def release(self) -> None:
        """Asking twice does no harm, so it is asked again until the line is shown to work."""
        for tries_left in reversed(range(_RELEASE_TRIES)):
            try:
                self._release_once()
                return
            except PortError as error:
                if not tries_left:  # not "nothing sent": the relay may be closed
                    raise PortError(f"the relay could not be opened: {error}") from None
                self.clock.sleep(1)

    def _release_once(self) -> None:
        self.open()
        self.line.write(self.command(closed=False))
        self.line.check_peer()  # the first write to a server that has hung up succeeds
        if self.line.is_network and not self._shared:
            self.line.close()
            self.open()  # a server that has lost power does not even hang up


def require_rwt(test: Sendable) -> None:
    if test is not Sendable.RWT:
        raise NothingSentError("this driver can send only an RWT")


def shown(command: bytes) -> str:
    return command.decode().replace("\r", " CR") if command.isascii() else command.hex(" ").upper()
