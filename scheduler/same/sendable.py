"""The two tests that easplan can send."""

from enum import Enum


class Sendable(Enum):
    """All that a driver can be asked for. An enumeration with members cannot be extended."""

    RWT = "RWT"
    RMT = "RMT"
