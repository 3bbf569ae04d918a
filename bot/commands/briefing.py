"""Replies made of other replies: the Monday post, and the Home tab."""

import datetime as dt
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from bot.commands.accuracy import accuracy
from bot.commands.context import Context
from bot.commands.forecast import forecast
from bot.commands.outlook import outlook
from bot.commands.plan import plan
from bot.commands.status import next_steps
from bot.commands.stock import show_stock
from bot.language.commands import Accuracy, Briefing, Command, Forecast, Outlook, Plan, ShowStock
from bot.reply import Action, Reply
from engine.days import each_day
from jobs.schedules import all_schedules
from storage.notes import Refusal

_WATCHED = 5


def briefing(command: Briefing, context: Context) -> Reply:
    """The week ahead, how last week went, and the new items to watch."""
    say, today = context.say, context.business.today
    reply = forecast(Forecast(shop=command.shop), context)
    last_week = tuple(each_day(today - dt.timedelta(days=7), today - dt.timedelta(days=1)))
    if looked := _if_possible(accuracy, Accuracy(shop=command.shop, dates=last_week), context):
        totals = looked.totals
        waste = say(
            "accuracy.waste",
            **totals,
            share=totals["leftover"] / (totals["sold"] + totals["leftover"] or 1),
        )
        reply.details.append(
            f"{looked.headline}\n{waste if totals['leftover'] >= 0 else say('accuracy.no_waste')}"
        )
        reply.charts += looked.charts
        reply.totals["last_week"] = totals
    else:
        reply.details.append(say("accuracy.no_last_week"))
    if (new := _if_possible(outlook, Outlook(), context)) and new.rows:
        rows = sorted(new.rows, key=lambda row: row["lasts"])[:_WATCHED]
        reply.details.append(
            "\n".join([say("outlook.watch"), *(say("outlook.watched", **row) for row in rows)])
        )
    reply.actions.append(Action(say("status.plan_today"), say("status.plan_today")))
    return reply


def home(context: Context) -> list[Reply]:
    """Today's plan and what needs attention; for a new shop, the next step."""
    business, say = context.business, context.say
    steps = say.notes(next_steps(context, business.shops))
    with business.db.read() as session:
        steps += [say("status.subscribe")] * (not all_schedules(session))
    upload = Action(say("forms.upload"), say("forms.upload_message"), opens_form=True)
    if not business.shops or not business.items:
        return [Reply("status", say("status.welcome"), details=steps[:1], actions=[upload])]
    replies = []
    for shop in business.shops[:4]:
        if today := _if_possible(plan, Plan(shop=shop.id, dates=(business.today,)), context):
            replies.append(Reply("plan", today.headline, today.table))
        if (stock := _if_possible(show_stock, ShowStock(shop=shop.id), context)) and stock.rows:
            steps += stock.doubts
    actions = [
        Action(say("forms.closing"), say("forms.closing_message"), opens_form=True, main=True),
        upload,
    ]
    actions += [Action(say(key), say(key)) for key in ("language.plan", "schedules.order")]
    attention = Reply(
        "status",
        say("status.attention" if steps else "status.all_well"),
        details=steps[:8],
        actions=actions,
    )
    return [*replies, attention]


def _if_possible(
    handler: Callable[[Any, Context], Reply], command: Command, context: Context
) -> Reply | None:
    try:
        return handler(command, replace(context, brief=True))
    except Refusal:
        return None
