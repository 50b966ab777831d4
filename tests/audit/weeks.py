"""Rows of a plain log for January 2027, and ways to read an audit's JSON."""

from datetime import date, timedelta

from tests.logs import AREA

SOURCES = ["2027-01-04 09:00,received,RWT,KONA", "2027-01-04 13:00,received,RWT,KORD"]
RWT = "2027-01-06 14:00,originated,RWT,KXYZ"


def rmt(time, action="received", sender="KONA", issued="10:15", places=AREA, code="RMT", ended=""):
    return (
        f"2027-01-05 {time},{action},{code},{sender},{places},2027-01-05 "
        f"{issued},{ended and '2027-01-05 ' + ended}"
    )


def relay(time="10:20", **more):
    return rmt(time, "forwarded", "KXYZ", **more)


GOOD = [*SOURCES, rmt("10:15:20"), relay()]


def ordinary_week(sunday, sent="14:00", day=3):
    monday, chosen = (date.fromisoformat(sunday) + timedelta(days) for days in (1, day))
    return [
        f"{monday} 09:00,received,RWT,KONA",
        f"{monday} 13:00,received,RWT,KORD",
        f"{chosen} {sent},originated,RWT,KXYZ",
    ]


def statuses(result):
    return [week["status"] for week in result.json["weeks"]]


def grave(result):
    found = (
        one
        for one in result.json["findings"]
        if one["severity"] != "note" and one["rule"] != "week-unsigned"
    )
    return [f"{one['severity']} {one['rule']}" for one in found]


def message(result, rule):
    return next(one["message"] for one in result.json["findings"] if one["rule"] == rule)


def findings(result, rule):
    return [one for one in result.json["findings"] if one["rule"] == rule]


def sundays(first, count):
    return [str(date.fromisoformat(first) + timedelta(weeks=n)) for n in range(count)]


def varied_weeks(first, count):
    """Good weeks, with the test on a different day and hour in each."""
    return [
        row
        for n, sunday in enumerate(sundays(first, count))
        for row in ordinary_week(sunday, f"{10 + n % 7}:00", 1 + n % 5)
    ]
