"""Which scheduled posts are due. Times are the shop's wall clock."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass

from sqlmodel import Session

from engine.services.schedules import latest_time
from storage.schedules import all_schedules
from storage.tables import Schedule

_LATE_WEEKLY = dt.timedelta(days=3)


@dataclass(frozen=True)
class Post:
    key: str
    text: str
    channel: str
    owner: str
    useful_for: dt.timedelta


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
        if schedule.keeps:
            ends = time + _LATE_WEEKLY
        else:
            midnight = dt.datetime.combine(time.date() + dt.timedelta(days=1), dt.time())
            ends = max(midnight, time + dt.timedelta(minutes=10))
        left = ends - now.replace(tzinfo=None)
        channel = schedule.channel or usual
        if channel and left > dt.timedelta():
            yield Post(
                f"schedule:{schedule.id}:{time}", schedule.text, channel, schedule.owner, left
            )
