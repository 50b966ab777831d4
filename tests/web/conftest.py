from pathlib import Path

import pytest

from tests.web.serving import Pages, watch


@pytest.fixture
def open_pages(write):
    """``open_pages()`` starts the real server in the folder of ``write``. No page may fail."""
    started = []

    def start(folder="."):
        Path(folder).mkdir(exist_ok=True)
        started.append(Pages(folder))
        return started[-1]

    yield start
    assert [errors for pages in started if (errors := pages.stop())] == []


@pytest.fixture
def visit(open_pages, page):
    """``visit()`` starts the server and puts ``page`` on its first page. No script may fail."""
    watched = []

    def start(folder="."):
        pages = open_pages(folder)
        watched.append(watch(page, pages.origin))
        page.set_default_timeout(120_000)
        page.goto(pages.address)
        return pages

    yield start
    assert [fault for faults in watched for fault in faults] == []
