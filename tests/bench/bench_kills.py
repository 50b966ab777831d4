"""Real SIGKILLs at random moments of an attempt, each followed by another pass."""

import os
import shutil
import sqlite3
import time
from collections import Counter
from contextlib import chdir, closing, redirect_stdout
from pathlib import Path
from random import Random

import time_machine

from scheduler.cli.main import main
from scheduler.sending import attempt
from scheduler.service import listener
from tests.bench import Figure
from tests.rig import SLOT, Rig
from tests.support import pacific

KILLS = 200
STEPS = ("_get_ready", "_ask_guards", "_look_again", "_confirm")


def easplan(*arguments):
    with Path(os.devnull).open("w") as nowhere, redirect_stdout(nowhere):
        return main(arguments)


def killed_tick(step, delay):
    """A real process makes a pass, and says when it enters the step."""
    told, tell = os.pipe()
    if (child := os.fork()) == 0:
        original = getattr(attempt.Sending, step)
        setattr(attempt.Sending, step, lambda *values: (os.write(tell, b"."), original(*values))[1])
        easplan("tick")
        os._exit(0)
    os.close(tell)
    os.read(told, 1)
    time.sleep(delay)
    os.kill(child, 9)
    os.close(told)
    return os.waitpid(child, 0)[1] == 9


def measure(folder):
    random, left, doubles, damaged = Random(1), Counter(), 0, 0
    listener.SETTLE_SECONDS, settle = 0.1, listener.SETTLE_SECONDS
    with chdir(folder), time_machine.travel(pacific("2027-01-04 09:00")) as traveller:
        rig = Rig(gap=0.01)
        assert easplan("commission", "--off-air") == 0
        shutil.copy("easplan.db", "ready.db")
        while left.total() < KILLS:
            traveller.move_to(pacific(SLOT))
            shutil.copy("ready.db", "easplan.db")
            rig.control.drop(), rig.readback.drop(), rig.sent()
            step = STEPS[left.total() % len(STEPS)]
            if not killed_tick(
                step, random.uniform(0, {"_get_ready": 0.2, "_look_again": 0.04}.get(step, 0.015))
            ):
                continue
            time.sleep(0.05)
            frames = rig.received.count(b"#")
            with closing(sqlite3.connect("easplan.db")) as book:
                state = book.execute(
                    "SELECT state FROM step WHERE attempt_id = 2 ORDER BY id DESC"
                ).fetchone()
            left[f"{state[0] if state else 'no intent'} with {frames} of 4 frames"] += 1
            easplan("tick")
            doubles += rig.sent().count(b"41#") > 1
            damaged += easplan("log", "verify") != 0 or bool(frames and not state)
        rig.close()
    listener.SETTLE_SECONDS = settle
    spread = "; ".join(f"{count} {where}" for where, count in sorted(left.items()))
    result = f"{doubles} second sends, {damaged} damaged logbooks"
    yield Figure(f"{KILLS} SIGKILLs ({spread})", result, "", "none", not doubles and not damaged)
