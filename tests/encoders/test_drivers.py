import hashlib
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.request import parse_http_list, parse_keqv_list

import pytest

from scheduler.clock import Clock
from scheduler.encoders.catalogue import driver_for
from scheduler.encoders.port import Line, NothingSentError
from scheduler.encoders.simulator.fault import Fault
from scheduler.same.sendable import Sendable
from scheduler.station.devices import Encoder
from tests.rig import RWT_BYTES, states, wait_for
from tests.support import assert_refused


@pytest.mark.parametrize(
    ("driver", "settings", "expected"),
    [
        ("tft", "", RWT_BYTES),
        ("numato", "", b"relay on 0\rrelay off 0\r"),
        ("numato", "relay = 11", b"relay on B\rrelay off B\r"),
        ("lcus", "", bytes.fromhex("A0 01 01 A2 A0 01 00 A1")),
        ("lcus", "relay = 2", bytes.fromhex("A0 02 01 A3 A0 02 00 A2")),
        ("src16", "pulse_seconds = 1", b"*0OR01P10\r"),
        ("sage-http", "", b"POST /cgi-bin/pend.cgi rwt=1&handle=1\n"),
    ],
)
def test_each_driver_writes_exactly_its_command(new_rig, easplan, driver, settings, expected):
    rig = new_rig(driver, encoder=settings)
    assert easplan("send", "rwt", "--yes").status == 0
    assert (rig.sent(), states(easplan)) == (expected, ["confirmed"])


@pytest.mark.filterwarnings("ignore::DeprecationWarning")  # pyserial's own, in rfc2217
@pytest.mark.parametrize("line", ["pty", "socket", "rfc2217"])
@pytest.mark.parametrize("feed", ["newsfeed", "sage-decoder", "raw"])
def test_each_read_back_confirms_on_each_kind_of_line(new_rig, easplan, feed, line):
    rig = new_rig("tft", feed, line)
    easplan("send", "rwt", "--yes")
    assert (rig.sent(), states(easplan)) == (RWT_BYTES, ["confirmed"])


def test_one_port_can_serve_both(new_rig, easplan):
    rig = new_rig()
    rig.edit(rig.readback.address, rig.control.address)
    rig.readback.write = rig.control.write
    easplan("send", "rwt", "--yes")
    assert (rig.sent(), states(easplan)) == (RWT_BYTES, ["confirmed"])


def test_only_two_tests_can_be_asked_for():
    assert [test.value for test in Sendable] == ["RWT", "RMT"]
    with pytest.raises(ValueError, match="TOR"):
        Sendable("TOR")


@pytest.mark.parametrize("driver", ["numato", "lcus", "src16", "sage-http"])
def test_an_rwt_only_driver_never_takes_an_rmt(new_rig, easplan, driver):
    rig = new_rig(driver)
    with pytest.raises(NothingSentError):
        driver_for(rig.unit.site.station.encoder, Clock()).send(Sendable.RMT)
    rig.edit('"remind"', '"unattended"')
    assert_refused(easplan("status"), "station.toml", "only an RWT")
    assert rig.sent() == b""


def test_the_relay_opens_even_if_the_wait_is_broken(new_rig):
    class Broken(Clock):
        def sleep(self, seconds):
            raise KeyboardInterrupt

    rig = new_rig("numato")
    driver = driver_for(rig.unit.site.station.encoder, Broken())
    driver.open()
    with pytest.raises(KeyboardInterrupt):
        driver.send(Sendable.RWT)
    wait_for(lambda: rig.received == b"relay on 0\rrelay off 0\r")
    driver.close()


def test_a_refused_login_is_an_alarm_that_hides_the_password(new_rig, easplan):
    rig = new_rig("sage-http", None)
    rig.edit("s3cr3t-pw", "wr0ng-pw")
    result = easplan("send", "rwt", "--yes")
    assert (result.status, rig.sent()) == (1, b"")
    assert "refused the login" in result.out and "wr0ng" not in result.out + result.err


def test_a_lost_answer_is_not_asked_for_again(new_rig, easplan):
    rig = new_rig("sage-http", None)
    rig.unit.fault = Fault.DROPPED_LINE
    assert easplan("send", "rwt", "--yes").status == 1
    assert (rig.sent().count(b"POST"), states(easplan)) == (1, ["unconfirmed"])


def test_digest_login_as_rfc_2617_has_it():
    accepted = []

    def md5(*parts):
        return hashlib.md5(":".join(parts).encode()).hexdigest()

    class Endec(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            given = parse_keqv_list(parse_http_list(self.headers.get("Authorization", "")[7:]))
            right = given.get("response") == md5(
                md5("admin", "endec", "pw"), "n0nce", md5("POST", self.path)
            )
            accepted.extend([body] * right)
            self.send_response(200 if right else 401)
            self.send_header("WWW-Authenticate", 'Digest realm="endec", nonce="n0nce"')
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Endec) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}"
        driver = driver_for(
            Encoder(driver="sage-http", url=url, username="admin", password="pw"), Clock()
        )
        driver.open()
        driver.send(Sendable.RWT)
        driver.close()
        server.shutdown()
    assert accepted == [b"rwt=1&handle=1"]


@pytest.mark.parametrize("comes_back", [True, False])
def test_a_server_that_drops_during_the_pulse(new_rig, easplan, comes_back):
    rig = new_rig("numato", None, "socket", encoder="pulse_seconds = 1")
    record = rig.control.on_bytes

    def drop_after_closing(data):
        record(data)
        if b"on" in data:
            if not comes_back:
                rig.control._server.close()
            rig.control.drop()

    rig.control.on_bytes = drop_after_closing
    result = easplan("send", "rwt", "--yes")
    if comes_back:
        wait_for(lambda: rig.received == b"relay on 0\rrelay off 0\r")
        assert result.status == 0
    else:
        assert result.status == 1 and "relay may still be closed" in result.out


@pytest.mark.parametrize(("page", "state"), [("/login.html", "failed"), ("/x", "unconfirmed")])
def test_a_redirect_is_not_a_command_written(new_rig, easplan, page, state):
    class Endec(BaseHTTPRequestHandler):
        def do_POST(self):
            self.rfile.read(int(self.headers["Content-Length"]))
            self.send_response(302)
            self.send_header("Location", page)
            self.end_headers()

    rig = new_rig("sage-http", None)
    with HTTPServer(("127.0.0.1", 0), Endec) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        rig.edit(rig.control.address, f"http://127.0.0.1:{server.server_port}")
        result = easplan("send", "rwt", "--yes")
        server.shutdown()
    assert (result.status, states(easplan)) == (1, [state]) and "was written" not in result.out


def test_a_refused_keep_alive_option_does_not_close_the_port(monkeypatch):
    def refuse(*_):
        raise OSError(10042, "Bad protocol option")

    with socket.create_server(("127.0.0.1", 0)) as server:
        monkeypatch.setattr(socket.socket, "setsockopt", refuse)
        line = Line(f"socket://127.0.0.1:{server.getsockname()[1]}", 9600)
        line.open()
        assert line.is_open
        line.close()


def test_a_winsock_error_has_words(monkeypatch):
    def refuse(*_, **__):
        raise OSError(10061, "Unknown error")

    monkeypatch.setattr(socket, "create_connection", refuse)
    with pytest.raises(NothingSentError, match="the connection was refused"):
        Line("socket://127.0.0.1:9", 9600).open()
