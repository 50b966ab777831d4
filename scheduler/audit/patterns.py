"""The rules that look across weeks."""

from collections.abc import Iterator
from datetime import date, datetime
from itertools import pairwise

from scheduler.audit.evidence import Evidence
from scheduler.audit.finding import AuditFinding
from scheduler.logbook.messages import messages_in
from scheduler.logbook.records import UNTIMED
from scheduler.messages.amber import cases_in, follow_ups
from scheduler.times import MINUTE, WEEKDAYS, Span, duration_text, time_of_day_text

# Runs that a fair draw from five days of eight hours gives less than once in several years.
_SAME_TIME_RUN, _SAME_TIME_MINUTES, _SAME_DAY_RUN = 4, 5, 5


def not_random(evidence: Evidence, span: Span) -> Iterator[AuditFinding]:
    """A habit is told once, however long it lasts."""
    site = evidence.site
    same_time = same_day = 1
    told = False
    for before, sent in pairwise(_first_test_of_each_week(evidence)):
        apart = abs((sent.hour - before.hour) * 60 + sent.minute - before.minute)
        same_time = same_time + 1 if apart <= _SAME_TIME_MINUTES else 1
        same_day = same_day + 1 if sent.weekday() == before.weekday() else 1
        if same_time < _SAME_TIME_RUN and same_day < _SAME_DAY_RUN:
            told = False
        elif not told and span.holds(sent):
            told = True
            habit = []
            if same_day >= min(_SAME_DAY_RUN, max(same_time, _SAME_TIME_RUN)):
                habit.append(f"on a {WEEKDAYS[sent.weekday()]}")
            if same_time >= _SAME_TIME_RUN:
                habit.append(f"at about {time_of_day_text(sent.time(), site.zone)}")
            message = (
                f"The last {max(same_time, same_day)} weekly tests were sent "
                f"{' '.join(habit)}. Vary the day and the time."
            )
            yield AuditFinding(
                "rwt-not-random", "warning", message, site.plan.rwt.cite, week=site.week_of(sent)
            )


def _first_test_of_each_week(evidence: Evidence) -> list[datetime]:
    """In local time."""
    site = evidence.site
    firsts: dict[date, datetime] = {}
    for event in evidence.log.credible:
        time_is_known = event.issued is not None or UNTIMED not in event.flags
        if event.event == "RWT" and event.action == "originated" and time_is_known:
            firsts.setdefault(site.week_of(event.at), event.at.astimezone(site.zone))
    return list(firsts.values())


def amber_follow_ups(evidence: Evidence, span: Span) -> Iterator[AuditFinding]:
    """Follow-ups are voluntary, so a gap is a warning."""
    site, rules, when = evidence.site, evidence.site.plan.amber, evidence.log.when
    for case in cases_in(evidence.notes_of("amber")):
        closed = case.ended or max([evidence.now, *case.made])
        times = [case.start, *(one for one in case.made if one <= closed), closed]
        for last, following in pairwise(times):
            due = next(follow_ups(rules, case.start, case.ended, last), None)
            if due and following >= due + MINUTE and span.holds(due):
                made = "None was logged."
                if following in case.made:
                    made = f"The next was logged on {when(following)}."
                message = f"An AMBER follow-up was due by {when(due)}. {made}"
                yield AuditFinding(
                    "amber-gap", "warning", message, rules.cite, week=site.week_of(due)
                )


def amber_repeats(evidence: Evidence, span: Span) -> Iterator[AuditFinding]:
    rules = evidence.site.plan.amber
    alerts = messages_in(event for event in evidence.log.credible_in(span) if event.event == "CAE")
    aired = [event for one in alerts for event in one.events if event.aired]
    # Two alerts from the originator, or one that this station aired twice.
    firsts = [one.first for one in alerts]
    repeats = {
        second.issued or second.at: (first, second)
        for events in (aired, firsts)
        for first, second in pairwise(events)
        if second.at - first.at < rules.repeat_minutes * MINUTE
    }
    for first, second in repeats.values():
        message = (
            f"A second CAE came on {evidence.log.when(second.at)}, "
            f"{duration_text(second.at - first.at)} "
            f"after the first. A repeat must wait {rules.repeat_minutes} minutes. "
            "It must also have new information."
        )
        yield AuditFinding(
            "amber-repeat", "warning", message, rules.cite, week=evidence.site.week_of(second.at)
        )


PERIOD_RULES = (not_random, amber_follow_ups, amber_repeats)
