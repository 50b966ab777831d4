"""What an audit leaves for a person to do."""

from scheduler.audit.causes import said_once
from scheduler.audit.finding import STILL_OWED, AuditFinding
from scheduler.audit.station import Audit


def needs_a_person(audit: Audit) -> list[AuditFinding]:
    """Errors, then warnings, each cause once. What is merely still to come is left out."""
    open_items = [
        finding
        for finding in audit.week_by_week
        if finding.severity != "note" and finding.rule != STILL_OWED
    ]
    return sorted(said_once(open_items), key=lambda finding: finding.severity != "error")
