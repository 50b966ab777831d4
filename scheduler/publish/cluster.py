"""A cluster's audit as a web page or a spreadsheet: every station, by week."""

from collections.abc import Sequence
from datetime import date, datetime

from scheduler.audit.attention import needs_a_person
from scheduler.audit.finding import AuditFinding
from scheduler.audit.station import Audit, Sheet
from scheduler.outputs import csv_bytes
from scheduler.rendering import render


def station_name(audit: Audit) -> str:
    station = audit.evidence.site.station
    return f"{station.call_sign} (SIMULATED)" if station.simulated else station.call_sign


def cluster_html(
    audits: Sequence[Audit],
    grid: dict[date, list[Sheet | None]],
    unreadable: Sequence[AuditFinding],
    now: datetime,
) -> str:
    stations = [
        {
            "name": station_name(audit),
            "sheets": [column[row] for column in grid.values()],
            "needs": needs_a_person(audit),
        }
        for row, audit in enumerate(audits)
    ]
    printed = now.astimezone(audits[0].evidence.site.zone) if audits else now
    values = {"stations": stations, "weeks": list(grid), "unreadable": unreadable}
    return render("cluster.html", today=printed.date(), **values)


def cluster_csv(audits: Sequence[Audit], unreadable: Sequence[AuditFinding]) -> bytes:
    rows = [["station", "week", "status", "signed_by", "findings"]]
    for audit in audits:
        name = station_name(audit)
        for sheet in audit.sheets:
            signer = sheet.signature.author if sheet.signature else ""
            rows.append([name, str(sheet.week.start), sheet.status, signer, _open(sheet.findings)])
        if general := _open(audit.general):
            rows.append([name, "", "", "", general])
    rows += [["", "", "unknown", "", finding.message] for finding in unreadable]
    return csv_bytes(rows)


def _open(findings: Sequence[AuditFinding]) -> str:
    return " ".join(one.words for one in findings if one.severity != "note" or one.reason)
