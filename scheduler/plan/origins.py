"""Whose word each setting is: the plan's own, the federal rules', or only easplan's default."""

from collections.abc import Iterator, Sequence
from typing import Any, Literal

from scheduler.inputs.toml import Document

Origin = Literal["plan", "federal", "default"]

DEFAULT_CITE = "easplan's default"
PLAN_CITE = "the local plan"

# The settings of fcc.toml that the federal rules really give. The rest of that file is ours.
_FEDERAL = frozenset(
    {
        "rmt.day_starts",
        "rmt.day_months",
        "rmt.forward_minutes",
        "rwt.exempt_classes",
        "logs.out_of_service_days",
        "logs.false_alert_hours",
        "wea.monthly_hours",
        "messages.pause_seconds",
        "messages.message_seconds",
    }
)

# The citations under [rmt], each with the settings that it speaks for.
_CITED = {
    "window_cite": ("day_starts", "day_months"),
    "forward_cite": ("forward_minutes",),
    "tolerance_cite": ("tolerance_minutes",),
    "resend_cite": ("resend_minutes", "resend_conditions"),
    "pattern_cite": ("date", "day_time", "night_time", "rotation", "requested_forward_minutes"),
}


def origins_in(documents: Sequence[Document]) -> dict[str, Origin]:
    """The origin of each dotted key. The plan's own file is first, and the federal base last."""
    *plans, base = documents
    origins: dict[str, Origin] = {
        key: "federal" if key in _FEDERAL else "default" for key in dotted_keys(base.data)
    }
    for document in reversed(plans):
        proposals = document.data.get("proposals")
        for key in dotted_keys(document.data):
            is_proposal = isinstance(proposals, list) and key in proposals
            origins[key] = "default" if is_proposal else "plan"
    return origins


def own_citations(documents: Sequence[Document]) -> dict[str, str]:
    """The [rmt] citations to replace, because a plan changes what they cite and gives no other."""
    inherited: dict[str, Any] = {}
    citations: dict[str, str] = {}
    for document in reversed(documents):
        own = document.data.get("rmt")
        if not isinstance(own, dict):
            continue
        for cite, keys in _CITED.items():
            stated = [key for key in keys if key in own]
            changes_one = any(own[key] != inherited.get(key) for key in stated)
            adopts_ours = bool(stated) and inherited.get(cite) == DEFAULT_CITE
            if cite in own:
                citations.pop(cite, None)
            elif changes_one or adopts_ours:
                citations[cite] = PLAN_CITE
        inherited |= own
    return citations


def dotted_keys(table: dict[str, Any], prefix: str = "") -> Iterator[str]:
    """Every key and table in it, like ``rmt`` and ``rmt.date``."""
    for key, value in table.items():
        yield f"{prefix}{key}"
        if isinstance(value, dict):
            yield from dotted_keys(value, f"{prefix}{key}.")
