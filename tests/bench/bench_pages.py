"""The browser pages: how soon the first one comes, and how soon an edit gets its findings."""

import os
import shutil
import statistics
import subprocess
import sys
import time

import httpx
from playwright.sync_api import sync_playwright

from tests.bench import Figure, median_seconds
from tests.support import EASPLAN
from tests.web.serving import Pages

# From the key to the moment when the row shows that time's reading and findings.
TIME_ONE_EDIT = """async ([number, text]) => {
    const row = document.querySelectorAll("li.test")[number];
    const shown = new Promise((done) =>
        new MutationObserver((_, observer) => {
            if (!row.querySelector(".verdict").textContent.includes(text)) return;
            observer.disconnect();
            done(performance.now());
        }).observe(row, { childList: true, subtree: true }));
    const input = row.querySelector("[name=time]");
    const start = performance.now();
    input.value = text;
    input.dispatchEvent(new Event("input", { bubbles: true }));
    return (await shown) - start;
}"""


def first_page(folder):
    http = httpx.Client(trust_env=False, timeout=60)
    command = [*EASPLAN, "open", folder, "--no-browser"]
    environment = os.environ | {"TMPDIR": str(folder)}  # a killed server leaves its scratch folder
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment) as run:
        address = run.stdout.readline().split()[-1].decode()
        http.get(address).raise_for_status()
        taken = time.perf_counter() - start
        run.kill()  # asked to stop, it would first finish loading the other pages
    return taken


def edit_times(pages):
    """Milliseconds for 96 edits, about half of which break a rule."""
    with sync_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("chromium-browser")
        page = playwright.chromium.launch(executable_path=path).new_page()
        page.goto(f"{pages.address}chair/year/")
        times = []
        for number in range(96):
            text = f"{number % 11 + 1}:{number % 30 + 20} {'AM' if number // 12 % 2 else 'PM'}"
            times.append(page.evaluate(TIME_ONE_EDIT, [number % 12, text]))
            page.wait_for_timeout(number % 4 * 80)  # some edits come while the chart is drawn
        return times


def measure(folder):
    ours = statistics.median(first_page(folder) for _ in range(5))
    (floor,) = median_seconds([sys.executable, "-c", "import flask, typer, waitress"], rounds=5)
    yield Figure("open, to the first page", f"{ours:.2f} s", f"{floor:.2f} s", "2 s", ours <= 2)

    pages = Pages(folder)
    try:
        pages.http.post("chair/plan/start", data={"plan": "columbia-basin"}).raise_for_status()
        pages.http.post("chair/year/new", data={"year": "2027"}).raise_for_status()
        p95 = statistics.quantiles(edit_times(pages), n=20)[-1]
    finally:
        pages.stop()
    yield Figure("an edit's findings in Chromium, p95", f"{p95:.0f} ms", "", "150 ms", p95 <= 150)
