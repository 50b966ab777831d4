"""Wakes the service when a decision could change.

APScheduler is only the alarm clock, with one UTC date trigger at a time: its cron triggers slip at
clock changes, and the logbook is the record.
"""

import logging
import threading
from datetime import UTC, datetime

from apscheduler.schedulers.background import BackgroundScheduler


class SchedulerWaker:
    def __init__(self) -> None:
        logging.getLogger("apscheduler").disabled = True
        self._rang = threading.Event()
        self._scheduler = BackgroundScheduler(timezone=UTC)
        self._scheduler.start()

    def wake_at(self, instant: datetime) -> None:
        options = {"id": "next", "replace_existing": True, "misfire_grace_time": None}
        self._scheduler.add_job(self._rang.set, "date", run_date=instant, **options)

    def has_rung(self) -> bool:
        if rang := self._rang.is_set():
            self._rang.clear()
        return rang

    def wait(self, seconds: float) -> None:
        self._rang.wait(seconds)

    def recheck(self) -> None:
        self._scheduler.wakeup()  # it sleeps by a counter, and would not notice a clock step

    def close(self) -> None:
        self._scheduler.shutdown(wait=False)
