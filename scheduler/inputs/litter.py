"""The files in a folder that hold no log."""

_LITTER = ("thumbs.db", "desktop.ini", "__macosx")
_OUR_OWN_FILES = (".toml", ".db", "-wal", "-shm", ".db.key", ".db.intake", ".lock")
STARTERS = ("easplan.service", "easplan.cron", "easplan-task.cmd", "easplan-task.xml")


def is_litter(name: str) -> bool:
    """What Windows, macOS and Excel leave in a folder, and easplan's own files."""
    lowered = name.lower()
    return is_left_by_a_program(name) or lowered in STARTERS or lowered.endswith(_OUR_OWN_FILES)


def is_left_by_a_program(name: str) -> bool:
    return name.startswith((".", "~$")) or name.lower() in _LITTER
