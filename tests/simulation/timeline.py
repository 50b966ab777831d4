"""True time. It jumps from one happening to the next, and programs take turns in it."""

import heapq
from itertools import count

from greenlet import getcurrent, greenlet


class Killed(BaseException):
    pass


class Timeline:
    def __init__(self, now):
        self.now = self.horizon = now
        self._agenda, self._order = [], count()

    def at(self, instant, action, *arguments):
        heapq.heappush(self._agenda, (max(instant, self.now), next(self._order), action, arguments))

    def after(self, seconds, action, *arguments):
        self.at(self.now + seconds, action, *arguments)

    def run_until(self, end):
        self.horizon = end
        while self._agenda and self._agenda[0][0] <= end:
            self.now, _, action, arguments = heapq.heappop(self._agenda)
            action(*arguments)
        self.now = end

    def skip_to(self, instant):
        """Go straight there, if nothing else happens first."""
        if instant > self.horizon or (self._agenda and self._agenda[0][0] <= instant):
            return False
        self.now = instant
        return True


class Process:
    """A program that gives up its turn whenever it waits, so that every run is the same."""

    def __init__(self, timeline, program):
        self._timeline = timeline
        self._greenlet = greenlet(lambda: program(self))
        self._waits = 0
        self.killed = False
        self.on_kill = []  # so that none of its "finally" clauses can leave a trace
        timeline.after(0, self._resume, 0)

    @property
    def running(self):
        return not (self.killed or self._greenlet.dead)

    def check_alive(self):
        if self.killed:
            raise Killed

    def wait(self, seconds):
        """Until that time has passed, or it is woken."""
        self.check_alive()
        until = self._timeline.now + max(seconds, 0.001)
        if not self._timeline.skip_to(until):
            self._timeline.at(until, self._resume, self._waits)
            self._greenlet.parent.switch()

    def wake(self):
        self._timeline.after(0, self._resume, self._waits)

    def kill(self):
        if not self.running:
            return
        self.killed = True
        for action in self.on_kill:
            action()
        if self._greenlet:  # it has started
            self._greenlet.throw(Killed)

    def _resume(self, wait_number):
        if self.running and wait_number == self._waits:
            self._waits += 1
            self._greenlet.parent = getcurrent()
            self._greenlet.switch()
