"""A state with six areas in two zones, and ways to read a published folder."""

from pathlib import Path

import vobject
from pypdf import PdfReader

AREAS = [
    ("North", "Los_Angeles", "016055", "KAAA", "Coeur d'Alene", 47.68, -116.78),
    ("North Central", "Los_Angeles", "016069", "KBBB", "Lewiston", 46.42, -117.02),
    ("Southwest", "Boise", "016001", "KCCC", "Boise", 43.62, -116.20),
    ("South Central", "Boise", "016083", "KDDD", "Twin Falls", 42.56, -114.46),
    ("Southeast", "Boise", "016005", "KEEE", "Pocatello", 42.87, -112.45),
    ("East", "Boise", "016019", "KFFF", "Idaho Falls", 43.49, -112.03),
]
STATE = """
name = "Example State"
timezone = "America/Boise"
locations = ["016000"]
[sunset]
place = "Boise"
latitude = 43.62
longitude = -116.20
[rmt]
date = "second Tuesday"
day_time = "10:15"
night_time = "23:15"
rotation = ["State Emergency Management"]
local_months = ["May", "November"]
""" + "".join(
    f"""
[[areas]]
name = "{name}"
timezone = "America/{zone}"
locations = ["{county}"]
originator = "{originator}"
sunset = {{ place = "{place}", latitude = {latitude}, longitude = {longitude} }}
"""
    for name, zone, county, originator, place, latitude, longitude in AREAS
)


def events(name="rmt.ics"):
    """By month and area, as an independent parser reads them."""
    calendar = vobject.readOne(Path("site", name).read_text(encoding="utf-8"))
    return {
        event.uid.value.partition("rmt-")[2].removesuffix("@easplan"): event
        for event in calendar.vevent_list
    }


def page_text(name="index.html"):
    return Path("site", name).read_text(encoding="utf-8")


def pdf_text(name="rmt-2027.pdf"):
    pages = PdfReader(Path("site", name)).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def snapshot():
    return {path: path.read_bytes() for path in Path("site").rglob("*.*")}
