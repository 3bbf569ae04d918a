"""A plan's rows as a table, a prep list, a spreadsheet and charts."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from bot.charts.curve import Point, curve_chart
from bot.charts.days import MOST_PANELS, Panel, days_chart
from bot.charts.ranges import Range, range_chart
from bot.commands.context import Context, for_a_phone
from bot.commands.forecast import with_unit
from bot.commands.plan_advice import gauge_of
from bot.commands.plan_limits import gauge_amount, gauge_name
from bot.files import Spreadsheet
from bot.reply import Action, Reply, Table
from engine.production.advice import profit_curve
from engine.services.shop.limits import Gauge, as_limit
from engine.services.shop.planning import Baking
from storage.plan_inputs import WASTE_KINDS
from storage.tables import Item

_DAY_COLUMNS = 4  # that fit a phone
Row = dict[str, Any]


def lay_out(reply: Reply, items: Sequence[Item], title: str, context: Context) -> None:
    """`items` are those of the reply's rows."""
    say = context.say
    by_item: dict[str, list[Row]] = defaultdict(list)
    for item, row in zip(items, reply.rows, strict=True):
        by_item[with_unit(item)].append(row)
    days = sorted({row["date"] for row in reply.rows})
    sizes = {name: sum(row["revenue"] for row in rows) for name, rows in by_item.items()}
    shown = for_a_phone(list(sizes), list(sizes.values()))
    runs = list(dict.fromkeys(run for row in reply.rows for run in _parts(row)))
    if len(days) > 1:
        reply.table = _by_day(
            {name: by_item[name] for name in shown}, days[:_DAY_COLUMNS], len(days), context
        )
        panels = [
            Panel(name, {}, {r["date"]: (r["q10"], r["make"], r["q90"]) for r in by_item[name]})
            for name in sorted(shown, key=lambda name: -sizes[name])[:MOST_PANELS]
        ]
        reply.charts.append(days_chart(say, "plan.png", title, panels, say("plan.make")))
    else:
        rows = {name: by_item[name][0] for name in shown}
        reply.table = _one_day(rows, runs * (len(runs) <= _DAY_COLUMNS), context)
        ranges = [Range(name, row["make"], row["q10"], row["q90"]) for name, row in rows.items()]
        reply.charts.append(range_chart(say, "plan.png", title, ranges, say("plan.make")))
    if len(shown) < len(by_item):
        reply.details.insert(0, say("common.top_rows", shown=len(shown), count=len(by_item)))
    if len(shown) < len(by_item) or len(days) > 1 or len(runs) > _DAY_COLUMNS:
        keys = {
            "start": "plan.start",
            "date": "plan.sold_on",
            "item": "common.item",
            "make": "plan.make",
        }
        keys |= {"q10": "common.low", "q90": "common.high", "sellout_chance": "plan.sellout"}
        cells = [
            [*(row[k] for k in keys), *(_parts(row).get(r) for r in runs)] for row in reply.rows
        ]
        reply.files.append(
            Spreadsheet("plan.xlsx", title, [*map(say, keys.values()), *runs], cells)
        )


def _parts(row: Row) -> dict[str, float]:
    """By delivery run, or for a central kitchen by shop."""
    return row.get("runs") or row.get("shops") or {}


def _one_day(rows: dict[str, Row], runs: Sequence[str], context: Context) -> Table:
    say = context.say
    header = [
        say("common.item"),
        say("plan.make"),
        *([say.run(run) for run in runs] or map(say, ("common.likely_short", "plan.sellout"))),
    ]
    lines = []
    for name, row in rows.items():
        rest = [say.number(_parts(row).get(run, 0)) for run in runs]
        rest = rest or [say.span(row["q10"], row["q90"]), say.percent(row["sellout_chance"])]
        lines.append([name, say.number(row["make"]), *rest])
    return Table(header, lines)


def _by_day(
    rows: dict[str, list[Row]], days: Sequence[dt.date], count: int, context: Context
) -> Table:
    say, lines = context.say, []
    days = days[: len(days) - (count > len(days))]
    for name, own in rows.items():
        makes = {row["date"]: row["make"] for row in own}
        values = [makes.get(day, 0) for day in days] + [sum(makes.values())] * (count > len(days))
        lines.append([name, *map(say.number, values)])
    total = [say("plan.all_days", count=count)] * (count > len(days))
    return Table([say("common.item"), *map(say.short_day, days), *total], lines)


def prep_list(use: dict[int, float], first: dt.date, context: Context) -> list[str]:
    say, parts = context.say, []
    for item, amount in (
        (context.business.items[n], amount) for n, amount in use.items() if amount
    ):
        parts.append(f"{item.name} {say.amount(amount, item.unit)}")
        if item.prep_days:
            parts[-1] += say("plan.from_day", day=first - dt.timedelta(days=item.prep_days))
    return [say("plan.prep", parts=say.listed(parts, 30))] * bool(parts)


def add_curve(
    reply: Reply, baking: Baking, gauge: Gauge, with_choices: bool, context: Context
) -> None:
    """Profit against waste, without the plan's own waste limit. It is solved when it is drawn."""
    say, plan = context.say, baking.plan
    assert plan is not None
    others = [limit for limit in baking.problem.limits if gauge_of(limit).kind not in WASTE_KINDS]
    waste = as_limit(context.business, baking.items, baking.problem, gauge, 0)
    scale = 100 if gauge.kind == "share" else 1

    @cache
    def points() -> list[Point]:
        plans = profit_curve(replace(baking.problem, limits=others), waste)
        return [Point(scale * each.level(waste), each.profit) for each in plans]

    unit = (
        context.business.items[gauge.item].unit
        if gauge.item
        else {"share": "%", "weight": "g"}.get(gauge.kind)
    )
    axes = gauge_name(gauge, context) + (f" ({unit})" if unit else ""), say("plan.profit")
    here = Point(scale * plan.level(waste), plan.profit, say("plan.this_plan"))
    reply.charts.append(curve_chart("waste.png", say("plan.curve"), axes, points, [here]))
    chosen = list(dict.fromkeys(points()[1::2])) if with_choices else []
    for point in chosen:
        most = gauge_amount(gauge, point.x / scale, context, at_least=True)
        item = context.business.items[gauge.item].name if gauge.item else ""
        unit = say("plan.waste_units").split()[1] if gauge.kind == "pieces" else ""
        reply.actions.append(
            Action(
                say("plan.point", most=most, profit=point.y),
                say("plan.pick_point", item=item, most=most + unit).strip(),
            )
        )
    if chosen:
        labels = (f"• {action.label}" for action in reply.actions[-len(chosen) :])
        reply.details.insert(0, "\n".join([say("plan.curve"), *labels]))
