"""Reads the logbook that came in a station's folder. The file itself is never opened or changed."""

import shutil
import tempfile
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from scheduler.audit.evidence import Evidence, evidence_of
from scheduler.audit.incomplete import files_to_import_again, without_coverage_of
from scheduler.clock import ShiftedClock
from scheduler.errors import InputError, LogbookError
from scheduler.logbook.book import Logbook
from scheduler.logbook.corrections import imports_in
from scheduler.station.site import Site
from scheduler.times import Span


class SentLogbook(NamedTuple):
    evidence: Evidence
    struck_files: set[str]  # imported, struck, and not imported since


def read_logbook(path: Path, site: Site, span: Span, now: datetime) -> SentLogbook:
    """From a copy, since opening a logbook upgrades it."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, path.name)
        try:
            for ending in ("", "-wal"):
                if (part := path.with_name(path.name + ending)).is_file():
                    shutil.copyfile(part, copy.with_name(part.name))
            with Logbook(copy, ShiftedClock(now), simulated=site.station.simulated) as book:
                evidence, imports = evidence_of(site, book, (), span), imports_in(book)
        except (LogbookError, OSError):
            raise InputError(
                "is a logbook that cannot be read here. Ask the station for its encoder's log.",
                path,
            ) from None
    latest = {one.file: one for one in imports}
    struck_files = {file for file, one in latest.items() if one.struck}
    evidence = without_coverage_of(evidence, list(files_to_import_again(evidence)))
    return SentLogbook(evidence, struck_files)
