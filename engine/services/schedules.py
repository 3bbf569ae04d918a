"""Messages that are asked by the clock. Times are the shop's wall clock."""

import calendar
import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

from sqlmodel import Session

from engine.services.shop.business import Business
from engine.services.shop.edits import Edit, editing
from storage.notes import Refusal
from storage.schedules import all_schedules
from storage.tables import Schedule
from storage.weekdays import parse_weekdays, write_weekdays

MOST_SCHEDULES = 60  # and one more for each shop
_MONDAY = (0,)
_BRIEFING_MINUTE = 7 * 60
_ORDER_MINUTE = 7 * 60 + 5


@dataclass(frozen=True)
class ScheduleRequest:
    text: str
    channel: str | None
    weekdays: Sequence[int]
    minute: int  # of the day
    monthday: int | None = None  # in place of the weekdays
    about_one_day: bool = False  # as "plan tomorrow" is, which a day later means something else


@dataclass(frozen=True)
class ScheduleChange:
    changed: list[Schedule]  # those asked for, or those removed
    stored: list[Schedule]  # all that there now are


def list_schedules(business: Business) -> list[Schedule]:
    with business.db.read() as session:
        return all_schedules(session)


def add_schedules(
    business: Business, edit: Edit, requests: Sequence[ScheduleRequest]
) -> ScheduleChange:
    """One that is there already is not added twice."""
    with editing(business, edit) as session:
        added = [_add(session, business, edit.author.who, request) for request in requests]
        return ScheduleChange(added, all_schedules(session))


def add_monday_posts(
    business: Business, edit: Edit, channel: str | None, briefing: str, orders: Sequence[str]
) -> ScheduleChange:
    """`briefing` and `orders` are the messages that ask for them."""
    requests = [ScheduleRequest(briefing, channel, _MONDAY, _BRIEFING_MINUTE)]
    requests += [ScheduleRequest(order, channel, _MONDAY, _ORDER_MINUTE) for order in orders]
    return add_schedules(business, edit, requests)


def remove_schedules(
    business: Business, edit: Edit, channel: str | None, numbers: Sequence[int]
) -> ScheduleChange:
    """Those with these numbers, or else all of the channel's."""
    with editing(business, edit) as session:
        stored = all_schedules(session)
        if unknown := set(numbers) - {schedule.id for schedule in stored}:
            raise Refusal("schedules.no_such", number=str(min(unknown)))
        if numbers:
            gone = [schedule for schedule in stored if schedule.id in numbers]
        else:
            gone = [schedule for schedule in stored if schedule.channel == channel]
        for schedule in gone:
            session.delete(schedule)
        return ScheduleChange(gone, all_schedules(session))


def latest_time(schedule: Schedule, now: dt.datetime) -> dt.datetime:
    """The last time that it was due. By the wall clock, a day has one 01:30 and one 02:30."""
    now = now.replace(tzinfo=None)
    weekdays = parse_weekdays(schedule.weekdays)
    time = dt.datetime.combine(now.date(), dt.time()) + dt.timedelta(minutes=schedule.minute)
    times = (time - dt.timedelta(days=back) for back in range(33))
    if wanted := schedule.monthday:
        times = (t for t in times if t.day == min(wanted, _days_in_month(t)))
    return next(time for time in times if time <= now and time.weekday() in weekdays)


def _days_in_month(day: dt.date) -> int:
    _, days = calendar.monthrange(day.year, day.month)
    return days


def _add(session: Session, business: Business, owner: str, request: ScheduleRequest) -> Schedule:
    seldom = len(request.weekdays) == 1 or request.monthday is not None
    new = Schedule(
        text=request.text,
        weekdays=write_weekdays(request.weekdays),
        monthday=request.monthday,
        minute=request.minute,
        keeps=seldom and not request.about_one_day,
        channel=request.channel,
        owner=owner,
        done_for=business.today,
    )
    new.done_for = latest_time(new, business.now).date()
    stored = all_schedules(session)
    same = ("text", "weekdays", "monthday", "minute", "channel")
    if any(all(getattr(old, name) == getattr(new, name) for name in same) for old in stored):
        return new
    if len(stored) >= MOST_SCHEDULES + len(business.shops):
        raise Refusal("schedules.too_many", most=MOST_SCHEDULES)
    session.add(new)
    return new
