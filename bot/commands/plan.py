"""plan: how much to make."""

from dataclasses import replace

import numpy as np

from bot.charts.ranges import Range, range_chart
from bot.commands.asking import Asking, for_a_phone
from bot.commands.forecast import with_unit
from bot.files import Spreadsheet
from bot.language.commands import Cap, Plan
from bot.reply import Reply, Table
from engine.business.expecting import expect
from engine.business.planning import kitchens, next_day_to_plan, unplanned
from engine.business.totals import nothing_to_forecast
from engine.production.problem import Limit, Measure
from engine.production.solve import most_profit
from storage.notes import Refusal
from storage.units import convert


def plan(command: Plan, asking: Asking) -> Reply:
    business, say = asking.business, asking.say
    if len(command.dates) > 1 or command.bounds or command.least_waste or command.min_profit:
        raise Refusal("plan.unsupported")
    shop = asking.shop(command)
    (day,) = command.dates or [next_day_to_plan(business, shop)]
    expected = expect(business, shop, [day], command.items, command.model)
    where = asking.where([shop])
    if not expected.days:
        headline = say("forecast.all_closed", days=[day], where=where)
        return Reply("plan", headline, notes=say.notes(expected.notes))
    if not expected.known.any():
        raise nothing_to_forecast(business, [expected], command.items)
    (kitchen,), money = kitchens(business, expected)
    needs = [business.recipes.needs(item.id) for item in kitchen.items]
    amounts = {n: [need.get(n, 0.0) for need in needs] for n in sorted(set().union(*needs))}
    limits = [_limit(cap, amounts, asking) for cap in command.caps]
    best = most_profit(replace(kitchen.problem, limits=limits))
    if best is None:
        raise Refusal("plan.no_fit")

    demand, out = best.problem.demand, best.outcomes
    low, high = demand.quantile(0.1), demand.quantile(0.9)
    columns = {"make": out.make, "mean": demand.mean, "sold": out.sold, "leftover": out.leftover}
    columns["sellout_chance"] = best.sellout_chance
    rows = [
        {"date": day, "item": item.name}
        | {name: float(values[n]) for name, values in columns.items()}
        for n, item in enumerate(kitchen.items)
    ]
    shown = for_a_phone(range(len(rows)), out.revenue.tolist())
    title = say("plan.title", days=[day], where=where)
    header = [say(k) for k in ("common.item", "plan.make", "common.likely_short", "plan.sellout")]
    names = [with_unit(item) for item in kitchen.items]
    cells = [
        [
            names[n],
            say.number(out.make[n]),
            say.span(np.round(low[n]), np.round(high[n])),
            say.percent(best.sellout_chance[n]),
        ]
        for n in range(len(rows))
    ]
    ranges = [Range(names[n], out.make[n], low[n], high[n]) for n in shown]
    parts = [say("plan.pieces", count=out.make.sum())]
    parts += [say("plan.revenue", revenue=best.revenue)] * money.priced
    return Reply(
        "plan",
        say("plan.headline", title=title, parts=parts),
        Table(header, [cells[n] for n in shown]),
        notes=say.notes([*money.notes, *expected.notes, *unplanned(business, expected)]),
        charts=[range_chart(say, "plan.png", title, ranges, say("plan.make"))],
        files=[Spreadsheet("plan.xlsx", title, header, cells)] * (len(shown) < len(rows)),
        rows=rows,
        totals={"revenue": best.revenue, "profit": best.profit, "gap": best.gap}
        | {
            key: {business.items[n].name: best.total(measure(a)) for n, a in amounts.items()}
            for key, measure in (("use", Measure.use), ("waste", Measure.waste))
        },
    )


def _limit(cap: Cap, amounts: dict[int, list[float]], asking: Asking) -> Limit:
    ingredient = cap.item if cap.item is not None or len(amounts) != 1 else next(iter(amounts))
    if cap.subject == "budget" or ingredient not in amounts:
        raise Refusal("plan.unsupported")
    item = asking.business.items[ingredient]
    measure = Measure.use if cap.subject == "use" else Measure.waste
    most = convert(cap.amount.value, cap.amount.unit, item.name, item.unit)
    return Limit(item.name, measure(amounts[ingredient]), most)
