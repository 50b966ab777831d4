"""The simulated encoder's behavior, with no I/O. It shares no code with the drivers."""

import re
from dataclasses import dataclass
from datetime import datetime

from scheduler.encoders.feed import SIMULATOR_MARK
from scheduler.encoders.simulator.fault import Fault
from scheduler.same.events import event_name
from scheduler.same.header import Header, issue_code
from scheduler.station.site import Site

_COMMANDS = {
    "tft": rb"\*(?P<pin>\d+)(?:(?P<RWT>30#)|(?P<RMT>41#\*33#\*(?P<keys>\d+)#\*\d\d#)|(?P<EOM>43#))",
    "numato": rb"relay (?:(?P<RWT>on)|off) \w\r",
    "lcus": rb"\xa0[\x01-\x08](?:(?P<RWT>\x01)|\x00)[\xa1-\xa9]",
    "src16": rb"(?P<RWT>\*\dOR\d\dP\d\d\r)",
    "sage-http": rb"(?P<RWT>POST /cgi-bin/pend\.cgi rwt=1&handle=1\n)",
}
_PREAMBLE = "\xab" * 16


@dataclass
class Unit:
    """An encoder set up as the station file and its plan say."""

    site: Site
    fault: Fault = Fault.NONE
    _pending: bytes = b""
    _statewide: bool = False  # the last RMT was asked for with the state's keys

    def requests(self, data: bytes) -> list[str]:
        """``RWT``, ``RMT`` or ``EOM`` for each command that these bytes complete."""
        encoder = self.site.station.encoder
        assert encoder is not None
        self._pending = self._pending[-200:] + data
        found = []
        while command := re.search(_COMMANDS[encoder.driver], self._pending):
            self._pending = self._pending[command.end() :]
            wrong_pin = encoder.driver == "tft" and command["pin"].decode() != encoder.secret_pin()
            if command.lastgroup and not wrong_pin:
                found.append(command.lastgroup)
            if command.lastgroup == "RMT":
                self._statewide = command["keys"].decode() == encoder.state_location_keys
        return found

    def printout(self, request: str, now: datetime) -> bytes:
        """What the read-back port then prints."""
        readback = self.site.station.readback
        if readback is None or self.fault in (Fault.SILENCE, Fault.DROPPED_LINE):
            return b""
        ending = f"{_PREAMBLE}NNNN" * 3 if readback.format == "raw" else ""
        if request == "EOM":
            return ending.encode("latin-1")
        header = self._header(request, now)
        text = {
            "newsfeed": (
                "<ENDECSTART>\r\nLocal Alert sent at "
                f"{now.astimezone(self.site.zone):%m/%d/%y %H:%M:%S}"
                f"\r\n{SIMULATOR_MARK} {event_name(header.event)}\r\n{header}\r\n<ENDECEND>\r\n"
            ),
            "sage-decoder": f"{SIMULATOR_MARK}\r\nlocal:{header}\r\n{event_name(header.event)}\r\n",
            "raw": SIMULATOR_MARK + f"{_PREAMBLE}{header}" * 3,
        }[readback.format]
        if self.fault is Fault.REBOOT:
            return text[: text.index("+")].encode("latin-1")
        if self.fault is not Fault.NO_EOM:
            text += ending
        return text.encode("latin-1", "replace")

    def _header(self, request: str, now: datetime) -> Header:
        plan = self.site.plan.state if self._statewide and request == "RMT" else self.site.plan
        locations = plan.locations
        if self.fault is Fault.WRONG_COUNTIES:
            state = locations[0][1:3]
            locations = (f"0{state}999",)
        rules = plan.rmt if request == "RMT" else plan.rwt
        sender = self.site.station.sender
        return Header(
            next((one.code for one in plan.originators if one.sender == sender), "EAS"),
            self._event(request),
            locations,
            rules.duration_minutes,
            issue_code(now),
            sender,
        )

    def _event(self, request: str) -> str:
        if self.fault is Fault.LIVE_CODE:
            return "RHW"
        if self.fault is Fault.WRONG_CODE:
            return "RWT" if request == "RMT" else "DMO"
        return request
