"""What a person may type in a log's row that must not be read at face value."""

import re
from collections.abc import Sequence

from scheduler.errors import InputError
from scheduler.inputs.tables import heading_key

# A cell that begins so says that the row's own message is the one that did not come or go.
_DID_NOT_HAPPEN = re.compile(
    r"\W*(?:(?:test|rwt|rmt) (?:was )?)?"
    r"(?:(?:missed|missing|failed|fail)(?! *\w)"
    r"|(?:not|never|none|nothing|no test|did not|didn.t|failed to) +(?P<verb>[a-z']+))",
    re.I,
)
_RECEIVING = ("received", "receive", "rcvd", "rec'd", "recd", "heard", "hear", "decoded")
_SENDING = ("sent", "send", "aired", "air", "forwarded", "forward", "relayed", "relay", "run")
_RESULT_HEADINGS = ("ok", "result", "status", "success", "successful", "passed", "done")

_MILITARY = re.compile(r"(\d\d?)([0-5]\d)")
_BARE_HOUR = re.compile(r"(\d\d?):\d\d(?::\d\d)?")
_WORKING_AFTERNOON = ("1", "2", "3", "4", "5", "6")


def refuse_what_did_not_happen(actions: Sequence[str], heading: str, cell: str) -> None:
    """Stations keep a row for a missed test. Read as an event, it would make the week look fine."""
    if _says_it_did_not_happen(actions, heading_key(heading), cell):
        raise InputError(
            f'this row says "{cell[:40]}". If that is so, leave the row out, and the audit will '
            "ask for the reason. If not, reword the cell."
        )


def _says_it_did_not_happen(actions: Sequence[str], heading: str, cell: str) -> bool:
    verbs: list[str] = []
    for action in actions:
        verbs += _RECEIVING if action == "received" else _SENDING
    if cell.lower() in ("no", "n", "false"):
        return heading in _RESULT_HEADINGS or heading in verbs
    said = _DID_NOT_HAPPEN.match(cell)
    return said is not None and (said["verb"] is None or said["verb"].lower() in verbs)


def with_colon(time: str) -> str:
    """``09:12`` for ``0912``, and ``9:12`` for what Excel makes of it."""
    military = _MILITARY.fullmatch(time)
    return f"{military[1]}:{military[2]}" if military else time


def shows_24_hour_clock(time: str) -> bool:
    bare = _BARE_HOUR.fullmatch(time)
    return bare is not None and (bare[1].startswith("0") or int(bare[1]) > 12)


def may_be_afternoon(time: str) -> bool:
    """``1:05`` with no AM or PM is as likely an afternoon's test as a night's."""
    bare = _BARE_HOUR.fullmatch(time)
    return bare is not None and bare[1] in _WORKING_AFTERNOON
