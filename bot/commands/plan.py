"""plan: how much to make."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from bot.commands.accept import offer
from bot.commands.context import Context
from bot.commands.plan_advice import caveats, gauge_of, held_back, limit_lines, no_plan
from bot.commands.plan_limits import gauge_amount, gauge_name, waste_gauge, wishes_of
from bot.commands.plan_sheet import Row, add_curve, lay_out, prep_list
from bot.language.commands import Plan
from bot.reply import Action, Reply
from engine.production.runs import split
from engine.services.shop.central import as_one, share_out
from engine.services.shop.demand_forecast import expect
from engine.services.shop.expected import Expected
from engine.services.shop.ledger import Ledger, Stock
from engine.services.shop.planning import (
    Baking,
    Planner,
    next_day_to_plan,
    unplanned,
)
from engine.services.shop.suppositions import suppose
from engine.services.shop.totals import nothing_to_forecast
from storage.ledger import stock_entries
from storage.notes import Refusal
from storage.plan_inputs import WASTE_KINDS, run_sales
from storage.proposals import ProposedAmount
from storage.tables import Shop
from storage.units import is_measured

LONGEST = 42


def plan(command: Plan, context: Context) -> Reply:
    business, say, asked = context.business, context.say, tuple[int, ...]()
    if (
        command.items
        and business.recipes.ingredients - business.recipes.direct.keys() >= set(command.items)
        and not any(business.items[n].price for n in command.items)
    ):
        asked, command = command.items, replace(command, items=())  # "how much flour to prepare?"
    shops = context.shops(command) if command.central else [context.shop(command, or_all=True)]
    shops = business.shops if command.central and command.shop is None else shops
    shop, dates = shops[0], command.dates or (min(next_day_to_plan(business, s) for s in shops),)
    if len(dates) > LONGEST:
        raise Refusal("language.too_many_days", most=LONGEST)
    wishes, where, expected = (
        wishes_of(command, context),
        context.where(shops),
        _expected(command, shops, dates, context),
    )
    reply = Reply("plan", say("forecast.all_closed", days=dates, where=where))
    reply.notes, reply.doubts = say.notes(expected.notes), say.notes(expected.cannot_tell)
    reply.totals = {"revenue": 0.0, "profit": 0.0, "use": {}, "waste": {}, "gap": 0.0}
    if not expected.known.any():
        return reply
    planner = Planner(business, expected, wishes)
    bakings, priced = planner.bakings(), planner.money.priced
    plans = [baking.plan for baking in bakings if baking.plan]
    if len(plans) < len(bakings):
        return no_plan(bakings[-1], context)

    items = [item for baking in bakings for item in baking.items]
    reply.rows = list(_rows(bakings, planner, context))
    use, waste = (
        _ingredients(bakings, reply.rows, column, context) for column in ("make", "leftover")
    )
    reply.totals = {name: sum(getattr(p, name) for p in plans) for name in ("revenue", "profit")}
    for name, amounts in (("use", use), ("waste", waste)):
        reply.totals[name] = {business.items[n].name: amount for n, amount in amounts.items()}
    reply.totals |= {name: sum(row[name] for row in reply.rows) for name in ("make", "leftover")}
    reply.totals |= {"gap": max(p.gap for p in plans), "timed_out": any(p.timed_out for p in plans)}
    reply.totals |= {"priced": priced, "limits": _use_limits(bakings, context)}

    title = say("plan.title", days=dates, where=where)
    units = {item.unit if is_measured(item.unit) else "個" for item in items}
    parts = [say("plan.pieces", amount=say.amount(reply.totals["make"], min(units, key=str)))] * (
        len(units) == 1
    )
    parts += [say("plan.money", **reply.totals)] if priced else []
    reply.headline = say("plan.headline", title=title, parts=parts) if parts else title
    if needed := [business.items[n] for n in asked]:
        reply.details.append(say("plan.headline", title=title, parts=parts))
        parts = [f"{i.name} {say.amount(use.get(i.id, 0), i.unit)}" for i in needed]
        reply.headline = say("plan.headline", title=title, parts=parts)
    reply.details += [*_extras(reply.rows, context), *_starts(reply, command, dates, shop, context)]
    reply.details += [*prep_list(use, dates[0], context), *limit_lines(plans, context)]
    reply.details += (
        [] if expected.parts or context.brief else _shortages(use, shop, dates[-1], context)
    )
    if aim := wishes.least:
        least = sum(b.plan.total(b.goal.waste) for b in bakings if b.plan and b.goal.waste)
        reply.details.append(
            say(
                "plan.least",
                name=gauge_name(aim, context),
                amount=gauge_amount(aim, least, context),
            )
        )
    reply.details += held_back(bakings, wishes, priced, context) if not context.brief else []
    notes = [*planner.money.notes, *caveats(bakings, wishes)]
    reply.notes[:0] = say.notes([*notes, *([] if command.items else unplanned(business, expected))])
    lay_out(reply, items, title, context)
    wastes = [
        gauge for limit in plans[0].problem.limits if (gauge := gauge_of(limit)).kind in WASTE_KINDS
    ]
    if command.curve or wastes or wishes.least:
        gauge = wastes[0] if wastes else waste_gauge(command, business)
        add_curve(reply, bakings[0], gauge, command.curve, context)
    else:
        reply.actions.append(Action(say("plan.curve"), say("plan.ask_curve")))
    ids = {shop.name: shop.id for shop in shops}
    made = [
        ProposedAmount(ids[name], item.id, row["date"], amount)
        for item, row in zip(items, reply.rows, strict=True)
        for name, amount in row.get("shops", {shop.name: row["make"]}).items()
    ]
    offer(reply, made, dates[-1], context)
    return reply


def _expected(
    command: Plan, shops: Sequence[Shop], dates: Sequence[dt.date], context: Context
) -> Expected:
    business = context.business
    sheets = [
        expect(business, shop, dates, command.items, command.model, with_preorders=True)
        for shop in shops
    ]
    if any(sheet.days for sheet in sheets) and not any(sheet.known.any() for sheet in sheets):
        raise nothing_to_forecast(business, sheets, command.items)
    for sheet in sheets:
        suppose(business, sheet, command.changes)
    return sheets[0] if len(sheets) == 1 else as_one(sheets)


def _rows(bakings: Sequence[Baking], planner: Planner, context: Context) -> Iterator[Row]:
    business, expected, shop = context.business, planner.expected, planner.expected.shop
    last = max(business.opening(shop).traded, default=business.today)
    with business.db.read() as session:
        runs = run_sales(session, shop.id, last - dt.timedelta(days=55), last)
    for baking in bakings:
        assert baking.plan is not None
        problem, out, demand = baking.problem, baking.plan.outcomes, baking.problem.demand
        columns = {name: getattr(out, name) for name in ("make", "sold", "leftover", "revenue")}
        columns |= {name: problem.column(name) for name in ("preorder", "stock")}
        columns |= {"mean": demand.mean, "sellout_chance": baking.plan.sellout_chance}
        columns |= {"q10": demand.quantile(0.1), "q90": demand.quantile(0.9)}
        for n, (item, day) in enumerate(zip(baking.items, baking.days, strict=True)):
            row: Row = {"date": day, "shop": shop.name, "item": item.name}
            row |= {name: float(values[n]) for name, values in columns.items()}
            row["start"] = day - dt.timedelta(days=item.prep_days or 0)
            if not is_measured(item.unit) and problem.products[n].batch >= 1:
                row["q10"], row["q90"] = round(row["q10"]), round(row["q90"])
            if expected.parts:
                step = 1.0 if problem.products[n].batch % 1 == 0 else problem.products[n].batch
                row["shop"], row["shops"] = (
                    None,
                    share_out(
                        expected, item.id, day, row["make"], planner.ordered(item, day), step
                    ),
                )
            elif len(runs):
                shares = runs.loc[item.id] if item.id in runs.index else runs.sum()
                parts = split(row["make"], shares.to_numpy(), problem.products[n].batch)
                row["runs"] = dict(zip(runs.columns, parts.tolist(), strict=True))
            yield row


def _ingredients(
    bakings: Sequence[Baking], rows: Sequence[Row], column: str, context: Context
) -> dict[int, float]:
    totals: dict[int, float] = defaultdict(float)
    for item, row in zip((item for baking in bakings for item in baking.items), rows, strict=True):
        for ingredient, amount in context.business.recipes.needs(item.id).items():
            totals[ingredient] += amount * row[column]
    return dict(sorted(totals.items()))


def _use_limits(bakings: Sequence[Baking], context: Context) -> dict[str, float]:
    gauges = {gauge_of(limit): limit.most for limit in bakings[0].problem.limits}
    return {
        gauge_name(gauge, context): most for gauge, most in gauges.items() if gauge.kind == "use"
    }


def _shortages(use: dict[int, float], shop: Shop, last: dt.date, context: Context) -> Iterator[str]:
    business, say = context.business, context.say
    with business.db.read() as session:
        counted = use.keys() & stock_entries(session, shop.id, business.today).keys()
    ledger = Ledger(business, shop) if counted else None
    for item in (business.items[n] for n in sorted(counted)):
        stock = ledger.stock(item) if ledger else Stock()
        there = max(stock.closing, 0) + sum(o.amount for o in stock.on_order if o.arrives <= last)
        if there < use[item.id]:
            yield say("plan.short", item=item.name, there=say.amount(there, item.unit))


def _extras(rows: Sequence[Row], context: Context) -> Iterator[str]:
    say = context.say
    for column, counted in (
        ("preorder", rows),
        ("stock", [r for r in rows if r["date"] == rows[0]["date"]]),
    ):
        if parts := [f"{row['item']} {say.number(row[column])}" for row in counted if row[column]]:
            yield say(f"plan.with_{column}", parts=parts)


def _starts(
    reply: Reply, command: Plan, dates: Sequence[dt.date], shop: Shop, context: Context
) -> Iterator[str]:
    """Items with prep days, on the day that they are started: for these days, and on them."""
    business, say = context.business, context.say
    rows = [row for row in reply.rows if row["start"] != row["date"]]
    leads = {
        i.prep_days
        for i in business.items.values()
        if i.prep_days and i.id in (command.items or [i.id])
    }
    later = sorted({day + dt.timedelta(days=lead) for day in dates for lead in leads} - set(dates))
    if later and not context.brief:
        try:
            ahead = plan(
                Plan(
                    shop=None if command.central else shop.id,
                    dates=tuple(later),
                    items=command.items,
                    central=command.central,
                ),
                replace(context, brief=True),
            )
        except Refusal:  # no figures reach that far
            ahead = Reply("plan", "")
        rows += [row for row in ahead.rows if row["start"] in dates]
    reply.totals["starts"] = [
        {key: row[key] for key in ("start", "date", "item", "make")} for row in rows
    ]
    ids = {item.name: item.id for item in business.items.values()}
    for start in sorted({row["start"] for row in rows if row["make"]})[:8]:
        parts = [
            say("plan.started", **row) for row in rows if row["start"] == start and row["make"]
        ]
        if not business.opening(shop).is_open(start):
            parts.append(say("plan.but_closed"))
        line = say(
            "plan.start_on" if start >= business.today else "plan.start_passed",
            day=start,
            parts=parts,
        )
        use: dict[int, float] = defaultdict(float)
        for row in (row for row in rows if row["start"] == start):
            for part, amount in business.recipes.needs(ids[row["item"]]).items():
                use[part] += amount * row["make"]
        if use:
            amounts = ((business.items[part], amount) for part, amount in use.items())
            parts = [f"{part.name} {say.amount(amount, part.unit)}" for part, amount in amounts]
            line += " " + say("plan.start_prep", parts=parts)
        yield line
