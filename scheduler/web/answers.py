"""What a view returns, other than one of its own templates."""

import io
import itertools
import re
import threading
from typing import Literal, NamedTuple

from flask import Blueprint, Response, abort, redirect, request, send_file, url_for
from flask.typing import ResponseReturnValue

from scheduler.web.guards import DOCUMENT_POLICY

Answer = ResponseReturnValue
Tone = Literal["good", "warn", "bad"]


class Message(NamedTuple):
    text: str
    tone: Tone


class _Offer(NamedTuple):
    content: str | bytes
    shown: bool


pages = Blueprint("offers", __name__, url_prefix="/made")

_OFFERS_KEPT = 200
_offered: dict[int, _Offer] = {}
_lock = threading.Lock()
_waiting: dict[str, Message] = {}
_numbers = itertools.count(1)


def done(address: str, text: str, tone: Tone = "good") -> Answer:
    """After a change: go to the address, and say there, once, what was done."""
    number = str(next(_numbers))
    _waiting[number] = Message(text, tone)
    page, mark, anchor = address.partition("#")
    joint = "&" if "?" in page else "?"
    return redirect(f"{page}{joint}said={number}{mark}{anchor}", 303)


def take_message() -> Message | None:
    """For the layout."""
    return _waiting.pop(request.args.get("said", ""), None)


def download(name: str, content: bytes) -> Answer:
    response = send_file(io.BytesIO(content), as_attachment=True, download_name=name)
    response.headers["Content-Security-Policy"] = DOCUMENT_POLICY
    return response


def document(html: str | bytes) -> Answer:
    """A whole page with its own styles, like a published year. It can be shown in a frame."""
    if isinstance(html, str):  # the policy stops any script; this spares the browser's complaint
        html = re.sub(r"(?s)<script>.*?</script>", "", html)
    return Response(html, headers={"Content-Security-Policy": DOCUMENT_POLICY})


def offer(name: str, content: str | bytes, *, shown: bool = False) -> str:
    """An address for something just made: a download, or if ``shown`` a ``document``."""
    number = next(_numbers)
    with _lock:
        _offered[number] = _Offer(content, shown)
        while len(_offered) > _OFFERS_KEPT:
            del _offered[min(_offered)]
    return url_for("offers.fetch", number=number, name=name)


@pages.get("/<int:number>/<name>")
def fetch(number: int, name: str) -> Answer:
    content, shown = _offered.get(number) or abort(404)
    if shown:
        return document(content)
    return download(name, content.encode() if isinstance(content, str) else content)
