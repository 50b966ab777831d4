"""How long ``check`` takes on the largest and most awkward schedules within the limits."""

import io
import sys
from datetime import date, timedelta

import docx
import typst

from tests.bench import Figure, median_seconds

TARGET_SECONDS = 5
PROSE = "Each station relays the monthly test within 60 minutes, and logs when it did so. "
YEAR = [f"{date(2027, month, 9):%B} 9  10:15 AM  BCEM" for month in range(1, 13)]


def dates(count):
    return [
        f"{date(2027, 1, 1) + timedelta(number % 3650):%m/%d/%Y} 10:15" for number in range(count)
    ]


def in_lines(cells, each):
    return "\n".join("  ".join(cells[n : n + each]) for n in range(0, len(cells), each)).encode()


def plan_pdf():
    pages = f"{PROSE * 40}\n#pagebreak()\n" * 49
    cells = ", ".join(f"[{cell}]" for row in YEAR for cell in row.split("  "))
    return typst.compile(f"{pages}= 2027 RMT schedule\n#table(columns: 3, {cells})".encode())


def plan_docx():
    document = docx.Document()
    for line in [*[PROSE * 2] * 5000, "2027 RMT schedule", *YEAR]:
        document.add_paragraph(line)
    document.save(out := io.BytesIO())
    return out.getvalue()


def with_year(text):
    return "\n".join(["2027 RMT schedule", *YEAR, text]).encode()


INPUTS = {
    "30,000 dates, which are refused": lambda: in_lines(dates(30_000), 250),
    "2,000 dates": lambda: in_lines(dates(2000), 250),
    "0.4 MB of sentences": lambda: with_year(f"{PROSE * 12}\n" * 400),
    "0.4 MB of month names": lambda: with_year(
        "".join(f"Line {n} moved {'May June ' * 110}\n" for n in range(390))
    ),
    "200 columns of 900 rows": lambda: (
        f"date,time{',own' * 198}\n" + f"2027-01-05,10:15{',w' * 198}\n" * 900
    ).encode(),
    "a 50-page PDF": plan_pdf,
    "a Word file of 5,000 paragraphs": plan_docx,
    "a web page of 45,000 tags": lambda: (
        b"<html>" + b"<p><b>Some</b> words" * 15_000 + b"<pre>" + with_year("")
    ),
}


def measure(folder):
    def seconds(content):
        (folder / "schedule").write_bytes(content)
        command = [sys.executable, "-m", "scheduler", "check", "columbia-basin", "schedule"]
        return median_seconds(command, rounds=3, cwd=folder, statuses=(0, 1, 2))[0]

    floor = f"{seconds(with_year('')):.2f} s for one year"
    for what, make in INPUTS.items():
        took = seconds(make())
        target = f"under {TARGET_SECONDS} s"
        yield Figure(f"check, {what}", f"{took:.2f} s", floor, target, took < TARGET_SECONDS)
