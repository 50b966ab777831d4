"""``easplan pause``, ``resume`` and ``clear``."""

import sys
from typing import Annotated

import typer

from scheduler.cli.asking import ask, ask_yes_or_no
from scheduler.cli.options import STATION_FILE, AuthorOption, StationOption
from scheduler.cli.printing import say
from scheduler.clock import Clock
from scheduler.jobs.clear import alert_in_question, clear_station
from scheduler.jobs.pause import pause_sending, resume_sending

ReasonOption = Annotated[str | None, typer.Option("--reason", help="Why, for the log.")]


def pause(
    reason: ReasonOption = None, by: AuthorOption = None, station: StationOption = STATION_FILE
) -> None:
    """Hold all sending until "easplan resume". Listening and logging go on.

    Example: easplan pause --reason "Transmitter work"
    """
    pause_sending(station, Clock(), ask(reason, "--reason", "Why"), by or "")
    say('Paused. Nothing will be sent until "easplan resume".')


def resume(
    reason: ReasonOption = None, by: AuthorOption = None, station: StationOption = STATION_FILE
) -> None:
    """End a pause. A test that is still within its tolerance may go at once.

    Example: easplan resume --reason "Work finished"
    """
    resumed = resume_sending(station, Clock(), reason or "", by or "")
    say("Resumed." if resumed.was_paused else "Sending was not paused.")
    if resumed.lock:
        say(f'It is still locked. {resumed.lock} Then run "easplan clear".')


def clear(
    reason: ReasonOption = None,
    clock: Annotated[
        bool, typer.Option("--clock", help="You have checked that the computer's clock is right.")
    ] = False,
    true_alert: Annotated[
        bool, typer.Option("--true-alert", help="The alert that locked sending was a real one.")
    ] = False,
    by: AuthorOption = None,
    station: StationOption = STATION_FILE,
) -> None:
    """Take the alarms down and unlock sending, once you have dealt with the cause.

    Example: easplan clear --reason "Replaced the serial cable"
    """
    if not true_alert and sys.stdin.isatty() and (question := alert_in_question(station, Clock())):
        say(question)
        true_alert = ask_yes_or_no("--true-alert, if it was", "Was this a true alert")
    cleared = clear_station(
        station,
        Clock(),
        ask(reason, "--reason", "What was done"),
        by or "",
        clock_is_right=clock,
        true_alert=true_alert,
    )
    for title in cleared.alarms:
        say(f"Cleared: {title}")
    if not cleared.alarms:
        say("No alarm was standing.")
    if true_alert:
        say("It is logged as a true alert, and no longer as a wrong code.")
    if cleared.unlocked:
        say("Sending is unlocked.")
    if clock:
        say("The clock is trusted.")
    elif cleared.clock_hold:
        say(f"Sending is still held. {cleared.clock_hold}")
