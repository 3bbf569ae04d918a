"""subscribe, schedule, schedules and unschedule; and who is a manager."""

from sqlmodel import Session, select

from bot.commands.context import Context
from bot.language import commands
from bot.language.catalogue import catalogue_of
from bot.language.parser import Message
from bot.messages.voice import Voice
from bot.reply import Reply, Table
from jobs.schedules import all_schedules, latest_time
from storage.notes import Refusal
from storage.tables import Manager, Schedule
from storage.weekdays import parse_weekdays, write_weekdays

MOST = 60
_MONDAY_POSTS = {"schedules.briefing": 7 * 60, "schedules.order": 7 * 60 + 5}


def subscribe(command: commands.Subscribe, context: Context) -> Reply:
    say, business = context.say, context.business
    # In the shop's language, and for each shop unless one is named or the channel has one.
    words = {key: Voice(business.settings.language)(key) for key in _MONDAY_POSTS}
    shops = context.shops(command) if len(business.shops) > 1 else []
    with context.write() as session:
        for key, minute in _MONDAY_POSTS.items():
            texts = [f'"{shop.name}" {words[key]}' for shop in shops] or [words[key]]
            together = key == "schedules.briefing" and len(shops) > 1
            for text in [words[key]] if together else texts:
                _add(
                    session,
                    commands.AddSchedule(text=text, weekdays=(0,), minute=minute),
                    True,
                    context,
                )
    return _listed(say("schedules.subscribed"), context)


def schedule(command: commands.AddSchedule, context: Context) -> Reply:
    question = Message(command.text, catalogue_of(context.business)).parse().command
    if not isinstance(
        question,
        commands.Question
        | commands.Status
        | commands.ShowStock
        | commands.ShowSales
        | commands.ShowPreorders
        | commands.OpenForm
        | commands.Export,
    ):
        raise Refusal("schedules.not_a_question", text=command.text)
    if (
        isinstance(question, commands.Plan | commands.Order | commands.Policy)
        and context.business.shops
    ):
        context.shop(question)  # asks which now, when there is someone to answer
    one_day = isinstance(question, commands.Plan | commands.Forecast) and len(question.dates) == 1
    with context.write() as session:
        seldom = len(command.weekdays) == 1 or command.monthday is not None
        when = _when(_add(session, command, seldom and not one_day, context), context)
    return _listed(context.say("schedules.added", text=command.text, when=when), context)


def unschedule(command: commands.Unschedule, context: Context) -> Reply:
    with context.write() as session:
        stored = all_schedules(session)
        if unknown := set(command.numbers) - {schedule.id for schedule in stored}:
            raise Refusal("schedules.no_such", number=str(min(unknown)))
        gone = [
            s
            for s in stored
            if s.id in command.numbers
            or (not command.numbers and s.channel == context.origin.channel)
        ]
        for schedule in gone:
            session.delete(schedule)
    return _listed(context.say("schedules.removed", count=len(gone)), context)


def show_schedules(_command: commands.ShowSchedules, context: Context) -> Reply:
    reply = _listed(context.say("schedules.listed"), context)
    reply.headline = reply.headline if reply.rows else context.say("schedules.none")
    return reply


def _add(
    session: Session, command: commands.AddSchedule, keeps: bool, context: Context
) -> Schedule:
    business, origin = context.business, context.origin
    new = Schedule(
        text=command.text,
        weekdays=write_weekdays(command.weekdays),
        monthday=command.monthday,
        minute=command.minute,
        keeps=keeps,
        channel=origin.channel,
        owner=origin.author.who,
        done_for=business.today,
    )
    new.done_for, stored = latest_time(new, business.now).date(), all_schedules(session)
    same = ("text", "weekdays", "monthday", "minute", "channel")
    if any(all(getattr(old, name) == getattr(new, name) for name in same) for old in stored):
        return new
    if len(stored) >= MOST + len(business.shops):
        raise Refusal("schedules.too_many", most=MOST)
    session.add(new)
    return new


def _time(schedule: Schedule) -> str:
    return f"{schedule.minute // 60:02}:{schedule.minute % 60:02}"


def _when(schedule: Schedule, context: Context) -> str:
    days = [context.say.weekday(day) for day in parse_weekdays(schedule.weekdays)]
    kind = "monthly" if schedule.monthday else "daily" if len(days) == 7 else "weekly"
    return context.say(f"schedules.{kind}", days=days, day=schedule.monthday, time=_time(schedule))


def _listed(headline: str, context: Context) -> Reply:
    say = context.say
    with context.business.db.read() as session:
        stored = all_schedules(session)
    reply, lines = Reply("schedule", headline), []
    for one in stored:
        when = _when(one, context)
        reply.rows.append(
            {
                "number": one.id,
                "text": one.text,
                "weekdays": one.weekdays,
                "monthday": one.monthday,
                "time": _time(one),
                "channel": one.channel,
            }
        )
        lines.append(
            [
                str(one.id),
                one.text + say("schedules.elsewhere") * (one.channel != context.origin.channel),
                when,
            ]
        )
    if lines:
        reply.table = Table(
            ["#", say("records.what"), say("schedules.when")], lines[-MOST:], text_columns=3
        )
        reply.notes.append(say("schedules.zone", zone=context.business.settings.timezone))
    if stored and not any(one.channel for one in stored):
        reply.notes.append(say("schedules.no_channel"))
    return reply


def managers(command: commands.Managers, context: Context) -> Reply:
    if command.users and not context.origin.manager:
        raise Refusal("slack.managers_only")
    with context.write() as session:
        for user in command.users:
            stored = session.merge(Manager(user=user))
            session.flush()
            if command.remove:
                session.delete(stored)
        named = list(session.exec(select(Manager.user)))
    names = [context.origin.name_of(user) for user in named] or [context.say("common.none")]
    return Reply(
        "recorded" if command.users else "status", context.say("schedules.managers", names=names)
    )
