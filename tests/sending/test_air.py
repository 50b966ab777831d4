"""How long a test holds the air. Any message may carry two minutes of speech."""

import pytest

from scheduler.watch.air import Air


@pytest.mark.parametrize("code", ["RWT", "RMT"])
def test_with_no_end_of_message_the_service_allows_for_two_minutes_of_speech(code):
    air = Air(shows_eom=False, all_the_time=True)
    air.header(code, 30, 0, ours=True)
    assert air.clear_at() > 120
    assert air.clear_at(for_a_person=True) <= 60


def test_a_tick_can_wait_out_a_test_within_its_two_minutes():
    air = Air(shows_eom=False, all_the_time=False)
    air.header("RMT", 30, 0, ours=True)
    assert 30 <= air.clear_at() < 120


def test_a_person_does_not_start_between_the_three_ends_of_message():
    air = Air(shows_eom=True, all_the_time=True)
    air.header("RWT", 15, 0, ours=True)
    air.end_of_message(10)
    assert 13 < air.clear_at(for_a_person=True) < 20
