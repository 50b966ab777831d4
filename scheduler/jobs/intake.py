"""Imports what has arrived in a station's intake folder, with nobody there to ask."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from itertools import count
from pathlib import Path
from typing import NamedTuple

from scheduler.clock import Clock
from scheduler.errors import InputError, LogbookError
from scheduler.inputs.limits import LOGS
from scheduler.inputs.text import read_bytes
from scheduler.jobs.import_logs import (
    Imported,
    import_cluster_logs,
    import_logs,
    import_share_of_logs,
)
from scheduler.jobs.intake_folder import (
    SET_ASIDE,
    WHY,
    Outcome,
    Sighting,
    intake_folder,
    sight,
    sightings,
)
from scheduler.logbook.importers.sources import Upload
from scheduler.station.cluster import STATION_FILE_NAME, Cluster
from scheduler.station.site import Site, load_site
from scheduler.times import MINUTE

_TOO_LARGE = "needs more memory than an import may take here. Split it into smaller files."
_LINES_OF_TEXT = (".csv", ".tsv", ".txt", ".log")
_SETTLED = MINUTE  # unchanged for this long, a file is read
_ABANDONED = 15 * MINUTE  # unchanged for this long, one that looks cut off will not be finished


class SetAside(NamedTuple):
    name: str
    problem: str
    moved_to: Path | None  # none if the folder cannot be written to


@dataclass
class IntakeReport:
    seen: dict[str, Sighting] = field(default_factory=dict)  # to give to the next call
    imported: list[Imported] = field(default_factory=list)
    set_aside: list[SetAside] = field(default_factory=list)


def take_in(site: Site, clock: Clock, seen: Mapping[str, Sighting]) -> IntakeReport:
    """One look at the folder. ``seen`` is what the last look reported, by file name."""
    report, folder = IntakeReport(), intake_folder(site)
    if folder is None:
        return report
    for name, sighting in sightings(site, seen, clock.now()):
        outcome: Outcome | None = sighting.outcome
        if outcome is not Outcome.DONE:
            outcome = _take(folder / name, sighting, _Look(site, clock, folder, report))
        if outcome:
            report.seen[name] = Sighting(
                sighting.size, sighting.modified, sighting.first_seen, outcome
            )
    return report


class _Look(NamedTuple):
    site: Site
    clock: Clock
    folder: Path
    report: IntakeReport


def _take(path: Path, sighting: Sighting, look: _Look) -> Outcome | None:
    """What became of the file. Nothing if it has left the folder."""
    # A file server's clock can be ahead of ours, so our own first sight of the file counts too.
    modified = datetime.fromtimestamp(max(sighting.modified, 0), UTC)
    quiet = look.clock.now() - min(modified, sighting.first_seen)
    if quiet < _SETTLED:
        return Outcome.WAITING
    last_try = sighting.outcome is Outcome.FAILED and quiet >= _ABANDONED
    try:
        data = read_bytes(path, LOGS)
        changed = sight(path, sighting, look.clock.now()) is not sighting
        if changed or (_ends_mid_line(path, data) and quiet < _ABANDONED):
            return Outcome.WAITING
        problems = _import(Upload(str(path), data), look, last_try=last_try)
    except InputError as error:
        problems = [str(error)]
    except MemoryError:  # trying it again would only take that much again
        problems, last_try = [f"{path}: {_TOO_LARGE}"], True
    if not problems:
        return Outcome.DONE
    if not last_try:
        return Outcome.FAILED
    problem = "\n".join(problems)
    moved_to = _set_aside(path, look.folder / SET_ASIDE, problem)
    look.report.set_aside.append(SetAside(path.name, problem, moved_to))
    return None if moved_to else Outcome.DONE


def _ends_mid_line(path: Path, data: bytes) -> bool:
    text_file = path.suffix.lower() in _LINES_OF_TEXT
    return text_file and not data.rstrip(b"\0\x1a").endswith((b"\n", b"\r"))


def _import(file: Upload, look: _Look, *, last_try: bool) -> list[str]:
    """What could not be imported, and why."""
    others = _stations_sharing(look.site, look.folder)
    cluster = Cluster([look.site, *others], [])
    if not others:
        result = import_logs(look.site, look.clock, [file])
    elif last_try:  # once it is set aside, the other stations cannot take their logs out of it
        result = import_cluster_logs(cluster, look.clock, [file])
    else:
        result = import_share_of_logs(look.site, cluster, look.clock, [file])
    look.report.imported += result.imported
    for refused in result.refused:
        if isinstance(refused.error, LogbookError):  # no fault of the file's
            raise refused.error
    return [str(refused.error) for refused in result.refused]


def _stations_sharing(site: Site, folder: Path) -> list[Site]:
    """The stations in the folders beside this one's that name the same intake folder."""
    ours, others = site.path.resolve(), []
    for path in sorted(ours.parent.parent.glob(f"*/{STATION_FILE_NAME}")):
        with suppress(InputError, OSError):  # a broken station reports itself
            if path.resolve() != ours:
                other = load_site(path)
                if (theirs := intake_folder(other)) and theirs.resolve() == folder.resolve():
                    others.append(other)
    return others


def _set_aside(path: Path, aside: Path, problem: str) -> Path | None:
    """Move the file, over no other, and leave the reason beside it."""
    numbered = (aside / f"{path.stem} ({number}){path.suffix}" for number in count(2))
    target = aside / path.name
    try:
        aside.mkdir(exist_ok=True)
        while target.exists():
            target = next(numbered)
        path.rename(target)
    except OSError:
        return None
    with suppress(OSError):  # the reason is in the notification too
        target.with_name(target.name + WHY).write_text(f"{problem}\n", "utf-8", "replace")
    return target
