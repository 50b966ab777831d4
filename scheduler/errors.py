"""The errors a user may see, sorted by who must act. Each ends a command with exit status 2."""


class EasplanError(Exception):
    """Carries one complete message: what is wrong, where, and how to fix it."""


class InputError(EasplanError):
    """A file or argument cannot be used. Its author must correct it."""

    def __init__(self, problem: str, file: object = None, line: int | None = None) -> None:
        self.problem = problem
        place = position(file, line)
        super().__init__(f"{place}: {problem}" if place else problem)


class RefusedError(EasplanError):
    """The request is understood, and a rule forbids it. The operator must decide what next."""


class LogbookError(EasplanError):
    """The logbook cannot be read or written. Whoever runs the computer must act."""


def position(file: object, line: int | None = None) -> str:
    """``rmt.csv, line 4``, or as much of that as is known."""
    parts = (str(file) if file else "", f"line {line}" if line else "")
    return ", ".join(part for part in parts if part)
