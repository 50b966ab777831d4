from pathlib import Path

import pytest

from tests.following.host import Host
from tests.rig import BENTON

JANUARY = f"2027-01-05,10:15,{BENTON}"
FEBRUARY = "2027-02-02,21:15,KONA"
MARCH = f"2027-03-02,10:15,{BENTON}"


@pytest.fixture
def new_host(write):
    hosts = []
    yield lambda *arguments: hosts.append(Host("site", *arguments)) or hosts[-1]
    for host in hosts:
        host.close()


@pytest.fixture
def host(new_host):
    return new_host()


@pytest.fixture
def publish(easplan):
    """The chair publishes these rows, and by default the rest of a short year."""

    def publish(*rows, rest=(FEBRUARY, MARCH), approval=("--approved", "2026-11-12")):
        lines = ["date,time,originator,exception,note,status,until", *rows, *rest, ""]
        Path("chair.csv").write_text("\n".join(lines))
        command = ("publish", "columbia-basin", "chair.csv", "--out", "site")
        result = easplan(*command, *approval)
        assert result.status == 0, result

    return publish


@pytest.fixture
def follower(commissioned, host, publish):
    """A station that sends unattended and follows the host. It has fetched nothing yet."""
    rig = commissioned()
    publish(JANUARY)
    rig.edit('["rmt.csv", "later.csv"]', f'["{host.url}"]')
    return rig


@pytest.fixture
def armed(follower, easplan):
    assert "Accepted 2 times" in easplan("accept", "--yes").out
    return follower


@pytest.fixture
def tick(easplan, at):
    def tick(when):
        at(when)
        result = easplan("tick")
        assert result.status in (0, 1), result
        return " ".join(result.out.split())

    return tick
