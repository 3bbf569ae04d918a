"""forecast new, save, and groups."""

from dataclasses import asdict
from typing import Any

import numpy as np

from bot.charts.canvas import Chart
from bot.charts.launch import groups_chart, launch_chart
from bot.commands.context import Context
from bot.files import Spreadsheet
from bot.language.commands import Groups, NewItem, SaveLaunch
from bot.language.reading import MOST_OPTIONS
from bot.language.tokens import Option, Unclear
from bot.messages.voice import Voice
from bot.reply import Action, Reply, Table
from engine.services.launch import LaunchDay, LaunchResult, forecast_launch, save_new_item
from engine.services.launch_groups import group_past_launches, launch_categories
from engine.services.shop.new_items import LaunchRequest
from storage.notes import Note

_SHOWN_DAYS = (1, 2, 3, 4, 5, 6, 7, 14, 21, 28)
_SHOWN_RUNS = 3


def launch(command: NewItem, context: Context) -> Reply:
    say = context.say
    request = _request(command, context)
    result = forecast_launch(context.business, request)
    new = result.launch
    first_day = result.days[0]
    what = new.name or new.category or say("launch.unnamed")
    title = say("launch.title", what=what, day=new.start)
    headline = say(
        "launch.headline",
        title=title,
        total=_round(result.total),
        likely=say.span(_round(result.low), _round(result.high)),
        first=_round(first_day.q50),
    )
    reply = Reply(
        "launch",
        headline,
        _table(result, say),
        notes=say.notes(result.notes),
        charts=[_chart(result, title, say)],
        files=[_spreadsheet(result, title, say)],
        rows=[_row(day) for day in result.days],
        totals={
            "total": result.total,
            "q10": result.low,
            "q90": result.high,
            "per_store": result.per_store,
            "stores": result.stores,
            "similar": result.similar,
        },
    )
    if result.stores != 1:
        reply.details.append(
            say(
                "launch.by_store",
                stores=result.stores,
                total=result.per_store,
                first=first_day.per_store,
            )
        )
    reply.details += _only_at(request, context)
    reply.details.append(say("launch.similar", names=result.similar))
    if result.can_be_saved:
        message = say("launch.save_message", name=command.name)
        reply.actions.append(Action(say("launch.save"), message))
    return reply


def save_launch(command: SaveLaunch, context: Context) -> Reply:
    if not command.item.name:
        raise Unclear(Note("launch.needs_name"))
    request = _request(command.item, context)
    saved = save_new_item(context.business, context.edit, request)
    headline = context.say("launch.saved", name=saved.name, day=saved.start)
    notes = context.say.notes(saved.assumed)
    return Reply("recorded", headline, details=_only_at(request, context), notes=notes)


def _only_at(request: LaunchRequest, context: Context) -> list[str]:
    if len(request.shops) == len(context.business.shops):
        return []
    return [context.say("launch.only_at", shops=[shop.name for shop in request.shops])]


def groups(command: Groups, context: Context) -> Reply:
    say = context.say
    if command.category is None:
        _ask_for_a_category(context)
    result = group_past_launches(context.business, command.category, command.count, command.d)
    title = say("launch.groups_title", category=command.category or say("launch.all"))
    reply = Reply(
        "groups",
        say("launch.groups", title=title, count=len(result.groups), widest=result.widest),
        notes=say.notes(result.notes),
        charts=[groups_chart(say, title, [group.curves for group in result.groups])],
        totals={"widest": result.widest, "d": result.d},
    )
    lines = []
    for number, group in enumerate(result.groups, 1):
        reply.rows.append(
            {"group": number, "items": group.names, "coefficients": group.coefficients}
        )
        reply.details.append(f"{say('launch.group', number=number)}: {say.listed(group.names)}")
        averages = [say.number(group.first_day), say.number(group.last_day)]
        lines.append([str(number), str(len(group.names)), *averages])
    header = ["#", say("launch.launches"), say("launch.first_day"), say("launch.last_day")]
    reply.table = Table(header, lines)
    return reply


def _ask_for_a_category(context: Context) -> None:
    """If there is a choice."""
    categories = launch_categories(context.business)
    if len(categories) > 1:
        options = tuple(
            Option(name, Note("launch.ask_groups", category=name))
            for name in categories[:MOST_OPTIONS]
        )
        raise Unclear(Note("launch.which_category"), options)


def _request(command: NewItem, context: Context) -> LaunchRequest:
    pilots = [shop for shop in context.business.shops if shop.id in command.shops]
    return LaunchRequest(
        shops=pilots or context.shops(command),
        name=command.name,
        category=command.category,
        like=command.like,
        price=command.price,
        start=command.dates[0] if command.dates else None,
        stores=command.stores,
        model=command.model,
    )


def _round(value: float) -> float:
    return round(value) if value >= 2 else value


def _row(day: LaunchDay) -> dict[str, Any]:
    row = asdict(day)
    if not day.runs:
        del row["runs"]
    return row


def _table(result: LaunchResult, say: Voice) -> Table:
    """Delivery runs, where there are any, take the place of the range."""
    runs = list(result.days[0].runs)[:_SHOWN_RUNS]
    header = [say("common.date"), say("forecast.expected")]
    header += [say.run(run) for run in runs] or [say("common.likely_short")]
    lines = []
    for day in result.days:
        if day.day not in _SHOWN_DAYS:
            continue
        line = [say.short_day(day.date), say.number(_round(day.q50))]
        if runs:
            line += [say.number(_round(day.runs[run])) for run in runs]
        else:
            line.append(say.span(_round(day.q10), _round(day.q90)))
        lines.append(line)
    return Table(header, lines)


def _spreadsheet(result: LaunchResult, title: str, say: Voice) -> Spreadsheet:
    header = [
        say("launch.day"),
        say("common.date"),
        say("forecast.expected"),
        say("common.low"),
        say("common.high"),
        say("launch.per_store"),
        *result.days[0].runs,
    ]
    cells = [
        [day.day, day.date, day.q50, day.q10, day.q90, day.per_store, *day.runs.values()]
        for day in result.days
    ]
    return Spreadsheet("launch.xlsx", title, header, cells)


def _chart(result: LaunchResult, title: str, say: Voice) -> Chart:
    bands = np.array([[day.q10, day.q50, day.q90] for day in result.days]).T
    return launch_chart(say, title, bands, result.similar_sales, result.sold)
