"""Sage Digital ENDEC 3644 over its web interface, as Rivendell did it in 2012. RWT only."""

import re
from collections.abc import Generator

import httpx

from scheduler.encoders.driver import Driver, require_rwt
from scheduler.encoders.port import NothingSentError, PortError, TurnedAwayError
from scheduler.same.sendable import Sendable
from scheduler.station.devices import Encoder

_PATH = "/cgi-bin/pend.cgi"
_FORM = {"rwt": "1", "handle": "1"}
_LOGIN_PAGE = re.compile(r"log[-_]?[io]n|sign[-_]?[io]n|auth", re.IGNORECASE)


class SageHttp(Driver):
    def __init__(self, settings: Encoder) -> None:
        self._url = settings.url.rstrip("/") + _PATH
        self._login = _AsAsked(settings.username, settings.secret_password())
        self._client: httpx.Client | None = None

    def describe(self, test: Sendable) -> list[str]:
        return [f"POST {self._url} {httpx.QueryParams(_FORM)}"]

    def open(self) -> None:
        # No proxy and no redirect: either could repeat the request, or carry the login elsewhere.
        self._client = httpx.Client(auth=self._login, timeout=10, trust_env=False)

    def send(self, test: Sendable) -> None:
        require_rwt(test)
        assert self._client is not None
        try:
            response = self._client.post(self._url, data=_FORM)
        except (httpx.ConnectError, httpx.ConnectTimeout):
            raise NothingSentError(f"{self._url} cannot be reached") from None
        except (httpx.HTTPError, LookupError, ValueError, NotImplementedError):
            raise PortError(f"{self._url} gave no usable answer") from None
        if response.status_code in (401, 403):
            raise PortError("the ENDEC refused the login; check encoder.username and the password")
        if response.is_redirect and _LOGIN_PAGE.search(response.headers.get("location", "")):
            raise TurnedAwayError(
                "the ENDEC answered with its login page; check encoder.username and the password"
            )
        if not response.is_success:
            raise PortError(f"the ENDEC answered with HTTP status {response.status_code}")

    def close(self) -> None:
        if self._client:
            self._client.close()


class _AsAsked(httpx.Auth):
    """Basic or digest, whichever the unit's challenge names. A challenge means it did not act."""

    def __init__(self, username: str, password: str) -> None:
        self._basic = httpx.BasicAuth(username, password)
        self._digest = httpx.DigestAuth(username, password)

    def auth_flow(self, request: httpx.Request) -> Generator[httpx.Request, httpx.Response, None]:
        digest = self._digest.auth_flow(request)
        response = yield next(digest)
        if response.status_code == 401:
            challenges = response.headers.get_list("www-authenticate")
            if any(one.lower().startswith("digest ") for one in challenges):
                yield digest.send(response)
            else:
                yield from self._basic.auth_flow(request)
