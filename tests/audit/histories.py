"""Made-up histories of a station, what is wrong in each, and each vendor's way to write one.

Nothing here imports easplan's code. The lapses follow from what the history was made to hold.
"""

import random
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from tests.logs import AREA, dasdec, dasdec_time, sage_export, sage_time
from tests.support import PACIFIC, pacific

MINUTE = timedelta(minutes=1)
SUNDAYS = ["2027-02-28", "2027-03-07", "2027-03-14", "2027-03-21", "2027-03-28", "2027-04-04"]
START, END = pacific("2027-02-21 00:00"), pacific("2027-04-18 00:00")  # a week to spare each way
TESTS = {"2027-03": pacific("2027-03-16 10:15"), "2027-04": pacific("2027-04-06 22:15")}
SOURCES = {"LP-1": "KONA", "LP-2": "KORD", "IPAWS": "IPAWS"}
STATION = 'call_sign = "KXYZ"\nplan = "columbia-basin"\nschedules = ["../../rmt.csv"]\n' + "".join(
    f'[[sources]]\nname = "{name}"\nsenders = ["{sender}"]\n' for name, sender in SOURCES.items()
)
SCHEDULE = "date,time,originator\n" + "".join(
    f"{at.astimezone(PACIFIC):%Y-%m-%d,%H:%M},Benton County Emergency Management\n"
    for at in TESTS.values()
)
MINUTES_TO_FORWARD = {"on time": 30, "to the second": 60, "late": 61, "never": None}


class Record(NamedTuple):
    at: datetime
    action: str
    code: str
    source: str  # who it came from; empty for the station's own test
    issued: datetime

    def header(self, sender):
        originator = "EAS" if self.code == "RWT" and self.source != "IPAWS" else "CIV"
        places = AREA.replace(" ", "-")
        return f"ZCZC-{originator}-{self.code}-{places}+0030-{self.issued:%j%H%M}-{sender:<8}-"

    @property
    def sender(self):
        return self.source if self.action == "received" else "KXYZ"

    @property
    def local(self):
        return self.at.astimezone(PACIFIC)


class History(NamedTuple):
    records: list[Record]
    rmts: dict[str, str]  # by month: "absent", or a key of MINUTES_TO_FORWARD


def history(seed):
    rng, records = random.Random(seed), []

    def some_time(sunday, days):
        day = datetime.fromisoformat(sunday) + timedelta(rng.choice(days))
        wall = day.replace(hour=rng.randrange(4, 24), minute=rng.randrange(60), tzinfo=PACIFIC)
        if any(abs(wall - start) < 30 * MINUTE for start in TESTS.values()):
            return some_time(sunday, days)  # then it would be the RMT with the wrong code
        return wall.astimezone(UTC)

    def receive(issued, code, source, forward_minutes=None):
        came = issued + timedelta(seconds=20)
        records.append(Record(came, "received", code, source, issued))
        if forward_minutes is not None:
            records.append(
                Record(came + forward_minutes * MINUTE, "forwarded", code, source, issued)
            )

    for sunday in ("2027-02-21", *SUNDAYS, "2027-04-11"):
        for days in ([1, 2], [4, 5]):  # weather radio, so that no week is silent
            receive(some_time(sunday, days), "RWT", "KPDT/NWS")
        for source in SOURCES.values():
            if rng.random() < 0.8 or sunday not in SUNDAYS:
                receive(some_time(sunday, range(7)), "RWT", source)
        if rng.random() < 0.75:
            sent = some_time(sunday, range(7))
            records.append(Record(sent + timedelta(seconds=5), "originated", "RWT", "", sent))
    rmts = {month: rng.choice(["absent", *MINUTES_TO_FORWARD]) for month in TESTS}
    for month, fate in rmts.items():
        if fate != "absent":
            receive(TESTS[month], "RMT", rng.choice(["KONA", "IPAWS"]), MINUTES_TO_FORWARD[fate])
    if rng.random() < 0.5:
        code, sunday = rng.choice(["NPT", "EAN"]), rng.choice(["2027-03-07", "2027-03-21"])
        receive(some_time(sunday, range(6)), code, "KORD", rng.choice([1, 45, None]))
    return History(sorted(records), rmts)


def week_of(instant):
    day = instant.astimezone(PACIFIC).date()
    return str(day - timedelta((day.weekday() + 1) % 7))


def lapses(records):
    """Each error that an audit must find, as its week, its rule and its source."""
    found = set()
    for sunday in SUNDAYS:
        week = [record for record in records if week_of(record.at) == sunday]
        for name, sender in SOURCES.items():
            if not any(one.action == "received" and one.source == sender for one in week):
                found.add((sunday, "source-missing", name))
        if not any(one.action != "received" or one.code == "NPT" for one in week):
            found.add((sunday, "test-not-sent", None))
    for code, limit in (("RMT", 60), ("NPT", 5), ("EAN", 5)):
        for came in (one for one in records if one.code == code and one.action == "received"):
            sent = [one.at for one in records if one.code == code and one.action == "forwarded"]
            took = min((at - came.at for at in sent if timedelta(0) < at - came.at), default=None)
            if took and took > timedelta(days=1):
                took = None
            if code == "RMT" and national_test_before(records, came.at):
                continue
            if took is None:
                found.add((week_of(came.at), "relay-missing", None))
            elif took > limit * MINUTE:
                found.add((week_of(came.at), "relay-late", None))
    for start in TESTS.values():
        month = [one for one in records if one.local.month == start.astimezone(PACIFIC).month]
        real_alert = any(one.code == "EAN" and one.action == "forwarded" for one in month)
        if not real_alert and not any(one.code in ("RMT", "NPT") for one in month):
            found.add((week_of(start), "rmt-missing", None))
    return found


def national_test_before(records, instant):
    month = instant.astimezone(PACIFIC).month
    return any(
        one.code == "NPT" and one.local.month == month and one.at < instant for one in records
    )


# Each writer takes the records of a period, and that period.


def _on_a_sage(record):
    """It has no sender ID for what comes by CAP, and gives it the station's own."""
    return record.header("KXYZ" if record.source == "IPAWS" else record.sender)


def _sage_lines(record):
    when = sage_time(record.at)
    if record.action == "originated":
        lead = f"Local Alert sent at {when} "
    elif record.action == "forwarded":
        lead = f"Alert sent at {when} "
    else:
        source = "from CAP" if record.source == "IPAWS" else "on monitor #1"
        lead = f"Alert Received at {when} {source}\nMatched Filter TESTS"
    return f"{lead}\nA made-up message\n{_on_a_sage(record)}\n"


def sage_printer(records, start, end):
    return "".join(f"{'-' * 12}\n{_sage_lines(record)}" for record in records)


def news_feed(records, start, end):
    return "".join(f"<ENDECSTART>\n{_sage_lines(record)}<ENDECEND>\n" for record in records)


def sage_xml(records, start, end):
    return sage_export(
        *(
            f"<entry><date>{sage_time(one.at)}</date>"
            f"<type>{'Received' if one.action == 'received' else 'Sent'}</type>"
            f"<details>A made-up message</details><zczc>{_on_a_sage(one)}</zczc></entry>\n"
            for one in records
        )
    )


def decoder_capture(records, start, end):
    return "".join(
        f"{one.local:%Y-%m-%d %H:%M:%S} {'match' if one.action == 'received' else 'local'}:"
        f"{one.header(one.sender)}\n"
        for one in records
    )


def raw_capture(records, start, end):
    return "".join(
        f"{one.local:%Y-%m-%d %H:%M:%S} EAS: {one.header(one.sender)}\n" for one in records
    )


def dasdec_report(records, start, end, kinds=None):
    sections = {"originated": [], "forwarded": [], "decoded": [], "cap_eas_decoded": []}
    for number, one in enumerate(records, 1):
        kind = "decoded" if one.action == "received" else one.action
        by_cap = one.sender == "IPAWS"
        sections["cap_eas_decoded" if by_cap else kind].append(
            f"{number}:\t{one.code}\tA MESSAGE\t\t'{'CAP1' if by_cap else 'L1'}'"
            f"({'IPAWSCAP' if by_cap else one.sender:<8})\tORG=CIV \n"
            f"\t\t'{dasdec_time(one.issued)}' to '{dasdec_time(one.issued + 30 * MINUTE)}' \n"
            f"\t{kind.capitalize()} : '{dasdec_time(one.at)}' \n"
            "\t\t Benton, WA(053005)\t Franklin, WA(053021)\t Walla Walla, WA(053071)\t\n\n"
        )
    return dasdec(start, end, **{kind: sections[kind] for kind in kinds or sections})


def easycap_log(records, start, end):
    def stamp(instant):
        return f"{instant.astimezone(PACIFIC):%m/%d/%Y %I:%M:%S %p}"

    text = (
        f"{'=' * 52}\n{stamp(end)}: Alert Log for KXYZ, EASyCAP IPTV 18.10.05\n"
        f"{len(records)} log records from {stamp(start)} to {stamp(end - MINUTE / 60)}\n\n"
    )
    for one in records:
        origin = f"EAS MESSAGE from: {one.source} (Radio-1)"
        if one.source in ("", "IPAWS"):
            origin = (
                "CAP MESSAGE from: IPAWS" if one.source else "USER MESSAGE activation by: admin"
            )
        rule, kind = (">>>", "Receive") if one.action == "received" else ("<<<", "Transmit")
        text += (
            f"{rule}{'=' * 49}\n{one.local:%m/%d/%Y (%A) at %I:%M:%S %p %Z} : {kind} log\n"
            f"  MESSAGE STATUS: Message Logged\n{origin}\nSTATION ID: {one.source or 'KXYZ'}\n"
            f"EVENT: A Message ({one.code})\n\n"
            f"EAS PROTOCOL TEXT: {one.header(one.source or 'KXYZ')}\n\nDISPLAY TEXT: Words.\n\n"
        )
    return text


def plain_log(records, start, end):
    return "time,action,event,sender,locations,issued\n" + "".join(
        f"{one.local:%Y-%m-%d %H:%M:%S},{one.action},{one.code},{one.sender},{AREA},"
        f"{one.issued.astimezone(PACIFIC):%Y-%m-%d %H:%M}\n"
        for one in records
    )


def own_spreadsheet(records, start, end):
    """As a person keeps it: sources by their roles, and only "S" for what was sent."""
    roles = {"KONA": "LP-1", "KORD": "lp2", "IPAWS": "CAP", "KXYZ": ""}
    return "Date;Time;Rec/Sent;Type;From;Notes\n" + "".join(
        f"{one.local:%m/%d/%Y;%I:%M:%S %p};{'R' if one.action == 'received' else 'S'};{one.code};"
        f"{roles.get(one.sender, one.sender)};Loud, clear\n"
        for one in records
    )


FORMATS = (
    *(sage_printer, news_feed, sage_xml, decoder_capture, raw_capture),
    *(dasdec_report, easycap_log, plain_log, own_spreadsheet),
)
