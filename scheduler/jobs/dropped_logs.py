"""Imports logs for a person who is there to be asked. A log in question is kept until answered."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from scheduler.clock import Clock
from scheduler.errors import EasplanError, InputError
from scheduler.inputs.limits import LOGS
from scheduler.inputs.text import read_bytes
from scheduler.inputs.toml import read_toml
from scheduler.jobs.import_logs import (
    Imported,
    ImportOptions,
    ImportReport,
    Progress,
    Refused,
    import_cluster_logs,
    import_logs,
)
from scheduler.jobs.station_file import save_station
from scheduler.logbook.importers.questions import (
    BadRecordsError,
    WhichColumnsError,
    WhichSenderError,
    WhichStationError,
    WhoseLogError,
)
from scheduler.logbook.importers.sources import LogSource, Unreadable, Upload, logs_in
from scheduler.station.cluster import Cluster
from scheduler.station.edit import with_log_keys, with_top_keys
from scheduler.station.site import Site, load_site

QUESTIONS = (WhichStationError, WhoseLogError, WhichSenderError, WhichColumnsError, BadRecordsError)


@dataclass(frozen=True)
class Answers:
    """What a person has said so far about one log."""

    station: Path | None = None
    options: ImportOptions = field(default_factory=ImportOptions)
    own_ids: tuple[str, ...] = ()  # to remember as that station's, once the log is in
    remember_columns: bool = False


@dataclass(frozen=True)
class Waiting:
    log: Upload
    answers: Answers
    question: EasplanError  # of a class in ``QUESTIONS``


@dataclass
class Dropped:
    imported: list[Imported] = field(default_factory=list)
    waiting: list[Waiting] = field(default_factory=list)
    refused: list[Refused] = field(default_factory=list)  # no answer would let these in
    without_logs: int = 0  # a mailbox's other messages


def import_dropped(
    cluster: Cluster, clock: Clock, files: Sequence[Path], answers: Answers, progress: Progress
) -> Dropped:
    dropped = Dropped()
    for number, file in enumerate(files):
        share = partial(_report_share, progress, number, len(files))
        share(0)
        for found in logs_in(Upload(file.name, read_bytes(file, LOGS))):
            if isinstance(found, LogSource):
                _import(cluster, clock, Upload(found.name, found.data), answers, share, dropped)
            elif isinstance(found, Unreadable):
                dropped.refused.append(Refused(found.name, found.error))
            else:
                dropped.without_logs += 1
    return dropped


def import_answered(
    cluster: Cluster, clock: Clock, logs: Iterable[tuple[Upload, Answers]], progress: Progress
) -> Dropped:
    """Try again. A log may come back with another question."""
    dropped = Dropped()
    for log, answers in logs:
        _import(cluster, clock, log, answers, progress, dropped)
    return dropped


def set_sender_id(site: Site, sender_id: str) -> None:
    """The answer to ``WhichSenderError``."""
    save_station(site.path, with_top_keys(read_toml(site.path).text, {"sender_id": sender_id}))


def _report_share(progress: Progress, number: int, files: int, fraction: float) -> None:
    progress((number + fraction) / files)


def _import(
    cluster: Cluster,
    clock: Clock,
    log: Upload,
    answers: Answers,
    progress: Progress,
    dropped: Dropped,
) -> None:
    report = _report(cluster, clock, log, answers, progress)
    dropped.imported += report.imported
    refusals = [one for one in report.refused if one.name == log.name]  # not the broken stations
    questions = [one.error for one in refusals if isinstance(one.error, QUESTIONS)]
    if questions:
        dropped.waiting.append(Waiting(log, answers, questions[0]))
    dropped.refused += [one for one in refusals if not isinstance(one.error, QUESTIONS)]
    for imported in report.imported:
        try:
            _remember(load_site(imported.site.path), answers)
        except EasplanError as error:
            imported.remarks.append(f"Your answer could not be kept for next time. {error}")


def _report(
    cluster: Cluster, clock: Clock, log: Upload, answers: Answers, progress: Progress
) -> ImportReport:
    if not cluster.sites:
        raise InputError("no station is set up. Add one first.")
    if answers.station:
        return import_logs(load_site(answers.station), clock, [log], answers.options, progress)
    if len(cluster.sites) == 1 and not cluster.broken:
        return import_logs(cluster.sites[0], clock, [log], answers.options, progress)
    return import_cluster_logs(cluster, clock, [log], answers.options, progress)


def _remember(site: Site, answers: Answers) -> None:
    text, logs = read_toml(site.path).text, site.station.logs
    if answers.own_ids:
        ids = list(dict.fromkeys([*logs.also_sends_as, *answers.own_ids]))
        text = with_log_keys(text, {"also_sends_as": ids})
    if answers.remember_columns and answers.options.columns:
        text = with_log_keys(text, {"columns": dict(answers.options.columns)})
    save_station(site.path, text)


def said_to_be_of(waiting: Waiting, site: Site, *, remember: bool) -> Answers:
    """A person who was shown the log's IDs says that it is this station's."""
    ids: tuple[str, ...] = ()
    if remember and isinstance(waiting.question, WhoseLogError | WhichStationError):
        ids = waiting.question.sender_ids
    options = replace(waiting.answers.options, ours=True)
    return replace(waiting.answers, station=site.path, options=options, own_ids=ids)
