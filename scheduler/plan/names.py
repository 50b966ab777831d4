"""How the names of areas and originators are compared."""

import re


def same_name(one: str, other: str) -> bool:
    """Case and spacing are ignored."""
    return one.casefold().split() == other.casefold().split()


def alternatives(originator: str) -> list[str]:
    """Each originator in "KAAA or KBBB"; one name alone otherwise."""
    names = re.split(r"(?i) or ", " ".join(originator.split()))
    return [name for name in names if name]
