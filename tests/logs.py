"""Made-up logs, laid out as each kind of unit prints them."""

import io
import zipfile
from datetime import timedelta
from email.message import EmailMessage

from tests.support import PACIFIC, pacific

STATION = """\
call_sign = "KXYZ"
plan = "columbia-basin"
schedules = ["rmt.csv"]
{top}
[[sources]]
name = "LP-1"
senders = ["KONA"]

[[sources]]
name = "LP-2"
senders = ["kord"]
"""
AREA = "053005 053021 053071"


def plain(*rows):
    return "\n".join(["time,action,event,sender,locations,issued,ended,remark", *rows, ""])


def dasdec_time(instant):
    local = instant.astimezone(PACIFIC)
    return f"{local:%a %b} {local.day:2} {local:%H:%M:%S %Y %Z}"


def dasdec_record(number, code, sender, at, action="Decoded ", log="", source="Left 1(L1)"):
    issued = at.replace(second=0)
    return (
        f"{number}:\t{code}\tA TEST\t\t'{source}'({sender:<8})\tORG=CIV \n"
        f"\t\t'{dasdec_time(issued)}' to '{dasdec_time(issued + timedelta(minutes=30))}' \n"
        f"\t{action}: '{dasdec_time(at)}' \n"
        "\t\t Benton, WA(053005)\t Franklin, WA(053021)\t\n"
        "\t\t Walla Walla, WA(053071)\t\n" + (f"Event Log:{log} \n" if log else "") + "\n"
    )


def dasdec(start, end, made=None, **sections):
    rule, text = "-" * 70, "Weekly EAS report\n"
    for kind, records in sections.items():
        text += (
            f"{rule}\nServer: 'KXYZ EAS' @ 192.0.2.1\n"
            f"DASDEC-1EN '/dasdec_{kind}_events/' Alert Report at '{dasdec_time(made or end)}'\n"
            f"From '{dasdec_time(start)}' to '{dasdec_time(end)}'\n{rule}\n{''.join(records)}"
            f"{len(records)} event{'s' * (len(records) != 1)} for this time period.\n\n"
        )
    total = sum(map(len, sections.values()))
    return f"{text}{'+' * 46}\n{total} total events found for this time period.\n{'+' * 46}\n"


def easycap_record(
    at, code="RWT", kind="Receive", origin="EAS MESSAGE from: KONA (Radio-1)", more=""
):
    local = at.astimezone(PACIFIC)
    day = f"{local:%m/%d/%Y (%A)} at"
    return (
        f"{ {'Receive': '>>>', 'Transmit': '<<<'}.get(kind, '===') }{'=' * 49}\n"
        f"{day} {local:%I:%M:%S %p %Z} : {kind} log\n  MESSAGE STATUS: Message Logged\n"
        f"{origin}\nSTATION ID: KONA    \nEVENT: "
        f"A Test ({code})\nORIGINATOR: Civil Authority (CIV)\n"
        f"ORIGINATION TIME: {day} {local:%I:%M:00 %p %Z}\n{more}\n"
        f"EAS PROTOCOL TEXT: ZCZC-CIV-{code}-053005+0030-{at:%j%H%M}-KONA "
        f"   -\n\nDISPLAY TEXT: Words.\n\n"
    )


def easycap(*records):
    return (
        f"{'=' * 52}\n02/01/2027 08:00:00 AM: Alert Log for KXYZ, EASyCAP IPTV 18.10.05\n"
        f"{len(records)} log records from 01/01/2027 12:00:00 AM to 01/31/2027 11:59:59 PM\n\n"
    ) + "".join(records)


def header(code, sender, issued, places=AREA):
    return f"ZCZC-CIV-{code}-{places.replace(' ', '-')}+0030-{issued:%j%H%M}-{sender:<8}-"


def sage_time(instant):
    return f"{instant.astimezone(PACIFIC):%m/%d/%y %H:%M:%S}"


def sage_record(at, code="RWT", sender="KONA", lead="Alert Received", monitor=1, **more):
    """One message of the printer stream, with its header cut at 79 columns."""
    zczc = header(code, sender, more.get("issued", at), more.get("places", AREA))
    lines = ["-" * 12, f"{lead} at {sage_time(at)} "]
    if lead.endswith("Received"):
        lines[1] += f"on monitor #{monitor}"
        lines.append(more.get("filter", "Matched Filter TESTS"))
    lines += ["A Civil Authority has issued a test for three counties ", f"({sender})"]
    lines += [zczc[start : start + 79] for start in range(0, len(zczc), 79)]
    return "\n".join(lines) + "\n"


def sage_entry(at, code="RWT", sender="KONA", kind="Received", issued=None):
    return (
        f"<entry><date>{sage_time(at)}</date><type>{kind}</type><details>A test ({sender})"
        f"</details><zczc>{header(code, sender, issued or at)}</zczc></entry>\n"
    )


def sage_export(*entries):
    return f'<?xml version="1.0"?>\n<log>\n{"".join(entries)}</log>\n'


def weekly_report(call_sign, week="2027-01-10", heard="KONA"):
    """A DASDEC's report of a week in which the station sent one RWT and received one."""
    start = pacific(f"{week} 00:00")
    sent = dasdec_record(1, "RWT", call_sign, start + timedelta(days=3, hours=14), "Originated ")
    decoded = dasdec_record(2, "RWT", heard, start + timedelta(days=2, hours=9))
    report = dasdec(
        start, start + timedelta(days=7), originated=[sent], forwarded=[], decoded=[decoded]
    )
    return report.replace("KXYZ EAS", "Rack 2")


def zipped(files):
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return saved.getvalue()


def mailed(body, attached=None, **options):
    message = EmailMessage()
    message["From"], message["To"], message["Subject"] = "eas@example.org", "me@example.org", "EAS"
    message.set_content(body, **options)
    for name, content in (attached or {}).items():
        data = content.encode() if isinstance(content, str) else content
        message.add_attachment(data, "application", "octet-stream", filename=name)
    return message
