import pytest

from scheduler.same.callsign import call_letters, call_signs_in, goes_by, same_station


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("KXYZ", "kxyz fm", True),
        ("KXYZ-FM", "KXYZ(FM)", True),
        ("KOBFM", "KOB/FM", True),
        ("KXYZ-TV", "KXYZ/DT", True),
        ("KXYZ-FM", "KXYZ 102", True),
        ("KXYZ AM/FM", "KXYZ/FM", True),
        ("KXYZ (LP-1)", "KXYZ/FM", True),
        ("KXYZLP1", "KXYZ-FM", True),
        ("Basin Cable", "basin-cable", True),
        ("KXYZ-FM", "KXYZ-AM", False),
        ("KXYZ-FM", "KXYZ/LP", False),
        ("KXYZ-TV", "KXYZ-CD", False),
        ("KXYZ", "KXY", False),
        ("KPDT", "KPDT/NWS", False),
        ("KING-TV", "King County", False),
        ("WACO CABLE", "WACO POLICE", False),
    ],
)
def test_two_names_for_one_station(one, other, same):
    assert same_station(one, other) == same_station(other, one) == same


@pytest.mark.parametrize("letters", ["KXYZ", "KOB", "KALP", "KLAM"])
@pytest.mark.parametrize("mark", ["", "/", "-", " "])
@pytest.mark.parametrize("rest", ["", "FM", "TV", "LP", "LD", "FM1", "LP1", "LP/2", "LP-3", "102"])
def test_every_longer_form_keeps_its_call_letters(letters, mark, rest):
    assert call_letters(letters + mark + rest) == letters


def test_sending_without_a_band_does_not_make_every_band_ours():
    assert goes_by("KXYZ FM", ["KXYZ-FM", "KXYZ"]) and not goes_by("KXYZ/LP", ["KXYZ-FM", "KXYZ"])


def test_call_signs_among_words():
    title = "WEST rack (KXYZ FM) and KABC-LP, WEEK 2, from Kennewick"
    assert call_signs_in(title) == ["KXYZ FM", "KABC-LP"]
