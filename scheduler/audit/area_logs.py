"""Gathers what stations have sent: folders of logs, loose logs and reply sheets."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from scheduler.audit.area import CITE
from scheduler.audit.area_inbox import StationLog
from scheduler.audit.area_own_files import is_logbook, own_files_in, read_logbook, read_station_file
from scheduler.audit.area_owner import Stations, UnplacedError, is_a_period, with_station_file
from scheduler.audit.replies import ReplyRow, month_of_row, reply_rows
from scheduler.errors import InputError, position
from scheduler.findings import Finding
from scheduler.inputs.litter import is_left_by_a_program, is_litter
from scheduler.inputs.settings import load_settings
from scheduler.logbook.importers.common import INSIDE, LogFile, Reading
from scheduler.logbook.importers.owner import owner_of
from scheduler.logbook.importers.questions import WhichColumnsError
from scheduler.logbook.importers.recognise import parse_log
from scheduler.logbook.importers.routing import reading_for
from scheduler.logbook.importers.sources import LogSource, NoLog, Unreadable, logs_in
from scheduler.logbook.messages import counts
from scheduler.logbook.records import Event, Format
from scheduler.plan.model import Plan
from scheduler.same.callsign import station_key
from scheduler.same.events import is_live
from scheduler.schedule.model import ScheduledTest
from scheduler.station.cluster import STATION_FILE_NAME
from scheduler.station.model import Station
from scheduler.station.roster import Member, Roster, without_addresses
from scheduler.times import DAY, Span, month_text
from scheduler.words import counted

_PICTURES = (".jpg", ".jpeg", ".png", ".gif", ".heic", ".bmp", ".tif", ".tiff")
_WHICH_COLUMNS = (
    "its headings do not say which column is which. Rename them Date, Time, Sent/Received, Type "
    f"and From, or put it in its station's folder beside that station's {STATION_FILE_NAME}."
)
_ALWAYS_KEPT = ("RMT", "NPT")
_UNDATED_REACH = 150 * DAY  # a capture with no year is taken to end no later after the test


@dataclass
class Gathering:
    """Takes in files one at a time, and keeps only what bears on the tests."""

    plan: Plan
    tests: Sequence[ScheduledTest]
    roster: Roster | None
    now: datetime
    findings: list[Finding] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._stations = Stations(self.plan, self.roster)
        self._rows: list[ReplyRow] = []
        self._not_logs: set[Path] = set()  # logbooks, and the schedules that station files name
        self._zipped_folders: dict[str, StationLog] = {}  # by how their files' names begin
        self._test_days = {
            day
            for test in self.tests
            if not test.at_any_time
            for day in range(test.start.toordinal() - 1, test.start.toordinal() + 3)
        }
        starts = [test.start for test in self.tests]
        self._span = Span(min(starts), max(test.latest(self.plan) for test in self.tests))
        self._near = min(max(self.now, min(starts) + DAY), max(starts) + _UNDATED_REACH)

    def add_folder(
        self, folder: Path, ignored: Collection[Path], progress: Callable[[float], None]
    ) -> None:
        if not folder.is_dir():
            raise InputError("is not a folder. Name the folder that holds the logs.", folder)
        skipped = {path.resolve() for path in ignored}
        files = list(self._files_in(folder, skipped))
        # A station's file tells how to read its logs, and its logbook what it has struck from them.
        for path, station in sorted(files, key=lambda file: file[0].suffix != ".toml"):
            self._add_own_files(path, station, folder)
        for number, (path, station) in enumerate(files, 1):
            if not is_litter(path.name) and path.resolve() not in self._not_logs:
                self._add_file(path, station, folder)
            progress(number / len(files))

    def add_replies(self, rows: Iterable[ReplyRow]) -> None:
        self._rows += rows

    def stations(self) -> list[StationLog]:
        """Call it once, when all is in."""
        for row in self._rows:
            self._place_reply(row)
        stations = self._stations.all()
        for station in stations:
            if self.roster and not station.on_roster:
                name = station.member.name
                self._ask(f"{name} is not on the roster. Add it, or correct the name.", name)
        return stations

    def _files_in(
        self, folder: Path, skipped: set[Path]
    ) -> Iterator[tuple[Path, StationLog | None]]:
        """Each file, with its station if it lies in a station's folder."""
        for entry in sorted(filter(_wanted, folder.iterdir()), key=lambda p: p.name.casefold()):
            if entry.resolve() in skipped:
                continue
            if not entry.is_dir():
                yield entry, None
            elif self._is_a_stations(entry):
                yield from self._station_folder(entry)
            else:  # a link may lead back to a folder that is being read
                yield from self._files_in(entry, skipped | {entry.resolve(), folder.resolve()})

    def _is_a_stations(self, folder: Path) -> bool:
        if self._stations.is_station_folder(folder.name):
            return True
        if is_a_period(folder.name):
            return False
        return any(folder.glob("*.toml")) or any(folder.glob(said_to_be_ours(Path("*")).name))

    def _station_of(self, folder: Path) -> StationLog:
        try:
            own = load_settings(Station, folder / STATION_FILE_NAME)
        except InputError:  # if there is one, its fault is told with the folder's other files
            return self._stations.named(folder.name)
        return self._stations.of_station_file(own, folder.name)

    def _station_folder(self, folder: Path) -> Iterator[tuple[Path, StationLog]]:
        try:
            station = self._station_of(folder)
        except UnplacedError as error:
            self._ask(f"{folder}: {error.problem}")
            return
        files = sorted(path for path in folder.rglob("*") if path.is_file() and _wanted(path))
        if not station.on_roster and all(path.suffix == ".toml" for path in files):
            station.state = "read"  # an empty folder is a log that covers nothing
        for path in files:
            yield path, station

    def _add_own_files(self, path: Path, station: StationLog | None, top: Path) -> None:
        try:
            for source in own_files_in(path):
                self._add_own_file(source, station, top)
        except InputError as error:
            self._not_logs.add(path.resolve())
            self._unreadable(str(error), station)

    def _add_own_file(self, source: LogSource, station: StationLog | None, top: Path) -> None:
        """A fault in one does not lose the logs that came in the same zip."""
        try:
            if is_logbook(source.data):
                self._add_logbook(source, station, top)
            else:
                self._add_station_file(source, station)
        except UnplacedError as error:
            self._ask(f"{source.name}: {error.problem}")
        except InputError as error:
            self._unreadable(str(error), station)

    def _add_station_file(self, source: LogSource, station: StationLog | None) -> None:
        path, is_zipped = Path(source.name), INSIDE in source.name
        if not is_zipped and path.name != STATION_FILE_NAME:  # it may be a plan
            if station is None or path.with_name(STATION_FILE_NAME).exists():
                return
        own = read_station_file(source)
        if station is None or is_zipped:
            station = self._stations.like(own.call_sign)
        if is_zipped:
            self._zipped_folders[source.name.removesuffix(STATION_FILE_NAME)] = station
        station.member = with_station_file(self.plan, station, own)
        station.settings, station.settings_file = own, path
        self._not_logs |= {file.resolve() for file in station.site(self.plan).schedule_paths}

    def _add_logbook(self, source: LogSource, station: StationLog | None, top: Path) -> None:
        if INSIDE not in source.name:
            self._not_logs.add(Path(source.name).resolve())
        station = self._in_zipped_folder(source.name) or station
        station = station or self._listed(self._named_in(source.name, top))
        if station is None:
            raise UnplacedError("whose logbook is this? Put it in a folder named for its station.")
        site = station.site(self.plan)
        logbook = read_logbook(source, site, self._span, self.now)
        events = logbook.evidence.log.events
        if station.settings is None:  # else what it holds was imported under those settings
            as_a_log = LogFile(source.name, Format.PLAIN, list(events))
            for event in events:
                as_a_log.note_sender(event)
            self._check_owner(source, as_a_log, station)
        if station.logbook is None or station.logbook.last_entry < logbook.last_entry:
            station.logbook = logbook  # any other is a backup, or an earlier month's copy
        station.state = "read"
        station.simulated |= site.station.simulated
        self._note_senders(events, station)

    def _in_zipped_folder(self, name: str) -> StationLog | None:
        around = [folder for folder in self._zipped_folders if name.startswith(folder)]
        return self._zipped_folders[max(around, key=len)] if around else None

    def _named_in(self, name: str, top: Path) -> str | None:
        return self._stations.in_file_name(name.removeprefix(str(top)))

    def _add_file(self, path: Path, in_folder: StationLog | None, top: Path) -> None:
        for source in logs_in(path):
            if isinstance(source, NoLog):
                continue
            station = self._in_zipped_folder(source.name) or in_folder
            by_name = None if station else self._named_in(source.name, top)
            try:
                self._add_source(source, station, by_name)
            except UnplacedError as error:
                self._ask(f"{source.name}: {error.problem}")
            except WhichColumnsError:
                self._unreadable(
                    f"{source.name}: {_WHICH_COLUMNS}", station or self._listed(by_name)
                )
            except InputError as error:
                self._unreadable(str(error), station or self._listed(by_name))

    def _add_source(
        self, source: LogSource | Unreadable, station: StationLog | None, by_name: str | None
    ) -> None:
        if isinstance(source, Unreadable):
            raise source.error
        if source.name.lower().endswith(_PICTURES):
            raise InputError("is a picture. Type what it shows into a reply sheet.", source.name)
        rows = reply_rows(source.data, source.name)
        if rows is not None:
            self._rows += rows
            return
        presumed = station or self._listed(by_name)
        reading = self._reading(presumed or StationLog(Member(by_name or "")))
        log = parse_log(source.data, source.name, reading)
        if station is None:
            packed = source.path is None or source.name != str(source.path)
            stem = "" if packed else Path(source.name).stem
            station = self._stations.owner(by_name, owner_of(log), stem)
            if self._reading(station) != reading:
                log = parse_log(source.data, source.name, self._reading(station))
        if station.logbook is None or not station.logbook.has_struck(log):
            self._check_owner(source, log, station)
            self._add_log(log, station)

    def _check_owner(self, source: LogSource, log: LogFile, station: StationLog) -> None:
        if source.path is None or not said_to_be_ours(source.path).exists():
            self._stations.check_owner(log, station)

    def _listed(self, name: str | None) -> StationLog | None:
        """The station that a file is named for, if the name leaves no doubt."""
        try:
            return self._stations.named(name) if name else None
        except UnplacedError:
            return None

    def _reading(self, station: StationLog) -> Reading:
        return reading_for(station.site(self.plan), self._near)

    def _add_log(self, log: LogFile, station: StationLog) -> None:
        station.state = "read"
        station.simulated |= log.simulated
        station.outages += log.outages
        station.add_events(
            [event for event in log.events if self._bears_on_a_test(event)], self.plan
        )
        self._note_senders(log.events, station)
        if log.problems:  # the test could be the record that was lost, so it proves no absence
            total = counted(len(log.problems), "problem")
            self._unreadable(f"{log.problems[0]} ({total} in that file)", station)
        else:
            station.coverage += log.coverage

    def _note_senders(self, events: Sequence[Event], station: StationLog) -> None:
        for event in events:
            if event.aired:
                station.senders_aired.add(event.sender)
            elif event.action == "received" and event.heard_from not in station.senders_heard:
                if counts(event, self.plan):
                    station.senders_heard.add(event.heard_from)

    def _bears_on_a_test(self, event: Event) -> bool:
        if event.event in _ALWAYS_KEPT or event.at.toordinal() in self._test_days:
            return True
        return is_live(event.event) and event.aired  # it may take a test's place

    def _place_reply(self, row: ReplyRow) -> None:
        if not any(row.answers):
            return
        months = {test.month for test in self.tests}
        try:
            if not station_key(row.station):
                raise InputError("the station's name is missing. Fill it in.")
            month = month_of_row(row)
            if month is None and len(months) > 1:
                raise InputError('which month is this reply for? Add a "month" column.')
            month = month or min(months)
            if month in months:
                row = row._replace(remark=without_addresses(row.remark))
                self._stations.like(row.station).replies.setdefault(month, []).append(row)
            elif not row.month and len(months) == 1:
                raise InputError(f"this reply is dated {month_text(month)}, so it was not used.")
        except InputError as error:
            self._ask(f"{position(row.file, row.line) or row.station}: {error.problem}")

    def _ask(self, message: str, station: str | None = None) -> None:
        message = without_addresses(message)
        self.findings.append(Finding("area-question", "warning", message, CITE, source=station))

    def _unreadable(self, message: str, station: StationLog | None) -> None:
        if station and station.state == "none":
            station.state = "unreadable"
        name = station.member.name if station else None
        message = without_addresses(message)
        self.findings.append(Finding("log-unreadable", "warning", message, CITE, source=name))


def _wanted(path: Path) -> bool:
    return not is_left_by_a_program(path.name)


def said_to_be_ours(log: Path) -> Path:
    """Where an empty file shows that a person has said the log is its folder's station's."""
    return log.with_name(f".{log.name}.ours")
