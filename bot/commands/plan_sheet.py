"""A plan's lines as a table, a prep list, a spreadsheet and charts."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from bot.charts.curve import Point, curve_chart
from bot.charts.days import MOST_PANELS, Panel, days_chart
from bot.charts.ranges import Range, range_chart
from bot.commands.context import Context, for_a_phone
from bot.commands.forecast import with_unit
from bot.commands.plan_limits import gauge_amount, gauge_name, gauge_unit
from bot.files import Spreadsheet
from bot.reply import Action, Reply, Table
from engine.services.plan import PlanResult
from engine.services.shop.plan_advice import WasteCurve
from engine.services.shop.plan_lines import PlanLine

_DAY_COLUMNS = 4  # that fit a phone
ByItem = dict[str, list[PlanLine]]


def plan_table(result: PlanResult, context: Context) -> Table:
    shown, days = _shown(_by_item(result)), sorted({line.day for line in result.lines})
    if len(days) > 1:
        return _by_day(shown, days, context)
    parts = _part_names(result)
    return _one_day(shown, result, parts if len(parts) <= _DAY_COLUMNS else [], context)


def lay_out(reply: Reply, result: PlanResult, title: str, context: Context) -> None:
    say, by_item = context.say, _by_item(result)
    shown, parts = _shown(by_item), _part_names(result)
    several_days = len({line.day for line in result.lines}) > 1
    reply.table = plan_table(result, context)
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
        reply.details.insert(0, say("common.top_rows", shown=len(shown), count=len(by_item)))
    if len(shown) < len(by_item) or several_days or len(parts) > _DAY_COLUMNS:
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


def _by_day(shown: ByItem, days: Sequence[dt.date], context: Context) -> Table:
    say, is_cut = context.say, len(days) > _DAY_COLUMNS
    columns = days[: _DAY_COLUMNS - 1] if is_cut else days
    header, rows = [say("common.item"), *map(say.short_day, columns)], []
    for name, lines in shown.items():
        makes = {line.day: line.make for line in lines}
        rows.append([name, *(say.number(makes.get(day, 0)) for day in columns)])
        if is_cut:
            rows[-1].append(say.number(sum(makes.values())))
    return Table([*header, say("plan.all_days", count=len(days))] if is_cut else header, rows)


def amounts_in_words(amounts: Mapping[int, float], context: Context) -> list[str]:
    items = ((context.business.items[item], amount) for item, amount in amounts.items())
    return [f"{item.name} {context.say.amount(amount, item.unit)}" for item, amount in items]


def prep_list(use: Mapping[int, float], first: dt.date, context: Context) -> Iterator[str]:
    say, used = context.say, {item: amount for item, amount in use.items() if amount}
    parts = amounts_in_words(used, context)
    for number, item in enumerate(used):
        if prep_days := context.business.prep_days.get(item):
            parts[number] += say("plan.from_day", day=first - dt.timedelta(days=prep_days))
    if parts:
        yield say("plan.prep", parts=say.listed(parts, 30))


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
