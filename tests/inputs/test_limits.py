import io
import resource
import subprocess
import zipfile

import pytest
from openpyxl import Workbook

from tests.support import EASPLAN

CHECK = ["check", "columbia-basin", "f"]
IMPORT = ["log", "import", "f"]


def bomb():
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 60_000_000)
    return out.getvalue()


def far_corner():
    book = Workbook()
    book.active["XFD1048576"] = "x"
    book.save(out := io.BytesIO())
    return out.getvalue()


@pytest.mark.parametrize(
    ("content", "command", "words"),
    [
        (None, ["plan", "check", "f"], "larger than 1 MB"),
        (None, CHECK, "larger than 2 MB"),
        (None, IMPORT, "larger than 50 MB"),
        (None, ["message", "check", "columbia-basin", "f"], "larger than 5 MB"),
        (lambda: "", ["check", "columbia-basin", "/dev/zero"], "larger than 2 MB"),
        (lambda: "x" * 1_500_000, CHECK, "line is longer"),
        (lambda: "x" * 20_000_000, IMPORT, "line is longer"),
        (lambda: "1/5/27,10:15\n" * 100_000, CHECK, "2,000 rows"),
        (lambda: "time,action,event,sender\n" + "x,y\n" * 999_000, IMPORT, "cannot be read"),
        (lambda: "time,action,event,sender\n" + "x,y\n" * 5_000_000, IMPORT, "1,000,000 lines"),
        (bomb, CHECK, "unpacks to more"),
        (bomb, IMPORT, "unpacks to more"),
        (far_corner, CHECK, "no test was found"),
        (lambda: "a = " + "[" * 50_000, ["plan", "check", "f"], "nested too deeply"),
        (lambda: "a" + ".a" * 40_000 + " = 1", ["plan", "check", "f"], "nested too deeply"),
        (lambda: "BEGIN:VCALENDAR\n" * 50_000, CHECK, "nested too deeply"),
        (
            lambda: "",
            ["windows", "columbia-basin", "1990-01-01", "--to", "2199-01-01"],
            "more than 20 years",
        ),
        (lambda: "", ["audit", "--from", "0001-01-01", "--to", "9999-12-31"], "out of range"),
        (lambda: "", ["schedule", "columbia-basin", "99999999999"], "out of range"),
    ],
    ids=range(19),
)
def test_what_is_past_a_limit_is_refused_under_a_memory_cap(
    write, station, content, command, words
):
    path = write("f", content() if content else "")
    if content is None:
        with path.open("wb") as file:
            file.truncate(10**10)  # sparse

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (500 * 2**20,) * 2)

    result = subprocess.run([*EASPLAN, *command], capture_output=True, text=True, preexec_fn=cap)
    assert result.returncode == 2 and words in result.stderr and "Traceback" not in result.stderr
