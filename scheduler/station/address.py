"""The web address of a published schedule. Any part of it but the host may be a secret."""

import hashlib
import ipaddress
import re
from dataclasses import dataclass, field
from urllib.parse import urlsplit

_LOOKS_LIKE_ONE = re.compile(r"\s*([a-z][a-z0-9+.-]+://|https?(:|//)|www\.)", re.IGNORECASE)
_EXAMPLE = '"https://example.org/eas/rmt-current.csv"'


@dataclass(frozen=True)
class Address:
    url: str = field(repr=False)

    @property
    def host(self) -> str:
        """With its port, and without any login."""
        return urlsplit(self.url).netloc.rpartition("@")[2]

    @property
    def name(self) -> str:
        """All that is ever printed or stored of it."""
        return f"the schedule at {self.host}"

    @property
    def key(self) -> str:
        """It stays the same when only the login changes."""
        parts = urlsplit(self.url)
        return hashlib.sha256(f"{self.host}{parts.path}?{parts.query}".encode()).hexdigest()[:20]


def is_address(text: str) -> bool:
    """Whether an entry under ``schedules`` is meant as a web address, and not as a file."""
    return _LOOKS_LIKE_ONE.match(text) is not None


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def address_problem(url: str) -> str | None:
    """Why it cannot be followed. The words never quote it."""
    misshapen = f"is not a whole web address. Write it like {_EXAMPLE}."
    try:
        parts = urlsplit(url)
        host, _ = parts.hostname, parts.port
    except ValueError:
        return misshapen
    if not host or " " in parts.netloc or not url.isprintable():
        return misshapen
    if "@" in parts.path + parts.query + parts.fragment:  # else half a login passes for the host
        return "has an @ after its host name. Write that @ as %40, or a / in a password as %2F."
    if parts.scheme == "https" or (parts.scheme == "http" and is_loopback(host)):
        return None
    return "must begin with https://. Plain http:// is allowed only for this computer."
