"""What stations send a chair, in the folder ``in``, and ways to ask about it."""

import csv
import io
import shutil
from pathlib import Path

from tests.logs import AREA, STATION, dasdec, dasdec_record, plain
from tests.support import pacific

BCEM = "Benton County Emergency Management"
SCHEDULE = f"2027-01-05,10:15,{BCEM}\n2027-02-02,22:15,{BCEM}\n2027-07-06,10:15,{BCEM}"
OWN = ("--station", "in/KXYZ/station.toml")
WHY = ("--reason", "Wrong", "--by", "Chief")
QUIET = ["2027-01-04 09:00,received,RWT,KONA", "2027-02-04 09:00,received,RWT,KONA"]


def rmt(time, action, sender):
    return f"2027-01-05 {time},{action},RMT,{sender},{AREA},2027-01-05 10:15"


def relayed(by, source="KONA"):
    return plain(rmt("10:17", "received", source), rmt("10:20", "forwarded", by))


def area(easplan, *more, when="2027-01", format="json", folder="in"):
    period = ("--month" if "-" in when else "--year", when)
    roster = ("--roster", "roster.csv") if Path("roster.csv").exists() else ()
    command = ("area", "columbia-basin", folder, "--schedule", "rmt.csv", *period, *roster)
    return easplan(*command, "--format", format, *more)


def outcomes(easplan, **options):
    return {one["name"]: one["outcome"] for one in area(easplan, **options).json["stations"]}


def questions(easplan):
    found = area(easplan).json["findings"]
    return " ".join(one["message"] for one in found if one["rule"] == "area-question")


def table(easplan, when):
    text = area(easplan, when=when, format="csv").out.lstrip("\ufeff")
    return {row["Station"]: row for row in csv.DictReader(io.StringIO(text))}


def notice(easplan):
    roster = ("--roster", "roster.csv") if Path("roster.csv").exists() else ()
    chair = ("--plan", "columbia-basin", "--schedule", "rmt.csv", "--logs", "in", *roster)
    result = easplan("notice", "2027-01", *chair)
    return " ".join((result.out + result.err).split())


def audited(easplan, *more, last="2027-01-09"):
    result = easplan("audit", "--from", "2027-01-03", "--to", last, "--format", "json", *more)
    return [one for one in result.json["findings"] if "RMT" in one["message"]]


def own_folder(write, folder="in/KXYZ", top="", more=""):
    write(f"{folder}/station.toml", STATION.format(top=top) + more)
    shutil.copy("rmt.csv", folder)


def strike_the_forward(easplan):
    entries = easplan("log", "list", *OWN, "--format", "json").json["events"]
    [number] = [one["entry"] for one in entries if one["action"] == "forwarded"]
    assert easplan("log", "strike", *OWN, "--entry", number, *WHY).status == 0
    assert "relay-missing" in [one["rule"] for one in audited(easplan, *OWN)]


def decoded_only():
    record = dasdec_record(1, "RMT", "KONA", pacific("2027-01-05 10:17"))
    return dasdec(pacific("2027-01-03 00:00"), pacific("2027-01-10 00:00"), decoded=[record])
