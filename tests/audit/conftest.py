import pytest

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
