"""The station's schedule files, and the months in which they cannot be trusted.

A broken edit leaves the last good version in force for the rows that it did not touch.
"""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from pydantic import TypeAdapter

from scheduler import __version__
from scheduler.errors import InputError
from scheduler.findings import errors_in
from scheduler.inputs.limits import DOCUMENT
from scheduler.inputs.text import read_bytes
from scheduler.plan.model import same_name
from scheduler.schedule.model import ScheduledTest, one_per_month, tests_for
from scheduler.station.site import Site
from scheduler.times import DAY

_FORMAT = 2
_NOT_RECORDED = "An earlier easplan read this row, and did not record whether it had to guess."
_CHANGED = "An edit that broke the file changed this month's row, or made it unreadable."
_NEARLY_A_YEAR = 11


class Memory(Protocol):
    def scratch(self, key: str) -> Any: ...

    def set_scratch(self, key: str, value: object) -> None: ...


@dataclass(frozen=True)
class _Version:
    """One reading of one file."""

    digest: str = ""
    tests: tuple[ScheduledTest, ...] = ()
    doubts: dict[str, str] = field(default_factory=dict)  # by month
    touched: tuple[str, ...] = ()  # months that a later, broken edit changed
    format: int = 1


_VERSION = TypeAdapter(_Version)


class InForce(NamedTuple):
    tests: tuple[ScheduledTest, ...]
    doubts: dict[str, str]  # by month: why its row cannot be trusted
    broken: list[str]  # one message for each file that cannot be used as it stands
    files: dict[str, str]  # by month: the file that its row came from

    def test_in(self, month: str) -> ScheduledTest | None:
        """The month's row. A canceled one gives way to one that replaces it."""
        rows = [test for test in self.tests if test.month == month]
        return min(rows, key=lambda test: test.cancelled, default=None)

    def fault_of(self, site: Site, test: ScheduledTest) -> str | None:
        """Why the row is in doubt or does not pass the plan's checks, if so."""
        from scheduler.schedule.check import errors_of  # loads the sunset library

        errors = (one.message for one in errors_of(site.plan.state, self.tests, test))
        return self.doubts.get(test.month) or next(errors, None)


def schedules_in_force(site: Site, memory: Memory, *, remember: bool = False) -> InForce:
    """With ``remember``, a good version is kept, which also spares reading it again."""
    versions: dict[str, _Version] = {}
    broken = []
    for name, path in zip(site.station.schedules, site.schedule_paths, strict=True):
        kept = _recall(memory, name)
        versions[name], problem = _read(site, path, kept)
        if problem and kept.digest:
            broken.append(f"{problem} Until this is fixed, rows that did not change stay in force.")
        elif problem:
            broken.append(f"{problem} It is not in use until this is fixed.")
        if remember and versions[name] != kept:
            memory.set_scratch(
                f"schedule:{name}", _VERSION.dump_python(versions[name], mode="json")
            )
    return _combined(versions, broken)


def _recall(memory: Memory, name: str) -> _Version:
    kept = _VERSION.validate_python(memory.scratch(f"schedule:{name}") or {})
    if kept.format < _FORMAT:
        return replace(kept, tests=tuple(replace(t, inferred=_NOT_RECORDED) for t in kept.tests))
    return kept


def _read(site: Site, path: Path, kept: _Version) -> tuple[_Version, str]:
    """The version to use, and what is wrong with the file if that is not the one on disk."""
    try:
        data = read_bytes(path, DOCUMENT)  # the reader holds other kinds to their own limits
    except InputError as error:  # a file that is away says nothing against its rows
        return kept, str(error)
    reader = f"{_FORMAT} {__version__} {site.plan.area_name} {site.plan.state.model_dump_json()}"
    digest = hashlib.sha256(data + reader.encode()).hexdigest()
    if digest == kept.digest:
        return replace(kept, touched=()), ""
    from scheduler.schedule.read import parse_schedule  # most passes have nothing new to read

    try:
        schedule = parse_schedule(site.plan.state, data, str(path))
    except InputError as error:
        problem = str(error).replace("Add it, like --year 2027", "Add it")
        return _after_broken_edit(kept, ()), problem
    tests = tuple(replace(one, line=None) for one in tests_for(schedule.tests, site.plan.area_name))
    errors = errors_in(schedule.findings)
    if unread := next((one for one in errors if not one.month), None):
        return _after_broken_edit(kept, tests), str(InputError(unread.message, path, unread.line))
    ours = [one for one in errors if not one.area or same_name(one.area, site.plan.area_name)]
    doubts = {one.month: one.message for one in ours if one.month}
    return _Version(digest, tests, doubts, (), _FORMAT), ""


def _after_broken_edit(kept: _Version, readable: Iterable[ScheduledTest]) -> _Version:
    before = {replace(test, inferred="") for test in kept.tests}
    after = {replace(test, inferred="") for test in readable}
    return replace(kept, touched=tuple(sorted({test.month for test in before ^ after})))


def _combined(versions: dict[str, _Version], broken: list[str]) -> InForce:
    """Copies that agree about a month are one test. Any disagreement puts the month in doubt."""
    tests: list[ScheduledTest] = []
    doubts: dict[str, str] = {}
    files: dict[str, str] = {}
    for version in versions.values():
        doubts |= version.doubts | dict.fromkeys(version.touched, _CHANGED)
    for month in {test.month for version in versions.values() for test in version.tests}:
        copies = {
            name: rows
            for name, version in versions.items()
            if (rows := [test for test in version.tests if test.month == month])
        }
        files[month] = min(copies, key=lambda name: any(one.inferred for one in copies[name]))
        rows = copies[files[month]]
        if other := next(_files_against(rows, versions), None):
            doubts[month] = (
                f"{files[month]} and {other} disagree about this month. "
                "Ask the chair which is right, and list only that one under schedules."
            )
            rows = [test for copy in copies.values() for test in copy]
        tests += dict.fromkeys(rows)
    return InForce(tuple(sorted(tests, key=lambda test: test.start)), doubts, broken, files)


def _files_against(rows: list[ScheduledTest], versions: dict[str, _Version]) -> Iterator[str]:
    (test,) = one_per_month(rows)
    for name, version in versions.items():
        by_month = {one.month: one for one in one_per_month(version.tests)}
        theirs = by_month.get(test.month)
        if theirs and not _agree(test, theirs):
            yield name
        if theirs is None and _leaves_out(test.month, set(by_month)):
            yield name


def _agree(one: ScheduledTest, other: ScheduledTest) -> bool:
    """A copy that names no originator contradicts nobody."""
    if one.cancelled or other.cancelled:
        return one.cancelled == other.cancelled
    if one.originator and other.originator and not same_name(one.originator, other.originator):
        return False
    return (one.start, one.until, one.area) == (other.start, other.until, other.area)


def _leaves_out(month: str, months: set[str]) -> bool:
    """Whether a file with those months has dropped this one, and is not just for another period."""
    first = date.fromisoformat(f"{month}-01")
    neighbors = {f"{first - DAY:%Y-%m}", f"{first + 31 * DAY:%Y-%m}"}
    same_year = [one for one in months if one.startswith(f"{first.year}-")]
    return neighbors <= months or len(same_year) >= _NEARLY_A_YEAR
