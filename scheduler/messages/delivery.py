"""How a message would reach people: its phone class, the blackout, and its texts."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from scheduler.messages.model import Message, Submission
from scheduler.plan.model import Plan
from scheduler.same.events import TEST_CODES
from scheduler.same.translate import opening_sentence
from scheduler.times import local_date, stamp


class WeaClass(StrEnum):
    PRESIDENTIAL = "Presidential"
    IMMINENT_THREAT = "Imminent Threat"
    AMBER = "AMBER"
    PUBLIC_SAFETY = "Public Safety"
    TEST = "WEA Test"
    UNKNOWN = "Unknown"


class Route(StrEnum):
    """Whether stations get the message."""

    EAS = "eas"
    NOT_FOR_EAS = "not-for-eas"
    CANCELLATION = "cancellation"
    NO_MESSAGE = "no-message"


class Blackout(StrEnum):
    HOLDS = "holds"
    CLEAR = "clear"
    UNKNOWN = "unknown"


_CLASS_BY_EVENT = {"EAN": WeaClass.PRESIDENTIAL, "CAE": WeaClass.AMBER}
_ROUTE_TEXTS = {
    Route.EAS: "It is addressed to EAS stations.",
    Route.NOT_FOR_EAS: "It is not for EAS. BLOCKCHANNEL keeps it from stations.",
    Route.CANCELLATION: "It is a cancellation, which does not air.",
    Route.NO_MESSAGE: "It holds no message to air.",
}


@dataclass(frozen=True)
class Preview:
    """What people would get. A text is empty where the message does not go."""

    route: Route
    wea_class: WeaClass | None = None
    blocked_from_phones: bool = False
    blackout: Blackout = Blackout.CLEAR
    held_until: datetime | None = None
    eas_text: str = ""
    weather_radio_text: str = ""

    @property
    def route_text(self) -> str:
        return _ROUTE_TEXTS[self.route]

    def blackout_text(self, plan: Plan) -> str:
        if self.held_until:
            return f"holds it until {stamp(self.held_until, plan.zone)}"
        if self.blackout is Blackout.UNKNOWN:
            return "not known. That depends on when it is sent and how urgent it is"
        return "does not hold it"


def preview_of(plan: Plan, submission: Submission) -> Preview:
    """Of several languages, the English one is shown."""
    if submission.alert and submission.alert.message_type == "Cancel":
        return Preview(Route.CANCELLATION)
    messages = submission.deliverable
    if not messages:
        return Preview(Route.NO_MESSAGE)
    message = next((one for one in messages if one.language.lower().startswith("en")), messages[0])
    return Preview(
        route=Route.EAS if message.for_eas else Route.NOT_FOR_EAS,
        wea_class=wea_class(message),
        blocked_from_phones=not message.for_phones,
        blackout=blackout_of(plan, message),
        held_until=held_until(plan, message),
        eas_text=eas_text(plan, message),
        weather_radio_text=radio_text(message),
    )


def wea_class(message: Message) -> WeaClass | None:
    """The class that WEAHandling gives, or else that of 47 CFR 10.400. An EAS test has none."""
    if message.wea_handling:
        named = (one for one in WeaClass if one.lower() == message.wea_handling.lower())
        return next(named, WeaClass.UNKNOWN)
    if message.event in _CLASS_BY_EVENT:
        return _CLASS_BY_EVENT[message.event]
    if message.event in TEST_CODES or not message.is_cap:
        return None
    imminent = (
        message.urgency in ("Immediate", "Expected")
        and message.severity in ("Extreme", "Severe")
        and message.certainty in ("Observed", "Likely")
    )
    return WeaClass.IMMINENT_THREAT if imminent else WeaClass.PUBLIC_SAFETY


def blackout_of(plan: Plan, message: Message) -> Blackout:
    """The blackout holds what can wait. A real alert's bare header does not say whether it can."""
    if plan.blackout is None or message.event in _CLASS_BY_EVENT:
        return Blackout.CLEAR
    if message.sent is None:
        return Blackout.UNKNOWN
    if _blackout_end(plan, message.sent) is None:
        return Blackout.CLEAR
    kind = wea_class(message)
    if message.event in TEST_CODES or kind in (WeaClass.PUBLIC_SAFETY, WeaClass.TEST):
        return Blackout.HOLDS
    if kind is None or kind is WeaClass.UNKNOWN:
        return Blackout.UNKNOWN
    return Blackout.CLEAR


def held_until(plan: Plan, message: Message) -> datetime | None:
    """The end of the blackout, if that holds the message."""
    if message.sent and blackout_of(plan, message) is Blackout.HOLDS:
        return _blackout_end(plan, message.sent)
    return None


def _blackout_end(plan: Plan, instant: datetime) -> datetime | None:
    spans = plan.blackouts(local_date(instant, plan.zone))
    return next((span.end for span in spans if span.holds(instant)), None)


def eas_text(plan: Plan, message: Message) -> str:
    if not message.for_eas:
        return ""
    words = message.eas_text or message.body
    if message.header is None or message.sent is None:
        return words
    return f"{opening_sentence(message.header, message.sent, plan.zone)} {words}".strip()


def radio_text(message: Message) -> str:
    if not message.for_weather_radio:
        return ""
    parts = [f"This message is sent at the request of {message.sender_name}."]
    if message.headline:
        parts.append(f"{message.headline.rstrip('.')}.")
    parts.append(message.body)
    return " ".join(parts).strip()
