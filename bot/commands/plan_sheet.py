"""A plan's lines as a table, a prep list, a spreadsheet and charts."""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping, Sequence

from bot.charts.curve import Point, curve_chart
from bot.charts.days import MOST_PANELS, Panel, days_chart
from bot.charts.ranges import Range, range_chart
from bot.commands.context import Context, for_a_phone
from bot.commands.forecast import with_unit
from bot.commands.plan_limits import gauge_amount, gauge_name, gauge_unit
from bot.files import Spreadsheet
from bot.phone import fits
from bot.reply import Action, Reply, Table
from engine.services.plan import PlanResult
from engine.services.shop.plan_advice import WasteCurve
from engine.services.shop.plan_lines import PlanLine

_MOST_DAY_COLUMNS = 4
_MOST_PREP = 30
ByItem = dict[str, list[PlanLine]]


def _table(result: PlanResult, context: Context) -> tuple[Table, list[str]]:
    """As much as fits a phone, and words on the columns that were left out."""
    shown, days = _shown(_by_item(result)), sorted({line.day for line in result.lines})
    say, parts = context.say, _part_names(result)
    split = [say("plan.by_run_in_sheet" if len(result.shops) == 1 else "plan.by_shop_in_sheet")]
    if len(days) == 1:
        table = _one_day(shown, result, parts, context)
        return (
            (_one_day(shown, result, [], context), split)
            if parts and not fits(table)
            else (table, [])
        )
    columns = len(days) if len(days) <= _MOST_DAY_COLUMNS else _MOST_DAY_COLUMNS - 1
    while not fits(table := _by_day(shown, days, columns, context)) and columns > 1:
        columns -= 1
    cut = [say("plan.days_in_sheet", shown=columns, count=len(days))] if columns < len(days) else []
    return table, cut + (split if parts else [])


def lay_out(reply: Reply, result: PlanResult, title: str, context: Context) -> None:
    say, by_item = context.say, _by_item(result)
    shown, parts = _shown(by_item), _part_names(result)
    several_days = len({line.day for line in result.lines}) > 1
    reply.table, left_out = _table(result, context)
    if several_days:
        panels = [
            Panel(name, {}, {line.day: (line.q10, line.make, line.q90) for line in shown[name]})
            for name in sorted(shown, key=lambda name: -_size(shown[name]))[:MOST_PANELS]
        ]
        reply.charts.append(days_chart(say, "plan.png", title, panels, say("plan.make")))
    else:
        ranges = [Range(name, line.make, line.q10, line.q90) for name, (line,) in shown.items()]
        reply.charts.append(range_chart(say, "plan.png", title, ranges, say("plan.make")))
    if len(shown) < len(by_item):
        left_out.insert(0, say("common.top_rows", shown=len(shown), count=len(by_item)))
    reply.details[:0] = left_out
    if left_out or several_days:
        keys = (
            "plan.start",
            "plan.sold_on",
            "common.item",
            "plan.make",
            "common.low",
            "common.high",
        )
        cells = [
            [
                line.start,
                line.day,
                line.item.name,
                line.make,
                line.q10,
                line.q90,
                line.sellout_chance,
            ]
            + [_parts(line, result).get(name) for name in parts]
            for line in result.lines
        ]
        header = [*map(say, keys), say("plan.sellout"), *parts]
        reply.files.append(Spreadsheet("plan.xlsx", title, header, cells))


def _by_item(result: PlanResult) -> ByItem:
    by_item: ByItem = defaultdict(list)
    for line in result.lines:
        by_item[with_unit(line.item)].append(line)
    return by_item


def _size(lines: Sequence[PlanLine]) -> float:
    return sum(line.revenue for line in lines)


def _shown(by_item: ByItem) -> ByItem:
    names = for_a_phone(list(by_item), [_size(lines) for lines in by_item.values()])
    return {name: by_item[name] for name in names}


def _parts(line: PlanLine, result: PlanResult) -> Mapping[str, float]:
    """By delivery run, or for a central kitchen by shop."""
    if len(result.shops) == 1:
        return line.by_run
    return {shop.name: line.by_shop[shop.id] for shop in result.shops if shop.id in line.by_shop}


def _part_names(result: PlanResult) -> list[str]:
    return list(dict.fromkeys(name for line in result.lines for name in _parts(line, result)))


def _one_day(shown: ByItem, result: PlanResult, parts: Sequence[str], context: Context) -> Table:
    say, rows = context.say, []
    for name, (line,) in shown.items():
        rest = [say.number(_parts(line, result).get(part, 0)) for part in parts]
        rest = rest or [say.span(line.q10, line.q90), say.percent(line.sellout_chance)]
        rows.append([name, say.number(line.make), *rest])
    header = [say.run(part) for part in parts] or [say("common.likely_short"), say("plan.sellout")]
    return Table([say("common.item"), say("plan.make"), *header], rows)


def _by_day(shown: ByItem, days: Sequence[dt.date], count: int, context: Context) -> Table:
    """The first `count` days, and if there are more, the total of all."""
    say, columns, is_cut = context.say, days[:count], count < len(days)
    heading = say.short_weekday if (days[-1] - days[0]).days < 7 else say.short_day
    header, rows = [say("common.item"), *map(heading, columns)], []
    for name, lines in shown.items():
        makes = {line.day: line.make for line in lines}
        rows.append([name, *(say.number(makes.get(day, 0)) for day in columns)])
        if is_cut:
            rows[-1].append(say.number(sum(makes.values())))
    return Table([*header, say("plan.all_days", count=len(days))] if is_cut else header, rows)


def amounts_in_words(amounts: Mapping[int, float], context: Context) -> list[str]:
    items = ((context.business.items[item], amount) for item, amount in amounts.items())
    return [f"{item.name} {context.say.amount(amount, item.unit)}" for item, amount in items]


def add_prep_list(reply: Reply, result: PlanResult, context: Context) -> None:
    say, business = context.say, context.business
    used = {item: amount for item, amount in result.to_prepare.items() if amount}
    lines = [f"• {words}" for words in amounts_in_words(used, context)]
    starts = [result.part_starts.get(item, result.dates[0]) for item in used]
    for number, start in enumerate(starts):
        if start != result.dates[0]:
            lines[number] += say("plan.from_day", day=start)
    if len(lines) > _MOST_PREP:
        lines[_MOST_PREP:] = [say("plan.more_prep", count=len(lines) - _MOST_PREP)]
        keys = ("common.item", "order.total", "order.unit", "plan.start")
        cells = [
            [business.items[item].name, amount, business.items[item].unit, start]
            for (item, amount), start in zip(used.items(), starts, strict=True)
        ]
        reply.files.append(Spreadsheet("prep.xlsx", say("plan.prep"), list(map(say, keys)), cells))
    if lines:
        reply.lists.append("\n".join([say("plan.prep"), *lines]))
    if result.from_stock:
        reply.lists.append(say("plan.from_stock", items=[item.name for item in result.from_stock]))


def add_curve(reply: Reply, curve: WasteCurve, with_choices: bool, context: Context) -> None:
    say, gauge = context.say, curve.gauge
    scale, unit = 100 if gauge.kind == "share" else 1, gauge_unit(gauge, context)
    reply.charts.append(
        curve_chart(
            "waste.png",
            say("plan.curve"),
            (gauge_name(gauge, context) + (f" ({unit})" if unit else ""), say("plan.profit")),
            lambda: [Point(scale * point.waste, point.profit) for point in curve.points],
            [Point(scale * curve.here.waste, curve.here.profit, say("plan.this_plan"))],
        )
    )
    if not with_choices:
        return
    item = context.business.items[gauge.item].name if gauge.item else ""
    pieces = say("plan.waste_units").split()[1] if gauge.kind == "pieces" else ""
    choices = []
    for point in dict.fromkeys(curve.points[1::2]):
        most = gauge_amount(gauge, point.waste, context, at_least=True)
        message = say("plan.pick_point", item=item, most=most + pieces).strip()
        choices.append(Action(say("plan.point", most=most, profit=point.profit), message))
    if choices:
        reply.actions += choices
        reply.details.insert(0, "\n".join([say("plan.curve"), *(f"• {c.label}" for c in choices)]))
