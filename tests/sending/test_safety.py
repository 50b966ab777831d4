"""The safety rules, through real pseudo-terminals and a logbook on disk."""

import sqlite3
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
import serial

from scheduler.encoders.simulator.fault import Fault
from scheduler.watch import air
from tests.rig import (
    BENTON,
    EOM_BYTES,
    PIN,
    RMT_BYTES,
    RWT_BYTES,
    SLOT,
    alarms,
    header,
    news,
    states,
    status,
)
from tests.support import assert_refused, plan_at


def test_the_rmt_goes_once_from_its_instant(commissioned, easplan, at, mail):
    rig = commissioned(more=mail.settings)
    at("2027-01-05 10:14:55")
    assert (easplan("tick").status, rig.sent()) == (0, b"")
    for minute in (15, 16, 24, 40):
        at(f"2027-01-05 10:{minute}")
        assert easplan("tick").status == 0
    assert rig.sent() == RMT_BYTES
    attempts = [
        (one["event"], one["scheduled"], one["state"]) for one in status(easplan)["attempts"]
    ]
    assert attempts == [
        ("RMT", None, "confirmed"),
        ("RMT", "2027-01-05T10:15:00-08:00", "confirmed"),
    ]
    assert "nothing to report" in easplan("notice", "2027-01").out
    assert easplan("status").status == 0


def test_the_intent_is_committed_before_the_first_byte(new_rig, easplan):
    rig, seen = new_rig(), []

    def look():
        with sqlite3.connect("easplan.db") as other:
            seen.extend(other.execute("SELECT state FROM step LIMIT 1").fetchone())
        return b""

    rig.answer = look
    easplan("send", "rwt", "--yes")
    assert seen == ["sending"]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("[rmt]", '[rmt]\nevent = "EVI"'),
        ("[encoder]", '[encoder]\ncommand = "*32#"'),
        ('"123"', '"123#*32"'),
        ('"02"', '"02#*8675340"'),
        (f'"{PIN}"', f'"{PIN}40#*"'),
    ],
)
def test_no_setting_takes_a_live_code_or_raw_bytes(new_rig, easplan, old, new):
    rig = new_rig()
    rig.edit(old, new)
    result = easplan("send", "rwt", "--yes")
    assert_refused(result, "station.toml, line")
    assert rig.sent() == b"" and PIN not in result.err


def test_nor_does_a_command_or_a_variable(new_rig, easplan, monkeypatch):
    rig = new_rig()
    assert easplan("send", "evi", "--yes").status == 2
    assert easplan("commission", "--off-air", "--event", "RHW").status == 2
    assert easplan("tick", "--now", SLOT).status == 2
    rig.edit(f'pin = "{PIN}"', 'pin_env = "A_PIN"')
    monkeypatch.setenv("A_PIN", "1#*32")
    assert_refused(easplan("send", "rwt", "--yes"), "only the PIN")
    assert rig.sent() == b""


def test_a_live_code_read_back_locks_all_sending(commissioned, easplan, at):
    rig = commissioned()
    rig.unit.fault = Fault.LIVE_CODE
    at(SLOT)
    assert (easplan("tick").status, states(easplan)) == (1, ["mismatch"])
    assert "FCC Operations Center within 24 hours" in alarms(easplan)
    rig.sent()
    rig.unit.fault = Fault.NONE
    easplan("resume")
    assert_refused(easplan("send", "rwt", "--yes"), "locked")
    assert_refused(easplan("commission", "--off-air"), "locked")
    easplan("clear", "--reason", "Reported")
    assert_refused(easplan("send", "rmt", "--resend", "--yes"), "no second attempt")
    assert "false-alert" in easplan("audit").out
    assert "no second attempt" in easplan("notice", "2027-01").out
    at("2027-01-05 10:30")
    assert (easplan("send", "rwt", "--yes").status, rig.sent()) == (0, RWT_BYTES)


@pytest.mark.parametrize(("lead", "sender"), [("Alert Received", "KONA"), ("Alert sent", "BCEM")])
def test_someone_elses_alert_is_no_mismatch(new_rig, easplan, lead, sender):
    rig = new_rig()
    rig.answer = lambda: (
        news(lead, header("TOR", sender)) + news("Local Alert sent", header("RWT", "bcem"))
    )
    easplan("send", "rwt", "--yes")
    assert (states(easplan), status(easplan)["locked"]) == (["confirmed"], False)


def test_looking_writes_nothing_and_shows_no_pin(commissioned, easplan, at):
    rig = commissioned()
    at(SLOT)
    port = ("--driver", "tft", "--port", rig.control.address)
    results = [
        easplan("init", "--station", "other/station.toml", *port),
        easplan("doctor"),
        easplan("status"),
        easplan("send", "rmt", "--dry-run"),
        easplan("commission", "--dry-run"),
        easplan("send", "rwt"),  # asked, and not answered
        easplan("commission"),
    ]
    assert [result.status for result in results] == [0, 0, 1, 0, 0, 2, 2]  # no service runs
    assert rig.sent() == b"" and "*<PIN>41#" in results[3].out
    results.append(easplan("tick"))
    assert PIN not in str(results)
    assert PIN.encode() not in b"".join(path.read_bytes() for path in Path().glob("easplan.db*"))


@pytest.mark.parametrize("when", ["2027-01-05 10:04:50", "2027-01-05 10:25:01", "2027-01-12 10:15"])
def test_an_rmt_outside_its_slot_is_refused(new_rig, easplan, at, when):
    rig = new_rig()
    at(when)
    assert_refused(easplan("send", "rmt", "--yes"), "No monthly test is due")
    assert rig.sent() == b""


def test_an_rmt_sent_early_by_hand_is_not_sent_again(commissioned, easplan, at):
    rig = commissioned()
    at("2027-01-05 10:06")
    assert easplan("send", "rmt", "--yes").status == 0
    at(SLOT)
    easplan("tick")
    assert_refused(easplan("send", "rmt", "--yes", "--resend"), "sent and confirmed")
    assert rig.sent() == RMT_BYTES


def test_nor_is_one_sent_from_the_front_panel(commissioned, easplan, at):
    rig = commissioned()
    at(SLOT)
    rig.readback.write(news("Local Alert sent", header("RMT", "BCEM")))
    easplan("tick")
    easplan("tick")
    assert (rig.sent(), states(easplan)) == (b"", ["skipped"])


@pytest.mark.parametrize(
    "spoil",
    [
        lambda rig: rig.edit('"unattended"', '"remind"'),
        lambda rig: rig.edit('"123"', '"124"'),
        lambda rig: rig.edit('"02"', '"03"'),
        lambda rig: rig.edit(PIN, "11111"),
        lambda rig: rig.schedule("2027-01-05,10:15,Franklin County Emergency Management"),
        lambda rig: rig.schedule("2027-01-05,10:15"),
        lambda rig: rig.schedule(f"2027-01-05,10:15,{BENTON},2027-02-01"),
        lambda rig: rig.schedule(f"Wed 2027-01-05,10:15,{BENTON}"),
        lambda rig: rig.schedule(f"2027-01-05,10:15,{BENTON}", f"2027-01-06,10:15,{BENTON}"),
        lambda rig: rig.schedule(f"2027-01-05,10:15,{BENTON},,,Cancelled by the chair"),
        lambda rig: rig.schedule(),
    ],
)
def test_an_unattended_rmt_needs_its_row_its_mode_and_its_proof(commissioned, easplan, at, spoil):
    rig = commissioned()
    easplan("tick")
    spoil(rig)
    at(SLOT)
    easplan("tick")
    assert rig.sent() == b""


def test_commissioning_needs_the_plans_counties(new_rig, easplan, at):
    rig = new_rig()
    rig.unit.fault = Fault.WRONG_COUNTIES
    result = easplan("commission", "--off-air")
    assert result.status == 1 and "mismatch" in result.out and "053999" in result.out
    rig.sent()
    at(SLOT)
    easplan("tick")
    assert (rig.sent(), states(easplan)) == (b"", ["skipped"])
    assert "easplan commission" in alarms(easplan)


def test_a_missing_eom_is_reported_and_asked_for_once(commissioned, easplan, at):
    rig = commissioned("tft", "raw")
    rig.unit.fault = Fault.NO_EOM
    at(SLOT)
    easplan("tick")
    easplan("tick")
    assert rig.sent() == RMT_BYTES + EOM_BYTES
    assert "had no end of message" in alarms(easplan)
    assert "had no end of message" in easplan("notice", "2027-01").out


def test_no_eom_is_sent_into_a_real_alert(new_rig, easplan):
    rig = new_rig("tft", "raw")
    rig.answer = lambda: (header("RWT", "BCEM") * 3 + header("TOR", "KONA") * 3).encode()
    easplan("send", "rwt", "--yes")
    assert rig.sent() == RWT_BYTES


@pytest.mark.parametrize("event", ["EAN", "TOR"])
def test_no_eom_is_sent_into_a_real_alert_under_our_own_id(new_rig, easplan, event):
    rig = new_rig("tft", "raw")
    rig.answer = lambda: (header(event, "BCEM") * 3).encode()
    easplan("send", "rwt", "--yes")
    assert rig.sent() == RWT_BYTES
    assert "Sending is locked" in easplan("send", "rwt", "--yes").err


@pytest.mark.parametrize(("event", "ending"), [("TOR", EOM_BYTES), ("EAN", b"")])
def test_only_an_ean_may_outrun_the_longest_message(new_rig, easplan, monkeypatch, event, ending):
    monkeypatch.setattr("scheduler.watch.air.LONGEST_MESSAGE", 0.1)
    rig = new_rig("tft", "raw")
    rig.answer = lambda: (header(event, "BCEM") * 3).encode()
    easplan("send", "rwt", "--yes")
    assert rig.sent() == RWT_BYTES + ending


@pytest.mark.parametrize("fault", [Fault.SILENCE, Fault.REBOOT, Fault.DROPPED_LINE])
def test_once_a_byte_has_left_nothing_retries(commissioned, easplan, at, fault):
    rig = commissioned()
    rig.unit.fault = fault
    at(SLOT)
    assert easplan("tick").status == 1
    assert rig.sent()
    rig.unit.fault = Fault.NONE
    at("2027-01-05 10:20")
    easplan("tick")
    assert (rig.sent(), states(easplan)) == (b"", ["unconfirmed"])
    notice = easplan("notice", "2027-01").out
    assert (
        "could not be confirmed" in notice
        and "not sent" not in notice
        and "until 10:25 AM PST" in notice
    )


def test_half_a_sequence_stops_all_sending(commissioned, easplan, at):
    rig = commissioned(gap=0.2)
    rig.unit.fault = Fault.DROPPED_LINE
    at(SLOT)
    easplan("tick")
    assert rig.sent() == b"*8675341#"
    assert_refused(easplan("send", "rwt", "--yes"), "cut off part way")


def test_only_a_person_resends_once_within_the_limit(commissioned, easplan, at):
    rig = commissioned()
    rig.unit.fault = Fault.WRONG_CODE
    at(SLOT)
    easplan("tick")
    assert_refused(easplan("send", "rmt", "--yes"), "--resend")
    at("2027-01-05 10:25:01")
    assert_refused(easplan("send", "rmt", "--resend", "--yes"), "had to go by")
    at("2027-01-05 10:22")
    rig.unit.fault = Fault.NONE
    assert easplan("send", "rmt", "--resend", "--yes").status == 0
    assert easplan("send", "rmt", "--resend", "--yes").status == 2
    assert (rig.sent(), states(easplan)) == (RMT_BYTES * 2, ["mismatch", "confirmed"])
    assert (
        "went out as RWT (Required Weekly Test), not RMT. It was resent at 10:22"
        in easplan("notice", "2027-01").out
    )


def test_a_missing_or_busy_port_fails_and_is_retried_within_the_tolerance(
    commissioned, easplan, at, mail
):
    rig = commissioned(more=mail.settings)
    at(SLOT)
    Path("control").rename("unplugged")
    assert easplan("tick").status == 1
    assert "was not sent" in easplan("notice", "2027-01").out
    Path("unplugged").rename("control")
    with serial.Serial("control", exclusive=True):
        assert "another program has it open" in easplan("tick").out
    at("2027-01-05 10:16")
    easplan("tick")
    assert (rig.sent(), states(easplan)) == (RMT_BYTES, ["failed", "failed", "confirmed"])
    assert easplan("status").status == 0


def test_with_no_read_back_a_write_is_only_unconfirmed(new_rig, easplan):
    new_rig("tft", None)
    assert (easplan("send", "rwt", "--yes").status, states(easplan)) == (0, ["unconfirmed"])
    assert_refused(easplan("commission", "--off-air"), "[readback]")


@pytest.mark.parametrize("replayed_again", [False, True])
def test_a_header_seen_before_the_command_confirms_nothing(
    new_rig, easplan, monkeypatch, replayed_again
):
    monkeypatch.setitem(air._TEST_SECONDS, "RWT", 0.5)
    rig = new_rig("tft", "newsfeed", "socket")
    rig.readback.greeting = old = news("Local Alert sent", header("RWT", "BCEM"))
    rig.answer = lambda: old * replayed_again
    easplan("send", "rwt", "--yes")
    assert (rig.sent(), states(easplan)) == (RWT_BYTES, ["unconfirmed"])


@pytest.mark.parametrize(
    ("minutes", "state"), [(-4, "confirmed"), (6, "confirmed"), (-60, "unconfirmed")]
)
def test_the_issue_time_must_be_fresh(new_rig, easplan, minutes, state):
    rig = new_rig()
    rig.answer = lambda: news(
        "Local Alert sent", header("RWT", "BCEM", datetime.now(UTC) + timedelta(minutes=minutes))
    )
    easplan("send", "rwt", "--yes")
    assert states(easplan) == [state]


@pytest.mark.parametrize("feed", ["newsfeed", "raw"])
def test_a_real_alert_holds_a_test_back(commissioned, easplan, at, monkeypatch, feed):
    monkeypatch.setattr("scheduler.sending.attempt.WAIT_FOR_CLEAR_AIR", 0.5)
    rig = commissioned("tft", feed)
    at(SLOT)
    alert = header("TOR", "KONA")
    rig.readback.write((alert * 3).encode() if feed == "raw" else news("Alert Received", alert))
    easplan("tick")
    assert_refused(
        easplan("send", "rwt", "--yes"), "message in progress"
    )  # in a later process, too
    assert rig.sent() == b""
    at("2027-01-05 10:19")
    easplan("tick")
    assert rig.sent() == b"" and "A person must send it by 10:25" in alarms(easplan)
    assert (easplan("send", "rmt", "--yes").status, rig.sent()) == (0, RMT_BYTES)


def test_a_host_in_utc_fires_on_the_stations_own_tuesday(commissioned, easplan, at, write):
    rig = commissioned()
    plan = plan_at(40.7, -74.0, "America/New_York").replace(
        '"040109"', '"053005", "053021", "053071"'
    )
    write("east.toml", plan + "[rmt]\nduration_minutes = 30")
    rig.edit("columbia-basin", "east.toml")
    rig.schedule(f"2027-02-09,22:00,{BENTON}")
    at(datetime(2027, 2, 9, 22, tzinfo=UTC))
    easplan("tick")
    assert rig.sent() == b""
    at(datetime(2027, 2, 10, 3, tzinfo=UTC))
    easplan("tick")
    assert rig.sent() == RMT_BYTES


@pytest.mark.parametrize(
    ("row", "instants", "sends"),
    [
        ("2027-03-14,02:30", ["2027-03-14T09:30Z", "2027-03-14T10:30Z"], 0),
        ("2027-11-07,01:30", ["2027-11-07T08:30Z", "2027-11-07T09:30Z"], 0),
        ("2027-11-07,01:30-08:00", ["2027-11-07T08:30Z", "2027-11-07T09:30Z"], 1),
        ("2027-03-15,00:05", ["2027-03-15T07:05Z"], 1),
    ],
)
def test_daylight_time(commissioned, easplan, at, row, instants, sends):
    rig = commissioned()
    rig.schedule(f"{row},{BENTON},,Drill")
    for instant in instants:
        at(datetime.fromisoformat(instant))
        easplan("tick")
    assert rig.sent() == RMT_BYTES * sends


def test_a_clock_stepped_past_the_slot_misses_it(commissioned, easplan, at):
    rig = commissioned()
    at("2027-01-05 10:25:01")
    assert easplan("status").status == 1  # before any pass has noticed
    assert [easplan("tick").status, easplan("tick").status] == [1, 0]
    assert (rig.sent(), states(easplan)) == (b"", ["missed"])
    unheard = "was not sent automatically, and is not known to have been sent by hand"
    assert f"{unheard}. It will not be resent." in easplan("notice", "2027-01").out
    row = "2027-01-04 12:00,originated,RWT,BCEM"  # a typed log covers its whole week
    Path("log.csv").write_text(f"time,action,event,sender\n{row}\n")
    at("2027-01-11 09:00")
    assert easplan("log", "import", "log.csv").status == 0
    assert "was not sent. It will not be resent." in easplan("notice", "2027-01").out


@pytest.mark.parametrize("back", ["2027-01-05 10:15", "1970-01-02 00:00"])
def test_a_clock_stepped_back_sends_nothing_and_raises_an_alarm(commissioned, easplan, at, back):
    rig = commissioned()
    at("2027-01-05 10:16")
    easplan("tick")
    at(back)
    easplan("tick")
    assert_refused(easplan("send", "rwt", "--yes"), "earlier than the logbook")
    assert rig.sent() == RMT_BYTES and "clock may be wrong" in alarms(easplan)


def test_an_operator_can_vouch_for_a_clock_that_was_years_ahead(commissioned, easplan, at):
    rig = commissioned()
    at("2037-01-01 00:00")
    easplan("tick")
    at("2027-01-05 10:00")
    easplan("clear", "--clock", "--reason", "New battery")
    at(SLOT)
    easplan("tick")
    assert rig.sent() == RMT_BYTES


def test_a_logbook_that_cannot_be_written_sends_nothing(commissioned, easplan, at):
    rig = commissioned()
    with sqlite3.connect("easplan.db") as other:
        other.execute(
            "CREATE TRIGGER jam BEFORE INSERT ON step BEGIN SELECT RAISE(ABORT, 'jammed'); END"
        )
    at(SLOT)
    assert_refused(easplan("tick"), "easplan.db", "jammed")
    assert (rig.sent(), states(easplan)) == (b"", [])


def test_a_test_moved_twice_fires_only_at_its_last_time(commissioned, easplan, at):
    rig = commissioned()
    easplan("tick")
    for day in ("1/12", "1/19"):
        easplan(
            "amend", "columbia-basin", "rmt.csv", "2027-01", "--date", day, "--reason", "Real alert"
        )
    sent = []
    for day in ("05", "12", "19"):
        at(f"2027-01-{day} 10:15")
        easplan("tick")
        sent.append(rig.sent())
    assert sent == [b"", b"", RMT_BYTES]
    assert "rmt-off-time" not in easplan("audit", "--from", "2027-01-01", "--to", "2027-01-31").out


def test_a_test_moved_after_it_was_sent_is_not_sent_again(commissioned, easplan, at):
    rig = commissioned()
    rig.unit.fault = Fault.SILENCE
    at(SLOT)
    easplan("tick")
    rig.schedule(f"2027-01-12,10:15,{BENTON}")
    at("2027-01-12 10:15")
    easplan("tick")
    assert rig.sent() == RMT_BYTES and "--resend" in alarms(easplan)


def test_a_broken_edit_keeps_the_last_good_schedule(commissioned, easplan, at):
    rig = commissioned()
    easplan("tick")
    rig.schedule(f"2027-01-05,10:15,{BENTON}", "2027-13-45,noonish")
    at(SLOT)
    easplan("tick")
    assert rig.sent() == RMT_BYTES and "rmt.csv, line 3" in alarms(easplan)


def test_but_not_a_slot_that_the_broken_edit_moved(commissioned, easplan, at):
    rig = commissioned()
    easplan("tick")
    rig.schedule(f"2027-01-12,10:15,{BENTON}", "2027-13-45,noonish")
    at(SLOT)
    easplan("tick")
    assert rig.sent() == b""


def test_a_pause_holds_everything_and_is_logged(commissioned, easplan, at):
    rig = commissioned()
    easplan("pause", "--reason", "Tower work", "--by", "Operator")
    at(SLOT)
    easplan("tick")
    assert_refused(easplan("send", "rwt", "--yes"), "Tower work")
    assert rig.sent() == b""
    easplan("resume")
    easplan("tick")
    assert (rig.sent(), states(easplan)) == (RMT_BYTES, ["skipped", "confirmed"])
    assert "Sending paused by Operator. Tower work" in easplan("audit", "--format", "csv").out


def test_the_simulator_counts_for_nothing_at_a_real_station(new_rig, easplan):
    rig = new_rig()
    easplan("send", "rwt", "--yes")
    rig.edit("simulated = true", "")
    assert_refused(easplan("status"), "holds simulated events")
    rig.edit("[encoder]", 'database = "real.db"\n[encoder]')
    result = easplan("commission", "--off-air")
    assert result.status == 1 and "The simulator answered" in result.out
    assert easplan("log", "list", "--format", "json").json["events"] == []
    assert_refused(easplan("simulate"), "not a practice station")


@pytest.mark.parametrize("fault", [Fault.LIVE_CODE, Fault.WRONG_CODE])
def test_a_command_that_gave_a_wrong_code_waits_for_new_commissioning(
    commissioned, easplan, at, fault
):
    rig = commissioned()
    rig.schedule(*(f"2027-{day},10:15,{BENTON}" for day in ("01-05", "03-09")))
    rig.unit.fault = fault
    at(SLOT)
    easplan("tick")
    easplan("clear", "--reason", "Looked at")
    rig.unit.fault, _ = Fault.NONE, rig.sent()
    at("2027-03-09 09:00")
    easplan("tick")
    assert "RMT of Tue Mar 9, 2027 10:15 AM PST is on hold" in alarms(easplan)
    assert "last answered an RMT with" in easplan("doctor").out
    easplan("commission", "--off-air")
    at("2027-03-09 10:15")
    easplan("tick")
    assert rig.sent() == RMT_BYTES * 2


@pytest.mark.parametrize(
    ("feed", "sender", "days_off"),
    [("newsfeed", "KXYZ", 2), ("raw", "KXYZ/FM", 0), ("raw", "KXYZLP1", 0)],
)
def test_a_live_code_locks_whatever_the_encoders_clock_or_name(
    new_rig, easplan, feed, sender, days_off
):
    rig = new_rig("tft", feed)
    rig.edit('"BCEM"', '"KXYZ"')
    live = header("NUW", sender, datetime.now(UTC) - timedelta(days_off))
    rig.answer = lambda: (
        f"{live * 3}NNNN".encode() if feed == "raw" else news("Local Alert sent", live)
    )
    easplan("send", "rwt", "--yes")
    assert (states(easplan), status(easplan)["locked"]) == (["mismatch"], True)


def test_a_national_emergency_has_no_two_minute_limit(commissioned, easplan, at, monkeypatch):
    monkeypatch.setattr("scheduler.sending.attempt.WAIT_FOR_CLEAR_AIR", 0.5)
    rig = commissioned("tft", "raw")
    at(SLOT)
    rig.readback.write(header("EAN", "KONA").encode() * 3)
    for minute in (15, 24, 26):
        at(f"2027-01-05 10:{minute}")
        easplan("tick")
    assert (rig.sent(), states(easplan)) == (b"", ["skipped"])


def test_the_tolerance_stops_at_the_blackout_and_at_sunset(commissioned, easplan, at):
    rig = commissioned()
    rig.schedule(f"2027-02-09,22:55,{BENTON}", f"2027-04-06,19:38,{BENTON}")
    at("2027-02-09 23:03")
    easplan("tick")
    at("2027-04-06 19:29")  # the sun sets at 19:34
    assert (easplan("send", "rmt", "--yes").status, rig.sent()) == (2, b"")


def test_a_printout_that_breaks_off_is_no_proof_either_way(commissioned, easplan, at):
    rig = commissioned()
    rig.answer = lambda: news("Local Alert sent", header("RMT", "BCEM")).partition(b"<ENDECEND")[0]
    at(SLOT)
    easplan("tick")
    assert "could not be confirmed" in easplan("notice", "2027-01").out
    rig.answer = None
    at("2027-01-05 10:20")
    assert easplan("send", "rmt", "--resend", "--yes").status == 0


def test_a_front_panel_rmt_whose_printout_broke_off_is_not_doubled(
    commissioned, easplan, at, monkeypatch
):
    monkeypatch.setattr("scheduler.watch.air.LONGEST_MESSAGE", 0.3)
    rig = commissioned()
    at(SLOT)
    rig.readback.write(news("Local Alert sent", header("RMT", "BCEM")).partition(b"<ENDECEND")[0])
    easplan("tick")
    easplan("tick")
    assert rig.sent() == b"" and "printout broke off" in alarms(easplan)


def test_commissioning_under_another_sender_id_says_so_and_is_no_test_on_air(new_rig, easplan, at):
    rig = new_rig("tft", "raw")
    rig.answer = lambda: f"{header('RMT', 'ENDEC') * 3}NNNN".encode()
    assert "Set sender_id" in easplan("commission", "--off-air").out
    rig.answer = None
    easplan("commission", "--off-air")
    at(SLOT)
    easplan("tick")
    assert states(easplan) == ["confirmed"]


def test_a_clock_that_ran_ahead_does_not_use_up_later_alarms(commissioned, easplan, at):
    commissioned()
    at("2027-06-01 00:00")
    easplan("tick")
    at("2027-01-04 10:00")
    easplan("clear", "--clock", "--reason", "New battery")
    assert (easplan("tick").status, alarms(easplan)) == (0, "")
    at("2027-01-06 10:00")
    assert easplan("tick").status == 1 and "was missed" in alarms(easplan)


@pytest.mark.parametrize("rows", [[], ["2027-01-05,10:15,Benton Co. EM"]])
def test_an_edit_that_takes_our_test_away_raises_an_alarm(commissioned, easplan, rows):
    rig = commissioned()
    easplan("tick")
    rig.schedule(*rows)
    easplan("tick")
    assert "January 2027 RMT is no longer yours" in alarms(easplan)


def test_an_old_header_never_makes_the_notice_say_all_went_well(commissioned, easplan, at):
    rig = commissioned()
    rig.answer = lambda: news(
        "Local Alert sent", header("RMT", "BCEM", datetime.now(UTC) - timedelta(minutes=20))
    )
    at(SLOT)
    easplan("tick")
    assert "could not be confirmed" in easplan("notice", "2027-01").out


def test_a_real_station_commissions_and_sends_within_one_minute(new_rig, easplan, at):
    rig = new_rig()
    rig.edit("simulated = true", "")
    rig.answer = lambda: news("Local Alert sent", header("RMT", "BCEM"))
    for second, command in (("05", ["commission", "--off-air"]), ("40", ["send", "rmt", "--yes"])):
        at(f"{SLOT}:{second}")
        assert easplan(*command).status == 0
    assert (rig.sent(), states(easplan)) == (RMT_BYTES * 2, ["confirmed"])
