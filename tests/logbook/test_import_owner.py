"""Each log goes to its own station, or is stopped with a question."""

from datetime import timedelta
from pathlib import Path

import pytest

from tests.logs import (
    dasdec,
    dasdec_record,
    header,
    mailed,
    plain,
    sage_record,
    weekly_report,
    zipped,
)
from tests.support import assert_refused, pacific

AT = pacific("2027-01-12 14:02")
RECEIPTS = plain("2027-01-12 09:00,received,RWT,KONA")


def capture(*senders):
    headers = (header("RWT", one, AT + timedelta(hours=n)) for n, one in enumerate(senders))
    return "".join(f"EAS: {one}\nEAS: NNNN\n" for one in headers)


@pytest.mark.parametrize(
    "content",
    [
        weekly_report("KABC"),
        sage_record(AT, "RWT", "KABC FM", "Local Alert sent"),
        sage_record(AT, "RMT", "KABC", "Alert sent"),
        plain("2027-01-12 14:02,originated,RWT,KABC", "2027-01-13 14:02,originated,RWT,KXYZ"),
        dasdec(AT, AT, decoded=[dasdec_record(1, "RWT", "KONA", AT)]).replace("KXYZ", "KABC"),
    ],
    ids=["DASDEC", "Sage", "forwards alone", "two stations", "title alone"],
)
def test_another_stations_log_is_stopped_until_a_flag_answers(load, listed, content):
    assert_refused(load(content, "--skip-unreadable"), "KABC", "Is it KXYZ's log?", "--ours")
    assert listed("at") == []
    assert load(content, "--ours").status == 0
    assert listed("at")


def test_the_advice_for_the_station_file_answers_it(load, station):
    station(more=load(weekly_report("KABC")).err.partition("or add:\n")[2])
    assert load(weekly_report("KABC")).status == 0


@pytest.mark.parametrize("sender", ["KXYZ FM", "kxyz/fm", "KXYZ(FM)", "KXYZFM"])
def test_a_band_after_our_call_sign_is_still_ours(load, listed, sender):
    assert load(weekly_report(sender, "2027-01-17")).status == 0
    load(capture(sender, "KXYZ/NWS"))
    assert listed("action", "sender")[:2] == [("originated", sender), ("received", "KXYZ/NWS")]


def test_a_sister_on_another_band_is_not_us(load, listed, station):
    assert_refused(load(capture("KXYZ AM", "KXYZ FM")), "Set sender_id")
    station(top='sender_id = "KXYZ/FM"')
    assert_refused(load(weekly_report("KXYZ AM")), "KXYZ AM")
    load(capture("KXYZ AM", "KXYZ FM"))
    assert listed("action", "sender") == [("received", "KXYZ AM"), ("originated", "KXYZ FM")]


def test_an_id_that_is_no_call_sign_is_remarked_on(load):
    assert '"STUDIO"' in load(weekly_report("STUDIO")).json["files"][0]["remarks"][0]


def test_a_dry_run_shows_what_would_be_added_and_writes_nothing(easplan, write, station, listed):
    files = [write(name, weekly_report("KXYZ")) for name in ("a.txt", "b.txt")]
    shown = easplan("log", "import", *files, "--dry-run").out
    assert "Wed Jan 13, 2027 2:00:00 PM PST  originated  RWT    KXYZ" in shown
    assert "b.txt (DASDEC): 2 events, 0 would be added." in shown
    assert not Path("easplan.db").exists()
    easplan("log", "import", write("c.csv", RECEIPTS))
    result = easplan("log", "import", "a.txt", "--dry-run", "--format", "json")
    assert [one["action"] for one in result.json["files"][0]["would_add"]] == ["originated"]
    assert len(listed("at")) == 1


@pytest.fixture
def cluster(easplan, write, listed, at):
    """Makes stations; gives a function that imports a file, and tells who now has events."""
    at("2027-03-20 12:00")

    def make(**stations):
        for folder, settings in stations.items():
            write(f"all/{folder}/station.toml", f'plan = "columbia-basin"\ncall_sign = {settings}')

        def run(content, name="log.txt"):
            result = easplan("log", "import", write(name, content), "--stations", "all")
            booked = sorted(path.parent.name for path in Path("all").glob("*/easplan.db"))
            return result, booked

        return run

    return make


def test_each_log_in_a_zip_goes_to_its_own_station_whatever_it_is_named(cluster, listed):
    run = cluster(a='"KAAA"', b='"KBBB"', c='"KCCC"\ntimezone = "America/Boise"')
    mail = bytes(mailed("Attached.", {"x.txt": sage_record(AT, "RWT", "KCCC", "Local Alert sent")}))
    files = {"KAAA.txt": weekly_report("KBBB FM", heard="KAAA"), "m.eml": mail}
    result, booked = run(zipped(files | {"other.txt": weekly_report("KDDD")}))
    assert_refused(result, "other.txt", '"KDDD"', "Whose log is it?")
    assert booked == ["b", "c"]
    assert listed("sender", station="all/b/station.toml") == [("KAAA",), ("KBBB FM",)]
    assert listed("at", station="all/c/station.toml") == [("2027-01-12T14:02:00-07:00",)]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (RECEIPTS, "nothing in it shows"),
        (capture("KBBB"), "nothing in it shows"),  # its sister could have heard that
        (weekly_report("KAAA"), "could be KAAA-AM or KAAA-FM"),
        (weekly_report("KBBB") + weekly_report("KAAA FM"), "Whose log is it?"),
    ],
    ids=range(4),
)
def test_a_cluster_never_guesses(cluster, content, words):
    result, booked = cluster(a='"KAAA-AM"', f='"KAAA-FM"', b='"KBBB"')(content, name="KBBB.txt")
    assert_refused(result, words)
    assert booked == []


def test_a_log_in_a_stations_own_folder_is_its_own_unless_it_says_otherwise(cluster):
    run = cluster(a='"KAAA"', b='"KBBB"')
    assert run(weekly_report("KBBB"), name="all/a/misfiled.txt")[1] == ["b"]
    assert run(RECEIPTS, name="all/a/log.csv")[1] == ["a", "b"]


def test_stations_that_share_an_encoder_share_its_log(cluster):
    run = cluster(a='"KAAA"', b='"KBBB"\n[logs]\nalso_sends_as = ["KAAA"]', c='"KCCC"')
    assert run(weekly_report("KAAA"))[1] == ["a", "b"]


def test_a_broken_station_file_is_reported_and_the_rest_go_on(cluster):
    result, booked = cluster(a='"KAAA"', b="KBBB")(weekly_report("KAAA"))
    assert_refused(result, str(Path("all/b/station.toml")))
    assert booked == ["a"]
