import re
import shutil
from pathlib import Path

import httpx
import pytest

from tests.windows.wine import DOCUMENTS, wait_for

START = "Start easplan.cmd"
OPEN = "To stop easplan, close it."


def double_click(windows, file, typed=""):
    """Explorer runs a .cmd file in the folder that holds it."""
    return windows.start("cmd", "/c", file.name, cwd=file.parent, typed=typed)


def address_in(window):
    window.wait_for(OPEN)
    return re.search(r"http://127\.0\.0\.1:\S+", window.out)[0]


def test_it_opens_the_pages_once_on_a_folder_in_the_moved_documents(windows, page):
    first = double_click(windows, windows.unpacked / START)
    address = address_in(first)
    assert windows.name_of(windows.drive / DOCUMENTS / "easplan") in first.out
    assert (windows.documents / "easplan").is_dir()
    wait_for(lambda: address in windows.browsed())

    failed = []
    page.on("response", lambda response: response.status >= 400 and failed.append(response.url))
    page.set_default_timeout(300_000)
    page.goto(address)
    links = set(page.eval_on_selector_all("main a", "links => links.map(link => link.href)"))
    assert len(links) >= 3
    for link in links:
        assert link.startswith(address)
        page.goto(link)
        assert page.locator("h1").count() == 1
    assert [url for url in failed if url.startswith(address)] == []

    second = double_click(windows, windows.unpacked / START).finish()
    assert second.status == 0 and "already open" in second.out
    wait_for(lambda: windows.browsed().count(address) == 2)
    assert first.out.endswith(f"{OPEN}\n")

    first.kill()  # which leaves its address and its lock file behind
    assert address_in(double_click(windows, windows.unpacked / START)) != address


def test_two_hasty_double_clicks_start_one_easplan(windows):
    both = [double_click(windows, windows.unpacked / START) for _ in range(2)]
    [ended] = wait_for(lambda: [one for one in both if one.has_ended()])
    both.remove(ended)
    assert ended.finish().status == 0 and address_in(both[0]) in ended.out


def test_closing_the_window_stops_it_and_removes_its_uploads(windows, folder):
    def scratch_folders():
        return set(windows.drive.glob("users/**/Temp/easplan-*"))

    before = scratch_folders()
    closing = Path(shutil.copy(Path(__file__).with_name("closing.py"), folder))
    start = windows.python.with_name("start.py")
    window = windows.start(windows.python, closing, folder / "close", start)
    address = address_in(window)
    assert len(scratch_folders() - before) == 1
    (folder / "close").touch()
    assert window.finish().out.endswith(f"{OPEN}\n")
    assert scratch_folders() == before
    with pytest.raises(httpx.TransportError):
        httpx.get(address, trust_env=False)


@pytest.mark.parametrize("name", [START, "Command prompt.cmd"])
def test_inside_the_zip_it_says_to_extract(windows, folder, name):
    """Explorer copies just the one file to a temporary folder, and runs it there."""
    shutil.copy(windows.unpacked / name, folder)
    ran = double_click(windows, folder / name, typed="\n").finish()
    assert ran.status == 1 and '"Extract All"' in ran.out and "Press any key" in ran.out


def test_half_unpacked_it_says_so_and_waits(windows, folder):
    half = folder / "half"
    shutil.copytree(windows.unpacked, half, ignore=shutil.ignore_patterns("site-packages"))
    ran = double_click(windows, half / START, typed="\n").finish()
    assert ran.status == 1 and "Unpack the zip again" in ran.out and "Press any key" in ran.out
    assert "Traceback" not in ran.out


def test_a_file_in_the_folders_place_is_named_and_kept(windows):
    place = windows.documents / "easplan"
    shutil.rmtree(place, ignore_errors=True)
    place.write_text("mine")
    ran = double_click(windows, windows.unpacked / START, typed="\n").finish()
    kept = place.read_text()
    place.unlink()
    assert ran.status == 1 and f"{windows.name_of(place)} is a file" in ran.out and kept == "mine"


def test_the_command_prompt_knows_easplan_and_starts_in_the_same_folder(windows):
    schedule = windows.documents / "easplan" / "typed.csv"
    schedule.unlink(missing_ok=True)
    typed = "easplan schedule columbia-basin 2027 -o typed.csv\r\nexit\r\n"
    ran = double_click(windows, windows.unpacked / "Command prompt.cmd", typed).finish()
    assert ran.status == 0 and schedule.exists(), ran.out
