"""Lets in only the person who ran ``easplan open``.

The key is the first part of every address, so ``url_for`` carries it and forms need no token. It
is not a cookie, which a browser would hand to every other port of this computer.
"""

import secrets
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Response

from scheduler.rendering import render
from scheduler.web.fence import Fence

# No inline script or style: put them in templates/web/static.
PAGE_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; frame-src 'self'; form-action 'self'; base-uri 'none'; "
    "frame-ancestors 'none'"
)
# A published page or a report, which carries its own styles. It may run no script.
DOCUMENT_POLICY = (
    "sandbox allow-same-origin allow-downloads; default-src 'none'; style-src 'unsafe-inline'; "
    "img-src data:; form-action 'none'; base-uri 'none'; frame-ancestors 'self'"
)
_HEADERS = {
    "Content-Security-Policy": PAGE_POLICY,
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def add_headers(response: Response) -> Response:
    for name, value in _HEADERS.items():
        response.headers.setdefault(name, value)
    return response


class Guard:
    """Stands before the app. What it lets in runs inside the fence."""

    def __init__(self, app: WSGIApplication, key: str, port: int, fence: Fence) -> None:
        self._app, self._key, self._fence = app, key, fence
        self._hosts = {f"127.0.0.1:{port}", f"localhost:{port}"}
        if port == 80:
            self._hosts |= {"127.0.0.1", "localhost"}

    def __call__(self, environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        key, _, rest = environ.get("PATH_INFO", "").removeprefix("/").partition("/")
        if not (self._is_our_host(environ) and _is_our_origin(environ) and self._is_our_key(key)):
            refusal = Response(render("web/locked.html"), 403)
            refusal.headers["Content-Security-Policy"] = DOCUMENT_POLICY
            return add_headers(refusal)(environ, start)
        environ["SCRIPT_NAME"], environ["PATH_INFO"] = f"/{key}", f"/{rest}"
        with self._fence.up():
            return self._app(environ, start)

    def _is_our_host(self, environ: WSGIEnvironment) -> bool:
        """Another site can point its own name at this computer."""
        return environ.get("HTTP_HOST", "").lower() in self._hosts

    def _is_our_key(self, key: str) -> bool:
        return secrets.compare_digest(key.encode(), self._key.encode())


def _is_our_origin(environ: WSGIEnvironment) -> bool:
    """A browser names the origin of every request that can change something."""
    origin = environ.get("HTTP_ORIGIN")
    if origin is None:
        return environ["REQUEST_METHOD"] in ("GET", "HEAD")
    return bool(origin == f"http://{environ['HTTP_HOST']}")
