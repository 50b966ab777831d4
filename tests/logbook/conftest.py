import pytest


@pytest.fixture
def load(easplan, write, station):
    """Import a file that holds this content."""
    return lambda content, *more, name="log.txt": easplan(
        "log", "import", write(name, content), "--format", "json", *more
    )


@pytest.fixture
def listed(easplan):
    """Those keys of each event in the logbook."""

    def listed(*keys, station="station.toml"):
        events = easplan("log", "list", "--format", "json", "--station", station).json["events"]
        return [tuple(one[key] for key in keys) for one in events]

    return listed
