"""The ``[encoder]`` and ``[readback]`` tables. No setting holds bytes or a code to send."""

import os
import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, SecretStr, model_validator

from scheduler.errors import InputError
from scheduler.inputs.settings import ANY_CASE, Settings

DriverName = Literal["tft", "numato", "lcus", "src16", "sage-http"]
FormatName = Literal["newsfeed", "sage-decoder", "raw"]

_RELAYS = {"numato": range(32), "lcus": range(1, 9), "src16": range(1, 17)}
_KEYS = {
    "tft": {"port", "baud", "pin", "pin_env", "duration_code", "gap_seconds"}
    | {"location_keys", "state_location_keys"},
    "numato": {"port", "baud", "relay", "pulse_seconds"},
    "lcus": {"port", "baud", "relay", "pulse_seconds"},
    "src16": {"port", "baud", "relay", "pulse_seconds", "unit"},
    "sage-http": {"url", "username", "password", "password_env"},
}
_PIN = "[0-9]{1,8}"


def _shaped(pattern: str, fix: str) -> BeforeValidator:
    """Digits and addresses go into commands, so each must have exactly its shape."""

    def check(value: object) -> str:
        text = str(value).strip()
        if isinstance(value, str | int) and re.fullmatch(pattern, text, re.ASCII):
            return text
        raise ValueError(fix)

    return BeforeValidator(check)


def _port(port: str) -> str:
    network = re.fullmatch(r"(?:socket|rfc2217)://[\w.:\[\]-]+:(\d{1,5})/?(\?[\w=&.]+)?", port)
    if (network and int(network[1]) < 65536) or (port.isprintable() and port and "://" not in port):
        return port
    raise ValueError(
        "must be a serial port like /dev/ttyUSB0 or COM3, "
        "or socket://host:port or rfc2217://host:port."
    )


Port = Annotated[str, AfterValidator(_port)]
Baud = Annotated[int, Field(ge=300, le=230_400, strict=True)]
Pin = Annotated[SecretStr, _shaped(_PIN, "must be the digits set in menu 19, in double quotes.")]
Keys = Annotated[str, _shaped("[0-9]{1,31}", 'must be front-panel keys run together, like "123".')]
DurationCode = Annotated[str, _shaped("[0-9]{2}", 'must be two digits in quotes, like "02".')]
Address = Annotated[
    str,
    _shaped(
        r"https?://(?:[\w.-]+|\[[0-9a-fA-F:]+\])(?::\d{1,5})?/?",
        'must be the address alone, like "http://endec.example", with no path and no login.',
    ),
]


class Encoder(Settings):
    driver: Annotated[DriverName, ANY_CASE]
    port: Port = ""
    baud: Baud | None = None
    pin: Pin | None = None
    pin_env: str = ""
    location_keys: Keys = ""
    state_location_keys: Keys = ""  # for statewide tests, if it also sends its area's
    duration_code: DurationCode = ""
    gap_seconds: float = Field(0.5, ge=0, le=5)
    relay: int | None = Field(None, strict=True)
    unit: int = Field(0, ge=0, le=9, strict=True)
    pulse_seconds: float = Field(1, ge=0.1, le=9.9)
    url: Address = ""
    username: str = ""
    password: SecretStr | None = None
    password_env: str = ""

    @property
    def relay_number(self) -> int:
        """The relay to close: the board's first unless set."""
        return _RELAYS[self.driver][0] if self.relay is None else self.relay

    @property
    def address(self) -> str:
        return self.port or self.url

    def keyed(self, *, statewide: bool) -> Self:
        """With the ``location_keys`` for that kind of test."""
        if statewide and self.state_location_keys:
            return self.model_copy(update={"location_keys": self.state_location_keys})
        return self

    def why_no_rmt(self) -> str | None:
        if self.driver != "tft":
            return f'the {self.driver} driver can send only an RWT. Use mode = "remind".'
        if not (self.location_keys and self.duration_code):
            return "an RMT needs encoder.location_keys and encoder.duration_code. Add them."
        return None

    def secret_pin(self) -> str:
        pin = _secret(self.pin, self.pin_env, "pin_env")
        if not re.fullmatch(_PIN, pin):
            raise InputError("the variable that encoder.pin_env names must hold only the PIN.")
        return pin

    def secret_password(self) -> str:
        return _secret(self.password, self.password_env, "password_env")

    @model_validator(mode="after")
    def _fits_its_driver(self) -> Self:
        given = self.model_fields_set - {"driver"}
        if foreign := given - _KEYS[self.driver]:
            raise ValueError(f"the {self.driver} driver has no use for {min(foreign)}. Remove it.")
        for keys in (
            {"port"},
            {"url"},
            {"username"},
            {"pin", "pin_env"},
            {"password", "password_env"},
        ):
            if keys <= _KEYS[self.driver] and len(keys & given) != 1:
                raise ValueError(
                    f"the {self.driver} driver needs {' or '.join(sorted(keys))}, once."
                )
        if self.relay is not None and self.relay not in (relays := _RELAYS[self.driver]):
            raise ValueError(f"relay must be {relays[0]} to {relays[-1]} on a {self.driver} board.")
        return self


class Readback(Settings):
    format: Annotated[FormatName, ANY_CASE]
    port: Port
    baud: Baud | None = None
    timeout_seconds: float = Field(180, gt=0, le=900)
    clock_slack_minutes: int = Field(10, ge=1, le=30, strict=True)


def _secret(value: SecretStr | None, variable: str, key: str) -> str:
    if value is not None:
        return value.get_secret_value()
    if secret := os.environ.get(variable, "").strip():
        return secret
    # The variable goes unnamed: people put the secret itself there by mistake.
    raise InputError(f"the environment variable that encoder.{key} names is not set. Set it.")
