"""The files named wine_*.py are run by "make test-windows", and not by "make test"."""

import os
import shutil
import tempfile
from pathlib import Path

import pytest

from tests.windows.wine import DOWNLOAD, TOOLS, Windows


def _cannot_run(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def booted(tmp_path_factory):
    """WINE_TEST_FOLDER names a folder to keep the prefix in, which saves time on the next run."""
    for tool in TOOLS:
        if shutil.which(tool) is None:
            _cannot_run(f"{tool} is not installed")
    assert DOWNLOAD.exists(), 'Run "make windows" first.'
    windows = Windows(Path(os.environ.get("WINE_TEST_FOLDER") or tmp_path_factory.mktemp("wine")))
    try:
        windows.boot()
        yield windows
    finally:
        windows.shut_down()


@pytest.fixture
def windows(booted):
    yield booted
    booted.end_programs()


@pytest.fixture
def folder(windows):
    return Path(tempfile.mkdtemp(prefix="R&D café ", dir=windows.documents))


@pytest.fixture
def command(windows, folder):
    """Runs easplan.exe in the test's folder, and gives what it printed."""

    def run(*arguments, status=0, typed=""):
        ran = windows.run(windows.command, *arguments, cwd=folder, typed=typed)
        assert ran.status == status, ran.out
        return ran.out

    return run
