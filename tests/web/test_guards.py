"""Who may use the pages, and what the pages may touch."""

import socket
import sqlite3
import subprocess
import sys
from pathlib import Path

import pytest

from scheduler.errors import InputError
from scheduler.inputs.limits import SETTINGS
from scheduler.inputs.text import read_bytes
from scheduler.outputs import write_file
from scheduler.resources import shipped
from scheduler.web.fence import Fence, OutsideError
from scheduler.web.uploads import safe_name
from tests.support import assert_refused
from tests.web.serving import assert_usable


def test_only_its_own_address_opens_it(open_pages):
    pages = open_pages()
    assert pages.origin.startswith("http://127.0.0.1:")
    get, post = pages.http.get, pages.http.post
    assert get("").status_code == get(pages.address.rstrip("/")).status_code == 200
    assert get("", headers={"Host": f"localhost:{pages.port}", "Origin": ""}).status_code == 403
    for refused in (
        get(f"{pages.origin}/"),
        get(f"{pages.origin}/static/pages.js"),
        get(f"{pages.origin}/{pages.key[:-1]}/"),
        get(f"{pages.origin}/é/"),
        get("", headers={"Host": "example.org", "Origin": "http://example.org"}),
        post("", headers={"Origin": "http://example.org"}),
        post("", headers={"Origin": "null"}),
    ):
        assert refused.status_code == 403
        assert "does not open easplan" in refused.text and pages.key not in refused.text
    del pages.http.headers["Origin"]
    assert (get("").status_code, post("").status_code) == (200, 403)


def test_each_start_has_a_key_of_its_own(open_pages):
    first, second = open_pages(), open_pages()
    assert first.key != second.key and len(first.key) >= 32


def test_pages_allow_no_inline_script_and_errors_are_in_our_words(open_pages):
    pages = open_pages()
    for answer in (pages.http.get(""), missing := pages.http.get("nowhere")):
        policy = answer.headers["Content-Security-Policy"]
        assert "default-src 'none'" in policy and "unsafe" not in policy
    assert missing.status_code == 404 and "There is no such page" in missing.text


def test_the_first_page_works_in_a_browser(visit, page):
    visit()
    assert page.get_by_role("navigation").get_by_role("link").count() == 3
    assert_usable(page)


def test_a_missing_folder_and_a_busy_port_are_refused(easplan):
    assert_refused(easplan("open", "nowhere", "--no-browser"), "nowhere", "not a folder")
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        assert_refused(easplan("open", "--port", port, "--no-browser"), f"port {port} is in use")


@pytest.fixture
def fence(write):
    write("outside.txt", "secret")
    write("inside/own.txt", "ours")
    Path("inside/link.txt").symlink_to("../outside.txt")
    Path("inside/up").symlink_to("..")
    return Fence(Path("inside"), Path("scratch"))


@pytest.mark.parametrize("name", ["outside.txt", "inside/link.txt", "inside/up/outside.txt"])
def test_the_fence_stops_every_way_to_a_file_outside(fence, name):
    path = Path(name)
    with fence.up():
        assert Path("inside/own.txt").read_text() == "ours"
        with pytest.raises(InputError, match="outside the folder"):
            read_bytes(path, SETTINGS)
        with pytest.raises((InputError, OutsideError), match="outside the folder"):
            write_file(path, "changed")
        for attempt in (
            lambda: sqlite3.connect(path),
            lambda: sqlite3.connect(f"{path.absolute().as_uri()}?mode=ro", uri=True),
            lambda: Path("inside/own.txt").replace(path),
            lambda: list(Path("inside/up").iterdir()),
            path.unlink,
        ):
            with pytest.raises(OutsideError):
                attempt()
    assert path.read_text() == "secret"


def test_inside_the_fence_our_own_files_are_read_only(fence):
    plan = shipped("plans") / "fcc.toml"
    with fence.up():
        assert plan.read_bytes()
        with pytest.raises(OutsideError):
            plan.open("a")


def test_inside_the_fence_no_connection_or_program_starts(fence):
    with socket.create_server(("127.0.0.1", 0)) as own, socket.socket() as client, fence.up():
        with pytest.raises(OutsideError):
            client.connect(own.getsockname())
        with pytest.raises(OutsideError):
            subprocess.run([sys.executable, "-c", ""])


@pytest.mark.parametrize(
    ("sent", "stored"),
    [
        ("KXYZ log.txt", "KXYZ log.txt"),
        ("../../station.toml", "station.toml"),
        ("C:\\logs\\a:b.csv", "a_b.csv"),
        ("..", "file"),
        (".hidden", "hidden"),
        ("COM1.txt", "_COM1.txt"),
        ("é" * 300 + ".csv", "é" * 75 + ".csv"),
    ],
)
def test_an_upload_gets_a_harmless_name(sent, stored):
    assert safe_name(sent) == stored
