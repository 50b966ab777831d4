"""Plays one story: a station is set up, a test comes due, and trouble comes with it."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import NamedTuple

from scheduler.clock import Clock
from scheduler.logbook.book import open_logbook
from scheduler.station.site import load_site
from tests.simulation.computer import Computer
from tests.simulation.encoder import Encoder
from tests.simulation.files import READERS, Files
from tests.simulation.person import Person
from tests.simulation.programs import Programs
from tests.simulation.record import DAY, HOUR, MINUTE, Mail, Record, local, true_time
from tests.simulation.timeline import Timeline


class Step(NamedTuple):
    after: float  # seconds from the test's own time
    trouble: Callable
    arguments: tuple

    def __repr__(self):
        return f"at({', '.join(map(str, (self.after, self.trouble.__name__, *self.arguments)))})"


def at(after, trouble, *arguments):
    return Step(after, trouble, arguments)


@dataclass(frozen=True)
class Story:
    name: str
    steps: list[Step]
    test: str = "RMT"  # the one that the trouble gathers around
    slot: str = "2027-01-05 10:15"  # the RMT's time. A weekly story is set two weeks before
    feed: str = "newsfeed"
    habit: str = "away"
    reaction_seconds: float = 60
    hardware_clock: bool = True
    print_delay: float = 1.0
    seed: int = 0
    must_go: bool = False  # holding this test back would be a fault


class World:
    def __init__(self, story, folder):
        self.story, self.slot = story, true_time(story.slot)
        self.start, self.end = _period(story.test, self.slot)
        self.timeline = Timeline(self.start)
        self.record = Record(story.feed, [(self.start, self.slot)])
        self.draws = Random(story.seed)
        self.files = Files(folder, story.feed, self.slot)
        self.computer = Computer(self, hardware_clock=story.hardware_clock)
        self.encoder = Encoder(self, story.print_delay)
        self.programs = Programs(self)
        self.person = Person(self, story.habit, story.reaction_seconds)
        self.refusing_mail = set()
        self.station_broken = False

    def play(self):
        self.record.ban("the settings were not verified", self.start, ("RMT",))
        self.person.commission()
        self.timeline.after(5 * MINUTE, self.programs.start_service)
        self.timeline.run_until(self.start + 10 * MINUTE)
        if self.story.test == "RMT":
            self.record.rmt_owed, due = True, self.slot
        else:
            self.record.week_owed, due = (self.start, self.start + 7 * DAY), self._rwt_time()
        for step in self.story.steps:
            self.timeline.at(due + step.after, self._happen, step.trouble, self, *step.arguments)
        try:
            self.timeline.run_until(self.end)
        finally:
            self.computer.kill_all()
        with self._logbook() as book:
            sent = [one for one in book.attempts() if one.purpose != "commission"]
        self.record.logged_as_confirmed = [one.event for one in sent if one.state == "confirmed"]

    def later(self, seconds, action, *arguments):
        self.timeline.after(seconds, self._happen, action, *arguments)

    def deliver(self, reader, subject, body, urgent):
        if reader in self.refusing_mail:
            return False
        mail = Mail(self.timeline.now, reader, subject, body, urgent)
        self.record.mail.append(mail)
        if reader == READERS[0]:
            self.person.gets(mail)
        return True

    def header_printed(self, message):
        """A wrong code in answer to a command binds easplan from the moment that it is heard."""
        command, now = message.command, self.timeline.now
        if command is None or message.code == command.code or message.lost_to:
            return
        reason = f"the {command.code} command gave a wrong code"
        self.record.ban(reason, now, (command.code,), binds_a_person=message.is_alert)
        if message.is_alert:
            self.record.ban("sending was locked", now, binds_a_person=True)
        if message.is_alert and command.code == "RMT" and not message.off_air:
            self.record.ban("the RMT went out as an alert", now, ("RMT",), binds_a_person=True)

    def _happen(self, action, *arguments):
        action(*arguments)
        self.programs.hurry()

    def _rwt_time(self):
        """The world reads this only to aim its trouble."""
        with self._logbook() as book:
            chosen = book.notes("draw")[-1].data["at"]
        return datetime.fromisoformat(chosen).timestamp()

    def _logbook(self):
        if self.station_broken:
            raise AssertionError("a story must not end with its station file broken")
        return open_logbook(load_site(self.files.station), Clock())


def _period(test, slot):
    """Two days on each side of an RMT; or a whole week, from its Sunday, and a few hours."""
    if test == "RMT":
        return slot - 2 * DAY, slot + 2 * DAY
    day = local(slot).date() - timedelta(weeks=2)
    start = true_time(f"{day - timedelta(days=day.isoweekday() % 7)} 00:00")
    return start, start + 7 * DAY + 6 * HOUR


def play(story):
    with TemporaryDirectory() as folder:
        world = World(story, Path(folder))
        world.play()
    return world.record
