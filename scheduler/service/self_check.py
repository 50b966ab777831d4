"""What a pass records about its own PIN, ports and mail addresses. Readiness is judged by it."""

import os
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta

from scheduler.clock import Clock
from scheduler.service.listener import Listener
from scheduler.service.notifications import urls_of
from scheduler.service.probes import secret_problem
from scheduler.station.site import Site
from scheduler.watch.decisions import Reason, Why

_DEAF_SECONDS = 60.0  # a read-back that is lost for less is only a gap
_NETWORK_PROBE_SECONDS = 55.0
_TOO_NEAR = timedelta(seconds=15)  # a probe that gets no answer must not delay a test
_WHERE_TO_SET_IT = "The top of your starter file says where. Then restart easplan."


class SelfCheck:
    def __init__(self, clock: Clock, port_problem: Callable[[str], str | None]) -> None:
        self._clock, self._port_problem = clock, port_problem
        self._probed: dict[str, tuple[float, str | None]] = {}
        self._deaf_since: float | None = None
        self._has_heard = False

    def problems(
        self, site: Site, listener: Listener | None, next_wake: datetime | None
    ) -> tuple[Reason, ...]:
        hurried = next_wake is not None and next_wake - self._clock.now() < _TOO_NEAR
        return (*self._encoder(site, hurried), *self._readback(listener), *_mail(site))

    def _encoder(self, site: Site, hurried: bool) -> Iterator[Reason]:
        station = site.station
        if station.encoder is None or not site.sends_by_itself:
            return
        if problem := secret_problem(site):
            text = f"The running easplan has no PIN or password: {problem} {_WHERE_TO_SET_IT}"
            yield Reason(Why.SECRET, text)
        address = station.encoder.address
        if station.readback and station.readback.port == address:
            return
        if problem := self._probe(address, hurried):
            yield Reason(Why.CONTROL_PORT, f"The encoder's control port, {address}, {problem}")

    def _probe(self, address: str, hurried: bool) -> str | None:
        now = self._clock.monotonic()
        then, problem = self._probed.get(address, (float("-inf"), None))
        if "://" not in address or (now - then >= _NETWORK_PROBE_SECONDS and not hurried):
            problem = self._port_problem(address)
            self._probed[address] = now, problem
        return problem

    def _readback(self, listener: Listener | None) -> Iterator[Reason]:
        if listener is None:
            return
        if listener.all_the_time:
            problem = self._lost(listener)
        elif listener.line.is_network:
            problem = _visit(listener)
        else:
            missing = self._port_problem(listener.line.address)
            problem = f"{listener.line.address} {missing}" if missing else None
        if problem:
            text = f"The read-back {problem} easplan sends no test until it is back."
            yield Reason(Why.READBACK_LOST, text)

    def _lost(self, listener: Listener) -> str | None:
        now = self._clock.monotonic()
        if listener.is_open and listener.settled:
            self._deaf_since, self._has_heard = None, True
            return None
        if self._deaf_since is None:
            self._deaf_since = now
        never_opened = not (listener.is_open or self._has_heard)
        if never_opened or now - self._deaf_since >= _DEAF_SECONDS:
            return f"{listener.problem}. Check the cable."
        return None


def _visit(listener: Listener) -> str | None:
    """A serial server hands over its stored bytes to whoever connects, so they must be heard."""
    listener.connect()
    while listener.is_open and not listener.settled:
        listener.poll()
    return None if listener.is_open else f"{listener.problem}. Check the serial server."


def _mail(site: Site) -> Iterator[Reason]:
    station = site.station
    if station.notify.urls_env and not os.environ.get(station.notify.urls_env):
        text = "The running easplan lacks the variable that notify.urls_env names. Set it."
        yield Reason(Why.MAIL, text)
    elif station.rmt.originator and station.rmt.mode == "remind":
        if not (urls_of(site) or site.sends_by_itself):
            yield Reason(Why.MAIL, "A reminder would reach nobody. Add notify.urls.")
