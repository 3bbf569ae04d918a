"""what if: the same question twice, with its inputs changed the second time."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from bot.charts.ranges import Range, range_chart
from bot.commands.context import Context, for_a_phone
from bot.commands.forecast import forecast, with_unit
from bot.commands.order import order
from bot.commands.plan import plan
from bot.commands.policy import policy
from bot.commands.what_if_steps import is_only_late, with_limits, with_quantities
from bot.commands.what_if_words import supposed_words
from bot.files import Spreadsheet
from bot.language.commands import Forecast, Order, Plan, Policy, WhatIf
from bot.reply import Reply, Table
from engine.services.shop.suppositions import with_costs

# The handler, the column of its rows to compare, and the totals to compare.
_QUESTIONS: dict[type, tuple[Callable[[Any, Context], Reply], str, tuple[str, ...]]] = {
    Forecast: (forecast, "mean", ("mean",)),
    Plan: (plan, "make", ("profit", "make", "leftover")),
    Order: (order, "quantity", ("lost_margin", "spend")),
    Policy: (policy, "", ("stock_days", "stockout_days")),
}
_MONEY = ("profit", "spend", "lost_margin")


def what_if(command: WhatIf, context: Context) -> Reply:
    say = context.say
    answer, column, compared = _QUESTIONS[type(command.before)]
    before = answer(command.before, replace(context, brief=True))
    if before.failed:
        return before
    changed = with_limits(command.after, before, context.business)
    supposed = list(supposed_words(command.before, changed, context))
    business = context.business
    if business.shops:
        business = with_costs(business, context.shops(changed)[0], changed.changes)
    changed = with_quantities(changed, before.rows, business, is_only_late(command))
    after = answer(changed, replace(context, business=business, supposing=True))
    if after.failed:
        return after
    lines = []
    for name in compared:
        old, new = before.totals.get(name, 0.0), after.totals.get(name, 0.0)
        if name not in _MONEY:
            lines.append(
                say(
                    "what_if.count",
                    name=say(f"what_if.total_{name}"),
                    old=old,
                    new=new,
                    change=new - old,
                )
            )
        elif before.totals.get("priced", True):
            lines.append(
                say(
                    "what_if.money",
                    name=say(f"what_if.total_{name}"),
                    old=old,
                    new=new,
                    change=new - old,
                )
            )
    lines = lines or [say("what_if.see_table")]
    days = sorted({row["date"] for row in before.rows if "date" in row}) or changed.dates
    title = say("what_if.title" if days else "what_if.undated", changes=supposed, days=days)
    reply = Reply("what_if", f"{title}: {lines[0]}", rows=after.rows)
    reply.headline += say("what_if.see_doubts") * bool(after.doubts)
    reply.totals = after.totals | {"before": before.totals}
    reply.details = [*["\n".join(lines[1:])] * (len(lines) > 1), *after.details]
    reply.notes = [*after.doubts, *after.notes, say("what_if.nothing_stored")]
    reply.notes += [say("what_if.same_order")] * is_only_late(command)
    if column:
        _compare(reply, before, column, title, context)
    else:
        reply.details.insert(0, after.headline)
        reply.table, reply.charts = after.table, after.charts
    return reply


def _compare(reply: Reply, before: Reply, column: str, title: str, context: Context) -> None:
    say = context.say
    sums: dict[str, list[float]] = defaultdict(lambda: [0.0, 0.0])
    for side, rows in enumerate((before.rows, reply.rows)):
        for row in rows:
            sums[row["item"]][side] += row[column]
    if not sums:
        return
    names = list(sums)
    shown = for_a_phone(names, [abs(new - old) + 1e-6 * old for old, new in sums.values()])
    units = {item.name: with_unit(item) for item in context.business.items.values()}
    header = [
        say(key) for key in ("common.item", "common.before", "what_if.after", "what_if.change")
    ]
    lines = [
        [units[name], *map(say.number, sums[name]), say.signed(sums[name][1] - sums[name][0])]
        for name in shown
    ]
    reply.table = Table(header, lines)
    if len(shown) < len(names):
        reply.details.append(say("common.top_rows", shown=len(shown), count=len(names)))
        cells = [[name, old, new, new - old] for name, (old, new) in sums.items()]
        reply.files.append(Spreadsheet("what-if.xlsx", title, header, cells))
    # Ranges do not add up, so they are drawn only where an item has one row.
    likely = {row["item"]: (row["q10"], row["q90"]) for row in reply.rows if "q10" in row}
    likely = likely if len(likely) == len(reply.rows) else {}
    ranges = [
        Range(name, sums[name][1], *likely.get(name, (0, 0)), before=sums[name][0])
        for name in shown
    ]
    reply.charts.append(range_chart(say, "what-if.png", title, ranges, say("what_if.after")))
