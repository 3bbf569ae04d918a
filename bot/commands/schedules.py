"""subscribe, schedule, schedules and unschedule."""

from collections.abc import Sequence
from dataclasses import replace

from bot.commands.context import Context
from bot.language import commands
from bot.language.catalogue import catalogue_of
from bot.language.parser import Message
from bot.language.report_commands import ReportCommand, ShowToday
from bot.messages.voice import Voice
from bot.reply import Reply, Table
from engine.services.schedules import (
    MOST_SCHEDULES,
    ScheduleRequest,
    add_monday_posts,
    add_schedules,
    list_schedules,
    remove_schedules,
)
from engine.services.shops import shop_of_channel
from storage.notes import Refusal
from storage.tables import Schedule
from storage.weekdays import parse_weekdays

_CAN_BE_SCHEDULED = (
    commands.Question,
    commands.Status,
    commands.ShowStock,
    commands.ShowSales,
    commands.ShowPreorders,
    commands.OpenForm,
    commands.Export,
    ReportCommand,
)
_FOR_ONE_SHOP = (commands.Plan, commands.Order, commands.Policy, ShowToday)


def subscribe(command: commands.Subscribe, context: Context) -> Reply:
    """The posts are in the shop's language. Shops share a briefing, but each has its order."""
    there, name = _destination(command.channel, context)
    business = context.business
    voice = Voice(business.settings.language)
    briefing = voice("schedules.briefing")
    order = voice("schedules.order")
    orders = [order]
    if len(business.shops) > 1:
        shops = there.shops(command)
        orders = [f'"{shop.name}" {order}' for shop in shops]
        if len(shops) == 1:
            briefing = f'"{shops[0].name}" {briefing}'
    change = add_monday_posts(business, context.edit, there.origin.channel, briefing, orders)
    key = "schedules.subscribed_there" if name else "schedules.subscribed"
    reply = _listed(context.say(key, channel=name), change.stored, context, there, name)
    return reply if name else _warned_if_not_invited(reply, context)


def schedule(command: commands.AddSchedule, context: Context) -> Reply:
    question = Message(command.text, catalogue_of(context.business)).parse().command
    if not isinstance(question, _CAN_BE_SCHEDULED):
        raise Refusal("schedules.not_a_question", text=command.text)
    there, name = _destination(command.channel, context)
    if isinstance(question, _FOR_ONE_SHOP) and context.business.shops:
        there.shop(question)  # asks which now, when there is someone to answer
    one_day = isinstance(question, commands.Plan | commands.Forecast) and len(question.dates) == 1
    request = ScheduleRequest(
        text=command.text,
        channel=there.origin.channel,
        weekdays=command.weekdays,
        minute=command.minute,
        monthday=command.monthday,
        about_one_day=one_day or isinstance(question, ShowToday),
    )
    change = add_schedules(context.business, context.edit, [request])
    (added,) = change.changed
    key = "schedules.added_there" if name else "schedules.added"
    headline = context.say(key, text=command.text, when=_when(added, context.say), channel=name)
    reply = _listed(headline, change.stored, context, there, name)
    if isinstance(question, ShowToday):
        reply.headline += "\n" + context.say("today.posts_if_needed")
    return reply if name else _warned_if_not_invited(reply, context)


def unschedule(command: commands.Unschedule, context: Context) -> Reply:
    channel = command.channel or context.origin.channel
    change = remove_schedules(context.business, context.edit, channel, command.numbers)
    headline = context.say("schedules.removed", count=len(change.changed))
    return _listed(headline, change.stored, context)


def show_schedules(_command: commands.ShowSchedules, context: Context) -> Reply:
    stored = list_schedules(context.business)
    return _listed(context.say("schedules.listed" if stored else "schedules.none"), stored, context)


def _destination(channel: str | None, context: Context) -> tuple[Context, str | None]:
    """The context as it would be in the channel that was named, if any, and that one's name."""
    if channel is None:
        return context, None
    if context.origin.postable_channel is None:
        raise Refusal("schedules.only_in_slack")
    try:
        name = context.origin.postable_channel(channel)
    except Refusal as refusal:
        raise Refusal("schedules.channel_refused", cause=refusal.note) from None
    origin = replace(context.origin, channel=channel)
    shop = shop_of_channel(context.business, channel)
    return replace(context, origin=origin, channel_shop=shop), name


def _warned_if_not_invited(reply: Reply, context: Context) -> Reply:
    """A slash command can be typed in a channel that the bot is not in."""
    origin = context.origin
    try:
        if origin.postable_channel and origin.channel and origin.channel.startswith(("C", "G")):
            origin.postable_channel(origin.channel)
    except Refusal as refusal:
        if refusal.note.key == "slack.not_invited":
            reply.headline += "\n" + context.say.note(refusal.note)
    return reply


def _time(schedule: Schedule) -> str:
    return f"{schedule.minute // 60:02}:{schedule.minute % 60:02}"


def _when(schedule: Schedule, say: Voice) -> str:
    days = [say.weekday(day) for day in parse_weekdays(schedule.weekdays)]
    if schedule.monthday:
        key = "schedules.monthly"
    elif len(days) == 7:
        key = "schedules.daily"
    else:
        key = "schedules.weekly"
    return say(key, days=days, day=schedule.monthday, time=_time(schedule))


def _listed(
    headline: str,
    stored: Sequence[Schedule],
    context: Context,
    there: Context | None = None,
    name: str | None = None,
) -> Reply:
    """`there` and `name` are of a channel that the message named."""
    say = context.say
    reply = Reply("schedule", headline)
    if not stored:
        return reply
    lines = []
    for one in stored:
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
        what = one.text
        if there and name and one.channel == there.origin.channel:
            what += say("schedules.in_channel", channel=name)
        elif one.channel != context.origin.channel:
            what += say("schedules.elsewhere")
        lines.append([str(one.id), what, _when(one, say)])
    header = ["#", say("records.what"), say("schedules.when")]
    reply.table = Table(header, lines[-MOST_SCHEDULES:], text_columns=3)
    reply.notes.append(say("schedules.zone", zone=context.business.settings.timezone))
    if not any(one.channel for one in stored):
        reply.notes.append(say("schedules.no_channel"))
    return reply
