"""Imports logs: into one station, or each into its own station of a cluster."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from operator import attrgetter
from pathlib import Path

from scheduler.clock import Clock
from scheduler.errors import EasplanError, InputError
from scheduler.inputs.dates import check_year
from scheduler.logbook.book import Logbook, open_logbook
from scheduler.logbook.coverage import how_to_export
from scheduler.logbook.importers.columns import checked_columns
from scheduler.logbook.importers.common import LogFile, Reading
from scheduler.logbook.importers.questions import WhichColumnsError
from scheduler.logbook.importers.recognise import parse_log
from scheduler.logbook.importers.routing import check_owner, reading_for, stations_for
from scheduler.logbook.importers.sources import LogSource, NoLog, Unreadable, Upload, logs_in
from scheduler.logbook.merge import check_usable, merge_log, unlogged_events
from scheduler.logbook.records import UNTIMED, Event, Format, file_of
from scheduler.station.cluster import Cluster
from scheduler.station.site import Site
from scheduler.times import DAY, Span, merge, stamp, subtract
from scheduler.words import counted

Progress = Callable[[float], None]  # called with the fraction of a long file that has been read


@dataclass(frozen=True)
class ImportOptions:
    """A person's answers. Each error in ``importers.questions`` says which one answers it."""

    dry_run: bool = False
    skip_unreadable: bool = False
    ours: bool = False  # the logs are this station's, whatever sender IDs they carry
    year: int | None = None  # in which a capture with no dates begins
    columns: Mapping[str, str] = field(default_factory=dict)  # headings, by column name


@dataclass(frozen=True)
class Imported:
    name: str
    site: Site
    format: str
    events: int
    added: int
    would_add: list[Event]  # filled only by a dry run
    covers: Span | None
    outages: list[Span]
    passed_over: list[str]
    remarks: list[str]


@dataclass(frozen=True)
class Refused:
    name: str
    error: EasplanError  # a question, if it is of a class in ``importers.questions``


@dataclass
class ImportReport:
    """One file's refusal does not stop the others."""

    imported: list[Imported] = field(default_factory=list)
    refused: list[Refused] = field(default_factory=list)
    without_logs: list[str] = field(default_factory=list)  # a mailbox's other messages


def _unwatched(fraction: float) -> None:
    """Nobody follows the progress."""


def import_logs(
    site: Site,
    clock: Clock,
    files: Iterable[Path | Upload],
    options: ImportOptions | None = None,
    progress: Progress = _unwatched,
) -> ImportReport:
    """Each log goes in whole or not at all, and nothing goes in twice."""
    with _Run(clock, options or ImportOptions(), progress) as run:
        run.reading(site)  # a mistake in the options is said once, not once for each file
        for source in run.sources(files):
            run.add(source, site)
        return run.report


def import_cluster_logs(
    cluster: Cluster,
    clock: Clock,
    files: Iterable[Path | Upload],
    options: ImportOptions | None = None,
    progress: Progress = _unwatched,
) -> ImportReport:
    """As ``import_logs``, with each log going to the station that it shows to be its own."""
    options = options or ImportOptions()
    if options.ours:
        raise InputError("--ours is for one station. Name it with --station, not --stations.")
    with _Run(clock, options, progress) as run:
        for broken in cluster.broken:
            run.report.refused.append(Refused(str(broken.path), InputError(broken.problem)))
        if cluster.sites:
            for source, site in run.routed(files, cluster):
                run.add(source, site)
        return run.report


def import_share_of_logs(
    site: Site, cluster: Cluster, clock: Clock, files: Iterable[Path | Upload]
) -> ImportReport:
    """Only this station's logs. Those of the cluster's other stations are left for them."""
    with _Run(clock, ImportOptions(), _unwatched) as run:
        for source, owner in run.routed(files, cluster):
            if owner is site:
                run.add(source, site)
        return run.report


def _first_look(source: LogSource, readings: list[Reading]) -> LogFile:
    """The log, read only to see whose it is. A table may need some station's column names."""
    questions = []
    for reading in readings:
        try:
            return parse_log(source.data, source.name, reading)
        except WhichColumnsError as question:
            questions.append(question)
    raise questions[0]


class _Run(ExitStack):
    """Keeps each station's logbook open from its first log to the end."""

    def __init__(self, clock: Clock, options: ImportOptions, progress: Progress) -> None:
        super().__init__()
        self.report = ImportReport()
        self._clock, self._options, self._progress = clock, options, progress
        self._books: dict[Path, Logbook] = {}
        self._pending: dict[Path, list[Event]] = defaultdict(list)  # what a dry run would add

    def sources(self, files: Iterable[Path | Upload]) -> Iterator[LogSource]:
        for given in files:
            for found in logs_in(given):
                if isinstance(found, Unreadable):
                    self.report.refused.append(Refused(found.name, found.error))
                elif isinstance(found, NoLog):
                    self.report.without_logs.append(found.name)
                else:
                    yield found

    def routed(
        self, files: Iterable[Path | Upload], cluster: Cluster
    ) -> Iterator[tuple[LogSource, Site]]:
        readings = [replace(self.reading(site), sender="") for site in cluster.sites]
        for source in self.sources(files):
            try:
                sites = stations_for(_first_look(source, readings), source.path, cluster)
            except InputError as error:
                self.report.refused.append(Refused(source.name, error))
                continue
            for site in sites:
                yield source, site

    def reading(self, site: Site) -> Reading:
        options, usual = self._options, reading_for(site, self._clock.now())
        return replace(
            usual,
            year=None if options.year is None else check_year(options.year),
            progress=self._progress,
            columns=checked_columns(options.columns) or usual.columns,
        )

    def add(self, source: LogSource, site: Site) -> None:
        try:
            self.report.imported.append(self._add(source, site))
        except EasplanError as error:
            self.report.refused.append(Refused(source.name, error))

    def _add(self, source: LogSource, site: Site) -> Imported:
        options = self._options
        log = parse_log(source.data, source.name, self.reading(site))
        if not options.ours:
            check_owner(log, site)
        check_usable(log, simulated=site.station.simulated, skip_unreadable=options.skip_unreadable)
        book = self._book(site)
        remarks = [
            *log.remarks,
            *_left_out(log, site),
            *_sections_left_out(log),
            *_future_dates(log, self._clock),
            *_earlier_misreading(log, book),
        ]
        if options.dry_run:
            new, left_struck = unlogged_events(book, site, log, self._pending[site.path])
            new = [event._replace(text="") for event in new]  # they are all kept in memory
            self._pending[site.path] += new
        else:
            new, left_struck = merge_log(book, site, log)
        if left_struck:
            remarks.append(
                f"It has {counted(left_struck, 'record')} that a person struck. "
                "What was struck stays struck until it is restored."
            )
        return Imported(
            log.name,
            site,
            log.format,
            len(log.events),
            len(new),
            sorted(new, key=attrgetter("at")) if options.dry_run else [],
            _whole_period(log),
            log.outages,
            [str(problem) for problem in log.problems],
            remarks,
        )

    def _book(self, site: Site) -> Logbook:
        if site.path not in self._books:
            book = open_logbook(site, self._clock, create=not self._options.dry_run)
            self._books[site.path] = self.enter_context(book)
        return self._books[site.path]


def _whole_period(log: LogFile) -> Span | None:
    periods = [period for period in log.coverage if not period.shows_nothing]
    if not periods:
        return None
    return Span(min(period.start for period in periods), max(period.end for period in periods))


def _left_out(log: LogFile, site: Site) -> list[str]:
    """Long stretches between its first and last days that it does not cover."""
    whole = _whole_period(log)
    if whole is None:
        return []
    known = [*log.outages, *(period.span for period in log.coverage if not period.shows_nothing)]
    return [
        f"It leaves out {stamp(start, site.zone)} to {stamp(end, site.zone)}."
        for start, end in subtract([whole], merge(known))
        if end - start > DAY
    ]


def _sections_left_out(log: LogFile) -> list[str]:
    if (
        log.format is Format.DASDEC
        and log.coverage
        and not any(period.reception for period in log.coverage)
    ):
        return [f"It does not show what was received. {how_to_export(log.coverage)}"]
    return []


def _future_dates(log: LogFile, clock: Clock) -> list[str]:
    tomorrow = clock.now() + DAY
    ahead = sum(event.at > tomorrow for event in log.events)
    if not ahead:
        return []
    return [
        f"It has {counted(ahead, 'event')} dated in the future. "
        "Check the encoder's clock, and this computer's."
    ]


def _earlier_misreading(log: LogFile, book: Logbook) -> list[str]:
    """Version 0.1.0 read any file with headers in it as a raw capture, and lost its times."""
    if log.format not in (Format.SAGE_PRINTER, Format.SAGE_EXPORT, Format.PLAIN):
        return []
    file = file_of(log.origin)
    for period in book.coverage():
        if period.origin == f"{Format.RAW_CAPTURE}: {file}":
            events = book.events(Span(period.start, period.end + DAY))
            if any(one.origin == period.origin and UNTIMED in one.flags for one in events):
                return [
                    "A file of this name was imported before as a raw capture, without its times. "
                    f'Withdraw that one with: easplan log strike --import "{file}"'
                ]
    return []
