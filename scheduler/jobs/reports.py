"""Keeps what stations send a chair after a test: their logs, their replies, and the roster."""

import filecmp
import shutil
from collections.abc import Sequence
from itertools import count
from pathlib import Path

from scheduler.audit.area_logs import said_to_be_ours
from scheduler.audit.replies import ReplyRow, month_in_cell
from scheduler.errors import InputError
from scheduler.inputs.dates import parse_month
from scheduler.jobs.area import AreaSources
from scheduler.jobs.chair_folder import REPORTS, reply_sheet, roster_file
from scheduler.jobs.replies import blank_rows, read_reply_sheet, write_reply_sheet
from scheduler.outputs import write_file
from scheduler.plan.model import Plan
from scheduler.same.callsign import station_key
from scheduler.station.roster import Roster, read_roster

SET_ASIDE = "set aside"  # a folder beside the reports, so that nothing is ever deleted


def sources_in(folder: Path, schedule: Path, area: str = "") -> AreaSources:
    reports, sheet = folder / REPORTS, reply_sheet(folder)
    return AreaSources(
        schedule,
        logs=reports if _files_under(reports) else None,
        roster=roster_file(folder),
        reply_sheets=[sheet] if sheet.is_file() else [],
        area=area,
    )


def logs_of(folder: Path, month: str) -> list[Path]:
    return _files_under(folder / REPORTS / month)


def file_logs(folder: Path, month: str, files: Sequence[Path]) -> int:
    """Copy them in, and give how many were new. Stations often give their logs the same name."""
    home = folder / REPORTS / parse_month(month)
    home.mkdir(parents=True, exist_ok=True)
    added = 0
    for file in files:
        same_name = (one for one in _files_under(home) if one.name == file.name)
        if not any(filecmp.cmp(file, one, shallow=False) for one in same_name):
            shutil.copyfile(file, _unused(home / file.name))
            added += 1
    return added


def give_to_station(folder: Path, month: str, log: Path, station: str) -> None:
    """A person says whose log it is, whatever ID it carries."""
    said_to_be_ours(_move(log, folder / REPORTS / parse_month(month) / station)).touch()


def set_aside(folder: Path, file: Path) -> Path:
    return _move(file, folder / SET_ASIDE)


def take_roster(plan: Plan, folder: Path, file: Path) -> Roster:
    """Make it the folder's roster, if it reads as one. An earlier one is set aside."""
    ending = file.suffix.lower()
    if ending not in (".csv", ".xlsx"):
        raise InputError("is not an Excel workbook or a CSV file. Save it as one.", file)
    roster = read_roster(plan, file)
    if earlier := roster_file(folder):
        set_aside(folder, earlier)
    write_file(folder / f"roster{ending}", file.read_bytes())
    return roster


def replies_to_type(plan: Plan, folder: Path, month: str) -> list[ReplyRow]:
    """The month's replies so far, then a blank row for each station that has none."""
    rows = [row for row in _saved_replies(folder) if _is_for(row, month)]
    replied = {station_key(row.station) for row in rows}
    blanks = blank_rows(plan, roster_file(folder), month)
    return rows + [row for row in blanks if station_key(row.station) not in replied]


def save_replies(folder: Path, month: str, typed: Sequence[ReplyRow]) -> int:
    """Replace the month's replies, and give how many there are. Other months' rows stay."""
    answered = [row for row in typed if any(answer.strip() for answer in row.answers)]
    if any(not row.station.strip() for row in answered):
        raise InputError("a reply has no station. Type its call sign.")
    others = [row for row in _saved_replies(folder) if not _is_for(row, month)]
    write_reply_sheet(reply_sheet(folder), others + answered)
    return len(answered)


def _saved_replies(folder: Path) -> list[ReplyRow]:
    sheet = reply_sheet(folder)
    return read_reply_sheet(sheet) if sheet.is_file() else []


def _is_for(row: ReplyRow, month: str) -> bool:
    """A row whose month is blank or unclear could be any month's, so it is shown with each."""
    try:
        return month_in_cell(row.month) == month
    except InputError:
        return True


def _files_under(folder: Path) -> list[Path]:
    paths = (path for path in folder.rglob("*") if not path.name.startswith((".", "~$")))
    return sorted(path for path in paths if path.is_file())


def _move(file: Path, folder: Path) -> Path:
    if file.parent == folder:
        return file
    folder.mkdir(parents=True, exist_ok=True)
    said_to_be_ours(file).unlink(missing_ok=True)
    moved = file.rename(_unused(folder / file.name))
    if file.parent.parent.parent.name == REPORTS and not any(file.parent.iterdir()):
        file.parent.rmdir()  # a station's empty folder would count as a log that covers nothing
    return moved


def _unused(path: Path) -> Path:
    if not path.exists():
        return path
    numbered = (path.with_stem(f"{path.stem} ({number})") for number in count(2))
    return next(one for one in numbered if not one.exists())
