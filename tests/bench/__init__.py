"""Benchmarks. Each ``bench_*.py`` has a ``measure(folder)`` that yields ``Figure``s."""

import statistics
import subprocess
import time
from typing import NamedTuple


class Figure(NamedTuple):
    what: str
    measured: str
    floor: str  # the least that the same job could cost, measured in the same run
    target: str
    met: bool


def seconds(job):
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def median_seconds(*commands, rounds=15, cwd=None, statuses=(0, 1)):
    """Each command's median time. They take turns, so that a busy spell slows all alike."""

    def run(command):
        result = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
        assert result.returncode in statuses and "Traceback" not in result.stderr, result.stderr

    times = [[seconds(lambda c=c: run(c)) for c in commands] for _ in range(rounds + 1)]
    return [statistics.median(column) for column in zip(*times[1:], strict=True)]
