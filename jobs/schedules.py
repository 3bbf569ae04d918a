"""Which scheduled posts are due. Times are the shop's wall clock."""

import calendar
import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass

from sqlmodel import Session, col, select

from storage.tables import Schedule
from storage.weekdays import parse_weekdays

_LATE_WEEKLY = dt.timedelta(days=3)


@dataclass(frozen=True)
class Post:
    key: str
    text: str
    channel: str
    owner: str
    useful_for: dt.timedelta


def all_schedules(session: Session) -> list[Schedule]:
    return list(session.exec(select(Schedule).order_by(col(Schedule.id))))


def latest_time(schedule: Schedule, now: dt.datetime) -> dt.datetime:
    """The last time that it was due. By the wall clock, a day has one 01:30 and one 02:30."""
    now, weekdays = now.replace(tzinfo=None), parse_weekdays(schedule.weekdays)
    time = dt.datetime.combine(now.date(), dt.time()) + dt.timedelta(minutes=schedule.minute)
    times = (time - dt.timedelta(days=back) for back in range(33))
    if wanted := schedule.monthday:
        times = (t for t in times if t.day == min(wanted, calendar.monthrange(t.year, t.month)[1]))
    return next(time for time in times if time <= now and time.weekday() in weekdays)


def is_due(schedule: Schedule, now: dt.datetime) -> bool:
    return latest_time(schedule, now).date() > schedule.done_for


def take_due(session: Session, now: dt.datetime) -> Iterator[Post]:
    """Marks each as done, so the caller must queue it in the same transaction.

    Of missed posts only the latest counts, and only while it is useful: for three days if it is
    about a week or more, and else on its own day, since "tomorrow" then means something else.
    """
    schedules = all_schedules(session)
    usual = next((schedule.channel for schedule in schedules if schedule.channel), None)
    for schedule in (schedule for schedule in schedules if is_due(schedule, now)):
        time = latest_time(schedule, now)
        schedule.done_for = time.date()
        midnight = dt.datetime.combine(time.date() + dt.timedelta(days=1), dt.time())
        ends = (
            time + _LATE_WEEKLY
            if schedule.keeps
            else max(midnight, time + dt.timedelta(minutes=10))
        )
        left, channel = ends - now.replace(tzinfo=None), schedule.channel or usual
        if channel and left > dt.timedelta():
            yield Post(
                f"schedule:{schedule.id}:{time}", schedule.text, channel, schedule.owner, left
            )
