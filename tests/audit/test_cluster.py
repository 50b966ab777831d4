"""Several stations under one folder, reviewed with one command for each step."""

from pathlib import Path

import pytest

from tests.audit.weeks import ordinary_week
from tests.logs import STATION, plain
from tests.support import assert_refused

WEEK = ("--from", "2027-01-10", "--to", "2027-01-16")
ALL = ("--stations", "cluster")
WHY = ("--reason", "Tower work", "--by", "Chief")


@pytest.fixture
def add_station(easplan, write, at):
    at("2027-03-20 12:00")

    def add(call_sign, *, lp2="KORD", hears_lp2=True, top="", name="LP-2"):
        folder = f"cluster/{call_sign.lower()}/studio"
        text = STATION.format(top=top).replace("KXYZ", call_sign).replace("kord", lp2)
        path = write(f"{folder}/station.toml", text.replace("LP-2", name))
        write(f"{folder}/rmt.csv", "date,time\n2027-01-05,10:15\n")
        rows = [row for row in ordinary_week("2027-01-10") if hears_lp2 or "KORD" not in row]
        log = write(
            f"{call_sign}.csv", plain(*rows).replace("KXYZ", call_sign).replace("KORD", lp2)
        )
        assert easplan("log", "import", log, "--station", path).status == 0

    return add


def weeks(easplan, key="status"):
    report = easplan("audit", *ALL, *WEEK, "--format", "json").json
    return {one["call_sign"]: one["weeks"][0][key] for one in report["stations"]}


def test_one_explanation_and_one_signature_cover_the_cluster(add_station, easplan):
    add_station("KAAA")
    add_station("KBBB", hears_lp2=False)
    add_station("KCCC", hears_lp2=False, name="Second source")
    assert weeks(easplan) == {"KAAA": "ok", "KBBB": "failed", "KCCC": "failed"}
    grid = easplan("audit", *ALL, *WEEK)
    assert grid.status == 1 and "failed*" in grid.out and "Nothing was received" in grid.out
    assert (
        "KBBB: Not signed"
        in easplan("log", "sign", "1/12/2027", *ALL, "--only-clean", "--by", "A").out
    )
    assert easplan("log", "explain", "2027-01-12", *ALL, "--source", "KORD", *WHY).status == 0
    assert weeks(easplan) == {"KAAA": "ok", "KBBB": "explained", "KCCC": "explained"}
    assert "KAAA: Already signed" in easplan("log", "sign", "1/12/2027", *ALL, "--by", "B").out
    assert weeks(easplan, "signed_by") == {"KAAA": "A", "KBBB": "B", "KCCC": "B"}
    assert easplan("log", "verify", *ALL).out.count("intact, with 1 signed week") == 3


def test_one_name_for_two_different_sources_is_not_explained_as_one(add_station, easplan):
    add_station("KAAA", hears_lp2=False)
    add_station("KBBB", hears_lp2=False, lp2="KFAR")
    result = easplan("log", "explain", "2027-01-12", *ALL, "--source", "LP-2", *WHY)
    assert_refused(result, "--source KFAR or --source KORD")
    easplan("log", "explain", "2027-01-12", *ALL, "--source", "kfar", *WHY)
    assert weeks(easplan) == {"KAAA": "failed", "KBBB": "explained"}


def test_a_broken_station_is_named_and_hides_no_other(add_station, easplan, write):
    add_station("KAAA")
    add_station("KBBB")
    write("cluster/kbbb/studio/easplan.db", "Not a logbook, though it has the name of one.")
    write("cluster/bad/station.toml", "call_sign = KBAD")
    write("cluster/.trash/station.toml", "call_sign = KOLD")
    twin = STATION.format(top='database = "../kaaa/studio/easplan.db"')
    write("cluster/twin/station.toml", twin)
    result = easplan("audit", *ALL, *WEEK, "--format", "json")
    assert (result.status, weeks(easplan)) == (1, {"KAAA": "ok"})
    problems = " ".join(one["message"] for one in result.json["findings"])
    assert all(words in problems for words in ("bad", "same logbook", "KBBB"))
    assert ".trash" not in problems
    assert_refused(easplan("log", "sign", "2027-01-12", *ALL, "--by", "Chief"), "bad", "KBBB")
    assert weeks(easplan, "signed_by") == {"KAAA": "Chief"}


def test_a_folder_with_no_station_is_refused(easplan, write):
    write("cluster/notes.txt", "")
    assert_refused(easplan("audit", *ALL), "holds no station.toml")
    assert_refused(easplan("audit", "--stations", "nowhere"), "not a folder")
    assert_refused(easplan("audit", *ALL, "--station", "x.toml"), "not both")


def test_two_years_of_stations_with_different_weeks_fit_a_terminal(add_station, easplan):
    add_station("KAAA")
    add_station("KBBB", top='week_starts = "Monday"', hears_lp2=False)
    out = easplan("audit", *ALL, "--from", "2025-03-24", "--to", "2027-03-20").out
    grid = out[: out.index("Each sign")].splitlines()
    assert max(map(len, grid)) <= 80
    good, bad = (line for line in grid if "+" in line or "X" in line)
    assert good.index("+") == bad.index("X")


def test_the_other_log_commands_serve_every_station(add_station, easplan):
    add_station("KAAA")
    add_station("KBBB")
    assert easplan("log", "backup", "safe", *ALL).status == 0
    assert sorted(path.parent.name for path in Path("safe").glob("*/*.db")) == ["KAAA", "KBBB"]
    easplan("log", "add", *ALL, "--remark", "Power cut", "--by", "Chief")
    assert "KBBB: Struck" in easplan("log", "strike", "--import", "KBBB.csv", *ALL, *WHY).out
    stations = easplan("log", "list", *ALL, "--format", "json").json["stations"]
    counts = [(one["call_sign"], len(one["events"]), len(one["remarks"])) for one in stations]
    assert counts == [("KAAA", 3, 1), ("KBBB", 0, 1)]
    assert easplan("inspector", *ALL, *WEEK, "-o", "out").status == 0
    assert [path.name[:4] for path in sorted(Path("out").iterdir())] == ["KAAA", "KBBB"]
    assert "KAAA,2027-01-10,ok" in easplan("audit", *ALL, *WEEK, "--format", "csv").out
    assert "KBBB" in easplan("audit", *ALL, *WEEK, "--format", "html").out
