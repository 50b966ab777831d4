"""What a view returns, other than one of its own templates."""

import io
import itertools
from typing import Literal, NamedTuple

from flask import Response, redirect, request, send_file
from flask.typing import ResponseReturnValue

from scheduler.web.guards import DOCUMENT_POLICY

Answer = ResponseReturnValue
Tone = Literal["good", "warn", "bad"]


class Message(NamedTuple):
    text: str
    tone: Tone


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
    return Response(html, headers={"Content-Security-Policy": DOCUMENT_POLICY})
