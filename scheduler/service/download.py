"""Downloads a published schedule, within a size and a time that no server can stretch."""

import threading
import zlib
from concurrent.futures import Future

import httpx

from scheduler.errors import InputError
from scheduler.inputs.limits import MB, SCHEDULE
from scheduler.station.address import Address, is_loopback

_MOST_REDIRECTS = 5
_HEADERS = {
    "Accept-Encoding": "identity",
    "Cache-Control": "no-cache",
    "Pragma": "no-cache",
    "User-Agent": "easplan",
}
_TOO_LARGE = f"The download is over {SCHEDULE.size // MB} MB. Check the address."
_TOO_SLOW = "The server took too long to answer."
_CUT_OFF = "The answer was cut off or damaged."


def download(address: Address, seconds: float) -> bytes:
    """Raises ``InputError`` in our own words, since the library's would quote the address."""
    try:
        url = httpx.URL(address.url)
        direct = httpx.HTTPTransport() if is_loopback(url.host) else None  # else by any proxy
        with httpx.Client(headers=_HEADERS, timeout=seconds, transport=direct) as client:
            return _within(seconds, client, url)
    except (TimeoutError, httpx.TimeoutException):
        raise InputError(_TOO_SLOW) from None
    except httpx.ConnectError as error:
        if "CERTIFICATE_VERIFY_FAILED" in str(error):
            advice = "Check this computer's clock, and tell the chair."
            raise InputError(f"The server's certificate cannot be trusted. {advice}") from None
        raise InputError("The server cannot be reached. Check the network.") from None
    except (httpx.HTTPError, zlib.error):
        raise InputError(_CUT_OFF) from None
    except (httpx.InvalidURL, ValueError, OSError):
        raise InputError("The address, or this computer's proxy setting, is not valid.") from None


def may_redirect(origin: httpx.URL, target: httpx.URL) -> bool:
    """Never to plain http off this computer, and never from outside to this computer."""
    if is_loopback(target.host):
        return is_loopback(origin.host) and target.scheme in ("http", "https")
    return target.scheme == "https"


def _within(seconds: float, client: httpx.Client, url: httpx.URL) -> bytes:
    """The library's timeouts are for each read, and none covers looking up a name.

    A thread that is left behind ends when the client is closed under it.
    """
    answer: Future[bytes] = Future()

    def work() -> None:
        try:
            answer.set_result(_follow_redirects(client, url))
        except Exception as error:
            answer.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    return answer.result(seconds)


def _follow_redirects(client: httpx.Client, first: httpx.URL) -> bytes:
    url = first
    for _ in range(_MOST_REDIRECTS + 1):
        same_server = (url.scheme, url.netloc) == (first.scheme, first.netloc)
        login = (first.username, first.password) if first.userinfo and same_server else None
        with client.stream("GET", url.copy_with(userinfo=b""), auth=login) as response:
            if not response.has_redirect_location:
                return _body(response)
            target = url.join(response.headers["location"])
        if not may_redirect(url, target):
            raise InputError("The server points to an address that is not safe. Tell the chair.")
        url = target
    raise InputError("The server keeps pointing to other addresses. Tell the chair.")


def _body(response: httpx.Response) -> bytes:
    status = response.status_code
    if status in (401, 403):
        raise InputError(f"The server refused to give it (status {status}). Check the login.")
    if status != 200:
        raise InputError(f"The server answered with status {status}. Check the address.")
    data = bytearray()
    for chunk in response.iter_raw():
        data += chunk
        if len(data) > SCHEDULE.size:
            raise InputError(_TOO_LARGE)
    if response.headers.get("content-encoding", "").lower() == "gzip":
        return _unpacked(bytes(data))
    return bytes(data)


def _unpacked(packed: bytes) -> bytes:
    """Some hosts compress whatever they are asked. The library would unpack it without limit."""
    gzip = zlib.decompressobj(wbits=zlib.MAX_WBITS + 16)
    data = gzip.decompress(packed, SCHEDULE.size + 1)
    if len(data) > SCHEDULE.size:
        raise InputError(_TOO_LARGE)
    if not gzip.eof:
        raise InputError(_CUT_OFF)
    return data
