"""``python -m tests.web.pictures`` makes the manual's pictures of the chair's pages again."""

import io
import shutil
import tempfile
from pathlib import Path

import time_machine
from PIL import Image
from playwright.sync_api import sync_playwright

from tests.support import pacific
from tests.web.serving import Pages

PICTURES = Path(__file__).parents[2] / "docs" / "pictures"

# The stations and their replies are made up.
REPLIES = """\
station,month,received at,from,forwarded at,remark
KAAA,January 2027,10:15 AM,BCEM,10:17 AM,
KBBB,January 2027,10:17 AM,KAAA,10:21 AM,
KCCC,January 2027,10:17 AM,KAAA,no,
KDDD,January 2027,no,KCCC,,
"""


def save(page, name):
    """With few colors, which keeps it small."""
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    picture = picture.quantize(128, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    PICTURES.mkdir(exist_ok=True)
    picture.save(PICTURES / f"{name}.png", optimize=True)


def take_pictures(pages, page):
    pages.http.post("chair/plan/start", data={"plan": "columbia-basin"})
    pages.http.post("chair/year/new", data={"year": "2027"})
    page.goto(f"{pages.address}chair/year/")
    page.locator("[name=time]").nth(3).fill("6:30 PM")
    page.locator("#chart title", has_text="6:30 PM").wait_for(state="attached")
    save(page, "year")

    (pages.folder / "reports").mkdir()
    (pages.folder / "reports" / "replies.csv").write_text(REPLIES)
    page = page.context.new_page()
    page.set_viewport_size({"width": 1040, "height": 1000})
    page.goto(f"{pages.address}chair/after/")
    page.frame_locator("iframe").get_by_text("The relay chain").wait_for()
    save(page, "after-a-test")


if __name__ == "__main__":
    with (
        time_machine.travel(pacific("2027-01-06 09:00")),
        tempfile.TemporaryDirectory() as folder,
        sync_playwright() as playwright,
    ):
        path = shutil.which("chromium") or shutil.which("chromium-browser")
        browser = playwright.chromium.launch(executable_path=path)
        pages = Pages(folder)
        try:
            context = browser.new_context(viewport={"width": 1280, "height": 760})
            take_pictures(pages, context.new_page())
        finally:
            pages.stop()
