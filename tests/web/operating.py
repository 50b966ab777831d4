"""A chief operator's stations and logs."""

import json
from datetime import timedelta

from tests.logs import dasdec, dasdec_record
from tests.support import pacific

FOUR = ("KAAA", "KBBB", "KCCC", "KDDD")
MONDAY = "2027-01-18 09:00"  # after the week of January 10

STATION = """\
call_sign = "{}"
plan = "columbia-basin"

[[sources]]
name = "LP-1"
senders = ["KONA"]

[[sources]]
name = "LP-2"
senders = ["KORD"]
"""


def station_file(call_sign):
    return f"stations/{call_sign}/station.toml"


def report(call_sign, week="2027-01-10", heard=("KONA", "KORD"), rmt=False):
    """A DASDEC's report of one week. With ``rmt``, it forwards a test on Tuesday at 10:15 AM."""
    start = pacific(f"{week} 00:00")
    sent = [dasdec_record(1, "RWT", call_sign, start + timedelta(days=3, hours=14), "Originated ")]
    decoded = [
        dasdec_record(2 + number, "RWT", sender, start + timedelta(days=1 + number, hours=9))
        for number, sender in enumerate(heard)
    ]
    forwarded = []
    if rmt:
        at = start + timedelta(days=2, hours=10, minutes=15)
        decoded.append(dasdec_record(20, "RMT", "KONA", at))
        forwarded.append(dasdec_record(21, "RMT", "KONA", at + timedelta(seconds=50), "Forwarded "))
    end = start + timedelta(days=7)
    text = dasdec(start, end, originated=sent, forwarded=forwarded, decoded=decoded)
    return f"{call_sign} {week}.txt", text.replace("KXYZ EAS", "Rack 2")


def statuses(easplan, week="2027-01-10"):
    """By the command, which reads the same files."""
    result = easplan("audit", "--stations", ".", "--from", week, "--to", week, "--format", "json")
    stations = json.loads(result.out)["stations"]
    return {one["call_sign"]: one["weeks"][0]["status"] for one in stations}
