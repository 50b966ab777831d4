"""Whose log a file is, and a station's own folder among the reports."""

import shutil
from pathlib import Path

import pytest

from scheduler.clock import Clock
from scheduler.jobs import reports
from scheduler.logbook.book import open_logbook
from scheduler.station.site import load_site
from tests.audit.committee import (
    OWN,
    QUIET,
    WHY,
    area,
    outcomes,
    own_folder,
    questions,
    relayed,
    rmt,
    strike_the_forward,
)
from tests.logs import plain, sage_record, zipped
from tests.support import pacific

pytestmark = pytest.mark.usefixtures("in_august")


def test_a_namesake_on_the_roster_is_not_credited_to_the_plain_call_sign(easplan, write):
    write("roster.csv", "station,class\nKQQA,\nKQQA-LP,lpfm\n")
    write("in/KQQA.csv", relayed("KQQA/LP"))
    assert outcomes(easplan)["KQQA"] == "not-reported" and "whose log" in questions(easplan)


def test_a_station_file_does_not_lend_its_namesakes_id(easplan, write):
    write("roster.csv", "station\nKQQA-FM\n")
    write("in/KQQA/station.toml", 'call_sign = "KQQA-LP"\nplan = "columbia-basin"\nclass = "lpfm"')
    write("in/KQQA/log.csv", relayed("KQQA/LP"))
    assert outcomes(easplan) == {"KQQA-FM": "not-reported", "KQQA-LP": "forwarded"}


def test_another_stations_folder_under_the_wrong_name_is_a_question(easplan, write):
    write("roster.csv", "station\nKAAA\nKXYZ\n")
    own_folder(write, "in/KAAA")
    write("in/KAAA/log.csv", relayed("KXYZ"))
    assert outcomes(easplan)["KAAA"] == "not-reported" and "whose folder" in questions(easplan)


def test_a_folder_with_a_station_file_is_that_stations(easplan, write):
    write("roster.csv", "station\nKXYZ\n")
    own_folder(write, "in/easplan")
    write("in/easplan/log.csv", relayed("KXYZ"))
    assert outcomes(easplan) == {"KXYZ": "forwarded"}


@pytest.mark.parametrize("name", ["KONA LP-1 January", "KONA LP1", "KONA (LP-1)", "KONA_LP2_log"])
def test_local_primary_in_a_files_name_is_no_band(easplan, write, name):
    write("roster.csv", "station\nKONA-FM\n")
    write(f"in/{name}.csv", relayed("KONA/FM", "BCEM"))
    assert outcomes(easplan) == {"KONA-FM": "forwarded"}


def test_local_primary_on_the_roster_is_no_band(easplan, write):
    write("roster.csv", "station\nKONA (LP-1)\n")
    write("in/KONA.csv", relayed("KONA/FM", "BCEM"))
    assert outcomes(easplan) == {"KONA (LP-1)": "forwarded"}


@pytest.mark.parametrize("listed", ["KONA AM/FM", "KONA-AM-FM", "KONA AM & FM"])
def test_a_combination_on_the_roster_takes_its_fm_log(easplan, write, listed):
    write("roster.csv", f"station\n{listed}\n")
    write("in/KONA.csv", relayed("KONA/FM", "BCEM"))
    assert outcomes(easplan) == {listed: "forwarded"}


def test_dt_is_the_tv_station(easplan, write):
    write("roster.csv", "station\nKNDU-TV\n")
    write("in/KNDU-TV/log.csv", relayed("KNDU/DT"))
    assert outcomes(easplan) == {"KNDU-TV": "forwarded"}


@pytest.mark.parametrize("other, sign", [("King County OEM", "KING"), ("Wave Broadband", "WAVE")])
def test_a_county_or_cable_system_is_not_a_call_sign(easplan, write, other, sign):
    write("roster.csv", f"station,class\n{other},cable\n")
    write(f"in/{sign}-TV.csv", relayed(f"{sign}/TV"))
    assert outcomes(easplan)[other] == "not-reported"


def test_a_low_power_namesake_is_not_the_originator(easplan, write, station):
    station(schedule="2027-01-05,10:15,KQQA")
    write("roster.csv", "station,class\nKQQA,\nKQQA-LP,lpfm\n")
    write("in/KQQA.csv", plain(rmt("10:15", "originated", "KQQA")))
    write("in/KQQA-LP.csv", plain(*QUIET))
    assert "KQQA-LP did not receive" in area(easplan, format="table").out


def test_the_weather_service_is_not_the_broadcaster_with_its_letters(easplan, write):
    write("roster.csv", "station\nKPDT-FM\nKAAA\n")
    write("in/KPDT-FM.csv", plain(*QUIET))
    write("in/KAAA.csv", relayed("KAAA", "KPDT/NWS"))
    assert "KPDT/NWS: sent no log" in area(easplan, format="table").out


@pytest.mark.parametrize("said", ["kqqa-lp", "Kqqa-LP", "Basin Cable"])
def test_the_pages_answer_about_a_log_is_followed(easplan, write, said):
    """What the "Whose log is it?" form calls. The station is not yet on the roster."""
    write("roster.csv", "station\nKQQA-FM\n")
    log = write("reports/2027-01/KQQA.csv", relayed("KQQA/LP"))
    reports.give_to_station(Path(), "2027-01", log, said)
    assert outcomes(easplan, folder="reports") == {"KQQA-FM": "not-reported", said: "forwarded"}


def test_a_dropped_station_file_does_not_make_the_month_a_station(easplan, write):
    write("roster.csv", "station\nKAAA\nKXYZ\n")
    files = [write("KAAA.csv", relayed("KAAA")), write("KXYZ.csv", relayed("KXYZ"))]
    reports.file_logs(Path(), "2027-01", [*files, Path("station.toml")])
    assert outcomes(easplan, folder="reports") == {"KAAA": "forwarded", "KXYZ": "forwarded"}


@pytest.mark.parametrize(
    "name", ["kaaa", "kaaa-fm jan", "KAAA(FM)", "KAAA (FM) log", "KAAAFM_2027-01", "WEEK 1 KAAA"]
)
def test_spellings_of_a_files_name(easplan, write, name):
    write(
        "roster.csv", "station\nKAAA-FM\nKAAA-AM\n" if "fm" in name.lower() else "station\nKAAA-FM"
    )
    write(f"in/{name}.csv", plain(rmt("10:17", "received", "KONA")))
    assert outcomes(easplan)["KAAA-FM"] == "not-forwarded"


def test_a_band_after_a_word_is_not_lost(easplan, write):
    write("roster.csv", "station\nKAAA-FM\n")
    write("in/KAAA 101.5 FM.csv", relayed("KAAA 101"))
    assert outcomes(easplan) == {"KAAA-FM": "forwarded"}


def test_an_old_backup_does_not_undo_a_strike(easplan, write):
    own_folder(write)
    easplan("log", "import", *OWN, write("log.csv", relayed("KXYZ")))
    Path("in/KXYZ/backups").mkdir()
    assert easplan("log", "backup", "in/KXYZ/backups", *OWN).status == 0
    strike_the_forward(easplan)
    assert outcomes(easplan) == {"KXYZ": "not-forwarded"}


def test_last_months_copy_of_the_folder_does_not_undo_a_strike(easplan, write):
    own_folder(write)
    easplan("log", "import", *OWN, write("log.csv", relayed("KXYZ")))
    shutil.copytree("in/KXYZ", "all/2027-01/KXYZ")
    strike_the_forward(easplan)
    shutil.copytree("in/KXYZ", "all/2027-02/KXYZ")
    assert outcomes(easplan, folder="all") == {"KXYZ": "not-forwarded"}


def test_a_zipped_folder_keeps_its_strikes(easplan, write):
    own_folder(write)
    easplan("log", "import", *OWN, write("in/KXYZ/log.csv", relayed("KXYZ")))
    strike_the_forward(easplan)
    files = {f"KXYZ/{one.name}": one.read_bytes() for one in Path("in/KXYZ").iterdir()}
    write("mailed/KXYZ.zip", zipped(files))
    assert outcomes(easplan, folder="mailed") == {"KXYZ": "not-forwarded"}


@pytest.mark.parametrize("is_zipped", [False, True])
@pytest.mark.parametrize(
    ("name", "damaged"), [("station.toml", b"call_sign ="), ("easplan.db", b"SQLite format 3\0no")]
)
def test_a_damaged_file_of_its_own_does_not_lose_the_log(easplan, write, name, damaged, is_zipped):
    files = {f"KXYZ/{name}": damaged, "KXYZ/log.csv": relayed("KXYZ").encode()}
    for file, data in ({"KXYZ.zip": zipped(files)} if is_zipped else files).items():
        write(f"in/{file}", data)
    assert outcomes(easplan) == {"KXYZ": "forwarded"}
    found = area(easplan).json["findings"]
    [warning] = [one["message"] for one in found if one["rule"] == "log-unreadable"]
    assert name in warning


@pytest.mark.parametrize(("whole", "damaged"), [(b'"events"', b'"evfnts"'), (b'{"', b"{{")])
def test_damage_inside_a_logbooks_row_does_not_stop_the_report(easplan, write, whole, damaged):
    own_folder(write)
    easplan("log", "import", *OWN, write("log.csv", relayed("KXYZ")))
    strike_the_forward(easplan)
    write("in/KXYZ/easplan.db", Path("in/KXYZ/easplan.db").read_bytes().replace(whole, damaged))
    write("in/KAAA.csv", relayed("KAAA"))
    assert outcomes(easplan) == {"KAAA": "forwarded", "KXYZ": "unreadable"}


def test_a_logbook_of_another_name_is_read(easplan, write):
    own_folder(write, top='database = "kxyz.sqlite"')
    easplan("log", "import", *OWN, write("log.csv", relayed("KXYZ")))
    assert outcomes(easplan) == {"KXYZ": "forwarded"}


def test_a_struck_import_stays_struck_when_the_logbook_is_in_a_subfolder(easplan, write):
    own_folder(write, top='database = "data/easplan.db"')
    Path("in/KXYZ/data").mkdir()
    assert easplan("log", "import", *OWN, write("in/KXYZ/log.csv", relayed("KXYZ"))).status == 0
    assert easplan("log", "strike", *OWN, "--import", "log.csv", *WHY).status == 0
    assert outcomes(easplan) == {"KXYZ": "not-covered"}


@pytest.mark.parametrize("name", ["log.csv", "logs/log.csv", "logs.zip"])
def test_a_struck_import_stays_struck(easplan, write, name):
    own_folder(write)
    text = relayed("KXYZ")
    file = write(f"in/KXYZ/{name}", zipped({"a/b.csv": text}) if name.endswith("zip") else text)
    easplan("log", "import", *OWN, file)
    assert easplan("log", "strike", *OWN, "--import", file.name, *WHY).status == 0
    assert outcomes(easplan) == {"KXYZ": "not-covered"}


def test_a_log_imported_with_ours_counts(easplan, write):
    own_folder(write)
    easplan("log", "import", *OWN, "--ours", write("in/KXYZ/log.csv", relayed("KOLD")))
    assert outcomes(easplan) == {"KXYZ": "forwarded"}


def test_weekly_sage_files_are_joined_by_the_station_file(easplan, write):
    own_folder(write, more="[logs]\ncontinuous = true\n")
    for name, days in {
        "a": ("2026-12-29", "2027-01-02"),
        "b": ("2027-01-06", "2027-01-08"),
    }.items():
        write(f"in/KXYZ/{name}.txt", "".join(sage_record(pacific(f"{d} 09:00")) for d in days))
    assert outcomes(easplan) == {"KXYZ": "not-received"}


def test_a_namesakes_logbook_is_not_credited(easplan, write):
    write("lp/station.toml", 'call_sign = "KQQA-LP"\nplan = "columbia-basin"')
    easplan("log", "import", "--station", "lp/station.toml", write("log.csv", relayed("KQQA/LP")))
    write("in/KQQA-FM/easplan.db", Path("lp/easplan.db").read_bytes())
    assert outcomes(easplan) == {"KQQA-FM": "not-reported"} and "KQQA/LP" in questions(easplan)


@pytest.mark.parametrize("name", ["KQQA-LP.csv", "KQQA LP january.csv", "log.csv", "KQQA-FM/2.csv"])
def test_a_low_power_stations_log_beside_its_namesakes(easplan, write, name):
    write("roster.csv", "station\nKQQA-FM\n")
    write("in/KQQA-FM/1.csv", plain(rmt("10:17", "received", "KONA")))
    write(f"in/{name}", relayed("KQQA/LP"))
    assert outcomes(easplan)["KQQA-FM"] == "not-forwarded" and "KQQA" in questions(easplan)


def test_a_shared_encoder_is_settled_by_the_roster(easplan, write):
    write("in/KONA-AM/log.csv", relayed("KONA/FM", "BCEM"))
    assert "sender column" in questions(easplan)
    write("roster.csv", "station,sender\nKONA-AM,KONA/FM\n")
    assert outcomes(easplan) == {"KONA-AM": "forwarded"} and questions(easplan) == ""


def test_a_folder_that_init_made_reads_with_its_columns_and_is_left_as_it_was(easplan, write):
    options = ("--call-sign", "KXYZ", "--plan", "columbia-basin", *OWN)
    assert easplan("init", *options).status == 0
    with Path(OWN[1]).open("a") as file:
        file.write(
            '[logs.columns]\ntime = "Cuando"\naction = "Que"\nevent = "Tipo"\nsender = "De"\n'
        )
    heading = "Cuando,Que,Tipo,De\n"
    easplan("log", "import", *OWN, write("in/KXYZ/1.csv", f"{heading}1/5/2027 10:17,in,RMT,KONA\n"))
    write("in/KXYZ/2.csv", f"{heading}1/5/2027 11:30,out,RMT,\n")
    before = {path: path.read_bytes() for path in Path("in/KXYZ").iterdir()}
    assert [one["rule"] for one in area(easplan).json["findings"]] == ["relay-late"]
    assert {path: path.read_bytes() for path in Path("in/KXYZ").iterdir()} == before


def test_a_logbook_that_is_in_use_is_read_to_its_end(easplan, write):
    own_folder(write)
    with open_logbook(load_site(Path(OWN[1])), Clock()):  # so that the import stays in its -wal
        easplan("log", "import", *OWN, write("log.csv", relayed("KXYZ")))
        assert outcomes(easplan) == {"KXYZ": "forwarded"}


def test_a_damaged_logbook_is_one_message(easplan, write):
    own_folder(write)
    write("in/KXYZ/easplan.db", b"SQLite format 3\0" + b"x" * 5000)
    [finding] = area(easplan).json["findings"]
    assert "is a logbook that cannot be read" in finding["message"]
