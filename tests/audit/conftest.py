from pathlib import Path

import pytest

from tests.audit.committee import SCHEDULE
from tests.audit.sage import BY, WEEK
from tests.logs import plain
from tests.support import rules_of


@pytest.fixture
def audit(easplan, write, station):
    """Imports the rows, or a whole log's text, and gives the audit as JSON."""

    def audit(rows=(), first="2027-01-03", last="2027-01-09"):
        if rows:
            text = rows if isinstance(rows, str) else plain(*rows)
            assert easplan("log", "import", write("log", text)).status == 0
        result = easplan("audit", "--from", first, "--to", last, "--format", "json")
        assert result.status == bool(rules_of(result, "error"))
        return result

    return audit


@pytest.fixture
def load(easplan, write, station):
    def load(name, content, *flags):
        result = easplan("log", "import", write(name, content), *flags)
        assert result.status == 0, result
        return result

    return load


@pytest.fixture
def check(easplan):
    return lambda first=WEEK[0], last=WEEK[1]: easplan(
        "audit", "--from", first, "--to", last, "--format", "json"
    )


@pytest.fixture
def entries(easplan):
    def entries():
        return easplan("log", "list", "--format", "json").json["events"]

    return entries


@pytest.fixture
def strike(easplan, entries):
    def strike(at):
        number = next(one["entry"] for one in entries() if one["at"].startswith(f"2027-{at}"))
        assert easplan("log", "strike", "--entry", number, "--reason", "Bench", *BY).status == 0
        return number

    return strike


@pytest.fixture
def in_august(station, at):
    """A chair with a schedule, an empty folder for reports, and three tests behind."""
    station(schedule=SCHEDULE)
    Path("in").mkdir()
    at("2027-08-20 12:00")
