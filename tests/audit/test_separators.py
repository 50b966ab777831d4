"""A table's separator is the mark between its headings."""

import pytest

from scheduler.plan.load import load_plan
from scheduler.station.roster import parse_roster
from tests.audit.weeks import GOOD, grave
from tests.logs import plain


@pytest.mark.parametrize("mark", [",", ";", "\t", "|"])
@pytest.mark.parametrize("top", ["", "KXYZ; EAS log | January, 2027\n"])
@pytest.mark.parametrize("under", ["", "January\n"], ids=["rows", "subheading"])
@pytest.mark.parametrize(
    "names", ["Date Time Action Type From Notes", "Fecha Hora Que Tipo Quien Nota"]
)
def test_the_separator_is_the_headings(load, entries, mark, top, under, names):
    remark = " ".join(f"a{other}b" for other in ",;|" if other != mark)
    rows = [names.split()]
    rows += [[f"2027-01-0{n}", "13:00", "received", "RWT", "KONA", remark] for n in range(4, 9)]
    first, *rest = (mark.join(row) + "\n" for row in rows)
    flags = ["--skip-unreadable"] if under else []
    if "Fecha" in names:
        flags += ["--columns", "date=Fecha,time=Hora,action=Que,event=Tipo,sender=Quien"]
    load("log.csv", top + first + under + "".join(rest), *flags)
    assert len(entries()) == 5


def test_a_schedules_separator_is_the_headings(station, load, check):
    station(schedule="2027-01-05,10:15,Benton County Emergency Management,,,a; b | c; d")
    load("log.csv", plain(*GOOD))
    assert grave(check("2027-01-03", "2027-01-09")) == []


@pytest.mark.parametrize(("mark", "inside"), [(",", ";"), (";", ","), ("\t", ";")])
def test_a_rosters_cells_may_hold_another_mark(mark, inside):
    rows = [f"K{name}{mark}a@example.org{inside} b@example.org" for name in ("AAA", "BBB")]
    text = "\n".join([f"station{mark}address", *rows])
    members = parse_roster(load_plan("columbia-basin"), text.encode(), "roster.csv").members
    assert [(one.name, len(one.addresses)) for one in members] == [("KAAA", 2), ("KBBB", 2)]
