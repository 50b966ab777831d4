"""Notices when the station file, its plan or a schedule has been edited."""

from contextlib import suppress
from pathlib import Path

from scheduler.errors import InputError
from scheduler.inputs.toml import read_toml
from scheduler.plan.load import find_plan, plan_documents
from scheduler.station.site import Site, load_site

_Marks = dict[Path, tuple[int, int] | None]


class Edits:
    def __init__(self, site: Site) -> None:
        self.problem = ""  # why the last edit cannot be used
        self._in_use = self._last_seen = _marks_of(_files_of(site))

    def finished(self) -> bool:
        """Whether a file has changed, and is no longer being written."""
        before, self._last_seen = self._last_seen, _marks_of(list(self._in_use))
        return self._last_seen != self._in_use and self._last_seen == before

    def reload(self, old: Site) -> Site:
        """The edited settings or, if they cannot be used, the old ones."""
        try:
            site = load_site(old.path)
            if (site.database, site.station.simulated) != (old.database, old.station.simulated):
                raise InputError("changing database or simulated needs a restart.", old.path)
        except InputError as error:
            self.problem, self._in_use = str(error), self._last_seen
            return old
        now = _marks_of(_files_of(site))
        self.problem = ""
        self._in_use = {path: self._last_seen.get(path, mark) for path, mark in now.items()}
        return site


def _files_of(site: Site) -> list[Path]:
    paths = [site.path, *site.schedule_paths]
    with suppress(InputError):
        plan = read_toml(find_plan(site.station.plan, site.path.parent))
        paths += [Path(document.file) for document in plan_documents(plan)]
    return paths


def _marks_of(paths: list[Path]) -> _Marks:
    marks: _Marks = dict.fromkeys(paths)
    for path in paths:
        with suppress(OSError):
            status = path.stat()
            marks[path] = status.st_mtime_ns, status.st_size
    return marks
