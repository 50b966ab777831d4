"""How an audit words the verdict on a message that had to be forwarded."""

from datetime import timedelta
from typing import NamedTuple

from scheduler.audit.evidence import Evidence
from scheduler.audit.finding import LOG_THE_REASON, STILL_OWED, UNKNOWN
from scheduler.findings import Severity
from scheduler.logbook.forwarding import Forwarding, Relay
from scheduler.logbook.records import Event
from scheduler.station.duties import is_exempt
from scheduler.times import MINUTE, Span, duration_text
from scheduler.words import counted

RELAY_LATE = "relay-late"
RELAY_MISSING = "relay-missing"
SCRIPT_TO_AIR = "script-to-air"


class Verdict(NamedTuple):
    rule: str
    severity: Severity
    words: str  # they follow the message's name
    advice: str = ""
    about: str = ""  # as for a finding


def relay_verdict(
    evidence: Evidence, relay: Relay, forwarding: Forwarding | None, limit: timedelta
) -> Verdict | None:
    """Nothing, if all is well."""
    first = relay.received or relay.aired
    if first is None:
        return None
    allowed, minutes = Span(first.at, first.at + limit), counted(limit // MINUTE, "minute")
    match forwarding:
        case Forwarding.LATE:
            took = duration_text(relay.took or limit)
            words = f"was forwarded after {took}. The limit is {minutes}."
            return Verdict(RELAY_LATE, "error", words, LOG_THE_REASON)
        case Forwarding.NOT_FORWARDED:
            return Verdict(RELAY_MISSING, "error", "was not forwarded.", LOG_THE_REASON)
        case Forwarding.EXPIRED:
            words = "had already expired, and was not forwarded."
            return Verdict(RELAY_MISSING, "warning", words, about=RELAY_MISSING)
        case Forwarding.PENDING:
            words = f"must be forwarded by {evidence.log.when(allowed.end)}."
            return Verdict(STILL_OWED, "warning", words)
        case Forwarding.NO_TIMES:
            words = "may or may not have been forwarded on time. The log gives no times."
            return Verdict(UNKNOWN, "warning", words, about=RELAY_LATE)
        case Forwarding.NO_RECEIPT:
            words = f"may have been late. {aired_without_receipt(first)}."
            return Verdict(UNKNOWN, "warning", words, evidence.how_to_cover(allowed), RELAY_LATE)
        case Forwarding.NOT_SHOWN:
            words = "may or may not have been forwarded. No log shows what was sent then."
            return Verdict(UNKNOWN, "warning", words, evidence.how_to_cover(allowed), RELAY_MISSING)
        case Forwarding.NOT_REQUIRED if is_exempt(evidence.site.station.kind, evidence.site.plan):
            duty = (
                f"need not be forwarded with its codes, but its script must air within {minutes}."
            )
            if relay.took is None:
                return Verdict(
                    SCRIPT_TO_AIR, "note", f"{duty} The log does not show whether it did."
                )
            return Verdict(
                SCRIPT_TO_AIR, "warning", f"{duty} It aired after {duration_text(relay.took)}."
            )
    return None


def aired_without_receipt(aired: Event) -> str:
    if aired.issued is None:
        return "Aired; its receipt is not logged"
    after = counted(round((aired.at - aired.issued) / MINUTE), "minute")
    return f"Aired {after} after issue; its receipt is not logged"
