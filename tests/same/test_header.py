from datetime import UTC, datetime

import pytest

from scheduler.same.header import find_header, valid_duration
from scheduler.same.locations import location_name, overlaps
from tests.support import pacific


@pytest.mark.parametrize(
    ("issue", "heard", "expected"),
    [
        ("0010130", "2026-12-31 17:30", (2027, 1, 1, 1, 30)),
        ("3652359", "2026-12-31 16:01", (2026, 12, 31, 23, 59)),
        ("3661200", "2029-01-01 09:00", (2028, 12, 31, 12, 0)),
        ("3661200", "2027-01-01 09:00", (2028, 12, 31, 12, 0)),
        ("0601200", "2028-02-29 04:00", (2028, 2, 29, 12, 0)),
    ],
)
def test_the_year_is_the_nearest_that_has_that_day(issue, heard, expected):
    header = find_header(f"ZCZC-EAS-RWT-053005+0015-{issue}-KXYZ    -")
    assert header.issued(pacific(heard)) == datetime(*expected, tzinfo=UTC)


def test_durations_of_47_cfr_11_31():
    assert [minutes for minutes in range(151) if valid_duration(minutes)] == [
        15,
        30,
        45,
        60,
        90,
        120,
        150,
    ]


@pytest.mark.parametrize(
    ("code", "name", "in_area"),
    [
        ("053005", "Benton County, WA", True),
        ("353005", "part 3 of Benton County, WA", True),
        ("053000", "all of Washington", True),
        ("000000", "the United States", True),
        ("041059", "Umatilla County, OR", False),
        ("011001", "District of Columbia, DC", False),
        ("057110", "marine area 057110", False),
        ("064000", "all of the Federated States of Micronesia", False),
        ("068010", "area 068010 of the Marshall Islands", False),
    ],
)
def test_locations(code, name, in_area):
    assert (location_name(code), overlaps([code], ["053005"])) == (name, in_area)
