"""Lays a record out as the files of a site: for the whole plan, and the same for each area."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime, time
from pathlib import Path
from typing import Any

from scheduler.outputs import csv_bytes
from scheduler.plan.model import Plan
from scheduler.publish.chart import year_chart
from scheduler.publish.folder import FRONT_PAGE, MAIN_FEED, area_folder, feed_name
from scheduler.publish.followed import followed_bytes
from scheduler.publish.page import coming_tests, concerns, year_content, year_title
from scheduler.publish.pdf import pdf_bytes
from scheduler.publish.record import Entry, Record, year_of
from scheduler.publish.workbook import schedule_workbook
from scheduler.rendering import render
from scheduler.schedule.followed_file import FOLLOWED, Standing
from scheduler.schedule.model import ScheduledTest
from scheduler.schedule.write import csv_rows
from scheduler.times import at_local, date_without_weekday, local_date


@dataclass(frozen=True)
class Site:
    """Methods take ``view``: the whole plan, or the plan as one area sees it."""

    plan: Plan
    record: Record
    now: datetime
    templates: Path | None = None

    @property
    def views(self) -> list[Plan]:
        return [self.plan, *map(self.plan.for_area, self.plan.area_names)]

    @property
    def front_year(self) -> int:
        """The first year whose successor's turn has not come."""
        for year in self.record.years:
            turn = self._turn_after(year)
            if turn is None or self.now < turn:
                return year
        raise ValueError("no year is published")

    def entries(self, view: Plan) -> list[Entry]:
        """A test for an area that has left the plan has no zone to be shown in."""
        areas = ("", *self.plan.area_names)
        return [
            entry
            for entry in self.record.entries
            if entry.test.area in areas and concerns(view, entry.test.area)
        ]

    def tests(self, view: Plan, year: int) -> list[ScheduledTest]:
        return [entry.test for entry in self.entries(view) if year_of(entry.test) == year]

    def followed(self) -> bytes:
        """The year in progress and every later one; or the last year, once all are over."""
        first = min(local_date(self.now, self.plan.zone).year, self.front_year)
        entries = [entry for entry in self.entries(self.plan) if year_of(entry.test) >= first]
        return followed_bytes(self.plan, entries)

    def csv(self, year: int) -> bytes:
        return csv_bytes(csv_rows(self.plan, self.tests(self.plan, year)))

    def workbook(self, view: Plan, year: int) -> bytes:
        title = f"{year_title(year)}: {view.name}"
        edition = self.record.years[year]
        revised = date_without_weekday(local_date(edition.revised, view.zone))
        subtitle = f"{edition.approval.text}. Revised {revised}"
        return schedule_workbook(view, self.tests(view, year), title, subtitle)

    def pdf(self, view: Plan, year: int) -> bytes | None:
        return pdf_bytes(self._content(view, year), self.templates)

    def chart(self, view: Plan, year: int) -> str:
        return year_chart(view, year, self.tests(view, year), self.templates)

    def year_page(self, view: Plan, year: int, present: Collection[str]) -> str:
        """It is rewritten only with its own year, so it announces no other year's test."""
        entries = [entry for entry in self.entries(view) if year_of(entry.test) == year]
        values = self._links(view, year, present, f"rmt-{year}.html")
        coming = coming_tests(view, entries, self.now)
        return self._page(
            view, year, lead=f"Next test in {year}", coming=coming, turn=None, **values
        )

    def front_page(self, view: Plan, present: Collection[str]) -> str:
        year = self.front_year
        values = self._links(view, year, present, FRONT_PAGE)
        coming = coming_tests(view, self.entries(view), self.now)
        turn = None
        next_page = f"rmt-{self._year_after(year)}.html"
        instant = self._turn_after(year)
        if instant and area_folder(view.area_name) + next_page in present:
            turn = {"at": instant.isoformat(), "page": next_page}
        return self._page(view, year, lead="Next test", coming=coming, turn=turn, **values)

    def _year_after(self, year: int) -> int | None:
        return min((later for later in self.record.years if later > year), default=None)

    def _turn_after(self, year: int) -> datetime | None:
        """When the next published year takes the front page.

        An approved year takes it after this one's last test. Any other waits for January 1.
        """
        later = self._year_after(year)
        if later is None:
            return None
        new_year = at_local(date(year + 1, 1, 1), time(), self.plan.zone)
        if self.record.years[later].approval.standing is not Standing.APPROVED:
            return new_year
        last_days = []
        for test in self.record.tests_in(year):
            last_days.append(local_date(test.latest(self.plan), self.plan.zone))
            if test.makeup:
                last_days.append(test.makeup)
        if not last_days:
            return new_year
        return at_local(max(last_days), time.max, self.plan.zone).replace(microsecond=0)

    def _content(self, view: Plan, year: int) -> dict[str, Any]:
        return year_content(view, year, self.record.years[year], self.tests(view, year))

    def _page(self, view: Plan, year: int, **values: object) -> str:
        content = self._content(view, year)
        return render(
            "year.html", self.templates, chart=self.chart(view, year), **content, **values
        )

    def _links(self, view: Plan, year: int, present: Collection[str], page: str) -> dict[str, Any]:
        """Links to files that are ``present``, relative to the page."""
        here = area_folder(view.area_name)
        root = "../../" if here else ""
        files = [("Calendar file", MAIN_FEED)]
        for label, ending in (("Excel", "xlsx"), ("CSV", "csv"), ("PDF", "pdf")):
            if f"{here}rmt-{year}.{ending}" in present:
                files.append((label, f"rmt-{year}.{ending}"))
        years = [
            {
                "year": other,
                "page": f"rmt-{other}.html",
                "proposed": edition.approval.standing is Standing.PROPOSED,
                "current": other == year,
            }
            for other, edition in self.record.years.items()
            if f"{here}rmt-{other}.html" in present
        ]
        areas = [
            {
                "name": other.area_name or "Whole state",
                "page": root + area_folder(other.area_name) + page,
                "current": other.area_name == view.area_name,
            }
            for other in self.views
            if self.plan.areas and area_folder(other.area_name) + page in present
        ]
        originators = (name for test in self.tests(view, year) for name in test.originators)
        feeds = {root + feed_name(name): name for name in originators}
        every_link = [*files, ("Schedule for stations to follow", root + FOLLOWED)]
        every_link += [
            (f"{one['year']} schedule", str(one["page"])) for one in years if not one["current"]
        ]
        every_link += [(str(one["name"]), str(one["page"])) for one in areas if not one["current"]]
        return {
            "files": files,
            "years": years,
            "areas": areas,
            "area_name": view.area_name,
            "followed": root + FOLLOWED,
            "feeds": sorted((name, file) for file, name in feeds.items()),
            "downloads": every_link,  # for a template that has one list of links
        }
