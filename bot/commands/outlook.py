"""outlook: whether new items will last, and how much of their own ingredients to buy."""

from dataclasses import asdict, astuple, fields
from typing import Any

from bot.charts.launch import chances_chart
from bot.commands.context import Context, for_a_phone
from bot.language.commands import Outlook
from bot.messages.voice import Voice
from bot.reply import PHONE_ROWS, Reply, Table
from engine.services.outlook import Fates, ItemOutlook, OutlookResult, SalesToCome, judge_new_items


def outlook(command: Outlook, context: Context) -> Reply:
    return outlook_reply(judge_new_items(context.business, command.items), context)


def outlook_reply(result: OutlookResult, context: Context) -> Reply:
    say = context.say
    notes = say.notes(result.notes)
    if not result.items:
        headline = notes.pop(0) if notes else say("outlook.none")
        return Reply("outlook", headline, notes=notes)
    shown = for_a_phone(result.items, [1 - one.fates.lasts for one in result.items])
    names = [say(f"outlook.column_{field.name}") for field in fields(Fates)]
    chances = {one.item.name: astuple(one.fates) for one in shown}
    lines = [[item, *map(say.percent, own)] for item, own in chances.items()]
    details = [_to_come(one, one.to_come, say) for one in result.items if one.to_come]
    return Reply(
        "outlook",
        outlook_headline(result, say),
        Table([say("common.item"), *names], lines),
        details=details[:PHONE_ROWS],
        notes=notes,
        charts=[chances_chart(say, say("outlook.title"), chances, names)],
        rows=[_row(one) for one in result.items],
    )


def outlook_headline(result: OutlookResult, say: Voice) -> str:
    """For a result that has items."""
    weakest = min(result.items, key=lambda one: one.fates.lasts)
    key = "outlook.one" if len(result.items) == 1 else "outlook.several"
    return say(key, count=len(result.items), item=weakest.item.name, lasts=weakest.fates.lasts)


def _row(one: ItemOutlook) -> dict[str, Any]:
    row = {"item": one.item.name, "day": one.day, **asdict(one.fates)}
    if to_come := one.to_come:
        row |= {
            "q10": to_come.low,
            "q50": to_come.middle,
            "q90": to_come.high,
            "safe_to_buy": {safe.ingredient.name: safe.amount for safe in to_come.safe_to_buy},
        }
    return row


def _to_come(one: ItemOutlook, to_come: SalesToCome, say: Voice) -> str:
    line = say(
        "outlook.to_come",
        item=one.item.name,
        day=one.day,
        until=to_come.until,
        middle=to_come.middle,
        likely=say.span(to_come.low, to_come.high),
    )
    parts = [
        f"{safe.ingredient.name} {say.amount(safe.amount, safe.ingredient.unit)}"
        for safe in to_come.safe_to_buy
    ]
    if parts:
        line += say("outlook.safe", parts=parts)
    return line
