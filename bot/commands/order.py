"""order: what to buy."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from bot.commands.accept import offer
from bot.commands.context import Context
from bot.commands.order_sheet import lay_out, stock_notes
from bot.commands.quantities import in_own_unit, terms_of
from bot.language.commands import USUAL, Bound, Order, SetBudget
from bot.reply import Reply
from engine.launch.survival import fate
from engine.ordering import orders
from engine.ordering.orders import OrderProblem, best_order, split_budget
from engine.services.shop.buying import Line, as_problem, order_lines
from engine.services.shop.past_launches import launches_of
from engine.services.shop.stored_forecasts import shop_forecast
from engine.services.shop.supplies import Usage, bought_items
from storage import proposals
from storage.notes import Note, Refusal
from storage.settings import get_setting, save_setting
from storage.tables import Shop


def budget_key(shop: Shop) -> str:
    return f"budget:{shop.id}"


def order(command: Order, context: Context) -> Reply:
    business, say, shop = context.business, context.say, context.shop(command)
    if command.dates and command.dates[0] < business.today:
        raise Refusal("forecast.past", day=command.dates[0], today=business.today)
    items, unclear = bought_items(business)
    if command.items:
        parts = {n for item in command.items for n in (item, *business.recipes.needs(item))}
        items, unclear = [item for item in (*items, *unclear) if item.id in parts], []
    if command.supplier:
        items, unclear = [item for item in items if item.supplier == command.supplier], []
    lines, usage = order_lines(
        business,
        shop,
        items,
        command.dates,
        terms_of(command.supposed, items),
        command.changes,
        command.model,
    )
    if not lines:
        raise Refusal(
            "order.nothing_bought" if not items else "order.no_demand",
            items=[item.name for item in items],
        )
    selling = shop_forecast(business, shop)
    resting = set(selling["item_ids"][selling["resting"]]) if selling else set()
    unclear = [item for item in unclear if item.id not in resting]
    bounds = defaultdict(list)
    for bound in command.bounds:
        bounds[bound.item].append(bound)
    lines = [reduce(_as_wished, bounds[line.item.id], line) for line in lines]
    budget, notes = _budget(command, shop, lines, usage, context)
    problem = as_problem(lines, budget)
    best = best_order(problem)
    if best is None:
        fixed = {bound.item for bound in command.bounds}
        least = sum(np.ceil(g.least / g.pack) * g.pack * g.cost for g in problem.goods)
        goods = [
            g if line.item.id in fixed else replace(g, least=0)
            for line, g in zip(lines, problem.goods, strict=True)
        ]
        best = best_order(problem := replace(problem, goods=goods))
        if best is None:
            raise Refusal("order.over_budget", budget=budget, least=least)
        notes.append(Note("order.minimums_dropped", least=least))

    reply = Reply("order", "", doubts=say.notes(usage.expected.cannot_tell))
    lost = best.lost_margin + [line.unavoidable * line.good.margin for line in lines]
    reply.rows = [
        {
            "item": line.item.name,
            "quantity": quantity,
            "packs": round(quantity / line.good.pack, 6),
            "cost": spend,
        }
        | {
            "arrives": line.timing.arrives,
            "order_on": line.timing.placed,
            "until": line.timing.last,
        }
        | {"supplier": line.item.supplier, "stock": max(line.stock.closing, 0), "lost_margin": loss}
        for line, quantity, spend, loss in zip(
            lines, best.quantity.tolist(), best.spend.tolist(), lost.tolist(), strict=True
        )
    ]
    reply.totals = {
        "spend": best.spend.sum(),
        "lost_margin": lost.sum(),
        "budget": budget,
        "gap": best.gap,
    }
    reply.totals["priced"] = priced = any(line.costed for line in lines)
    title = say(
        "order.title_for" if command.dates else "order.title",
        days=command.dates,
        where=context.where([shop]),
    )
    count = int((best.quantity > 0).sum())
    key = (
        "order.none"
        if not count
        else "order.unpriced"
        if not priced
        else "order.headline"
        if budget is None
        else "order.budgeted"
    )
    reply.headline = say(key, title=title, count=count, **reply.totals)
    lay_out(reply, lines, title, context)
    if priced:
        reply.details.append(say("order.lost", **reply.totals))
    if budget is not None and not context.brief:
        reply.details += _budget_effects(problem, best, lines, context)
    if command.compare and budget is not None:
        reply.details.append(_simple_splits(problem, lines, reply, context))
    notes += (
        [Note("order.not_bought", items=[i.name for i in unclear], item=unclear[0].name)]
        if unclear
        else []
    )
    notes += [Note("order.near_best", gap=f"{max(best.gap, 1e-5):.3%}")] if best.gap else []
    reply.notes = say.notes(
        [
            *notes,
            *_for_new_items(lines, best, usage, context),
            *stock_notes(lines, business.today),
            *(usage.notes if priced else usage.expected.notes),
        ]
    )
    bought = [
        (line, row["quantity"])
        for line, row in zip(lines, reply.rows, strict=True)
        if row["quantity"]
    ]
    last_day = min(
        (line.timing.placed for line, _ in bought), default=business.today
    ) + dt.timedelta(days=1)
    offer(
        reply,
        [
            proposals.ProposedAmount(shop.id, line.item.id, line.timing.arrives, amount)
            for line, amount in bought
        ],
        last_day,
        context,
    )
    return reply


def _as_wished(line: Line, bound: Bound) -> Line:
    amount, good = in_own_unit(bound.amount, line.item), line.good
    if bound.side == "least":
        good = replace(good, least=amount)
    elif bound.side == "most":
        good = replace(good, most=amount)
    else:
        packed = abs(amount / good.pack - round(amount / good.pack)) < 1e-9
        pack = good.pack if packed else amount
        good = replace(good, least=amount, most=amount, min_order=0, pack=pack)
    return replace(line, good=good, ruled=None)


def _for_new_items(
    lines: Sequence[Line], best: orders.PricedOrder, usage: Usage, context: Context
) -> Iterator[Note]:
    """An order takes a new item to stay, which for an ingredient of its own is a risk."""
    for line, quantity in zip(lines, best.quantity, strict=True):
        users = [usage.expected.items[use[0]] for use in usage.uses[line.item.id]]
        if quantity and len(users) == 1 and users[0].id != line.item.id and not context.brief:
            launch = launches_of(context.business).by_item.get(users[0].id)
            if launch and fate(launch) is None:
                yield Note("order.for_a_new_item", ingredient=line.item.name, item=users[0].name)


def _budget(
    command: Order, shop: Shop, lines: Sequence[Line], usage: Usage, context: Context
) -> tuple[float | None, list[Note]]:
    budget, notes = command.budget, []
    if budget is None and not (command.items or command.supplier):
        with context.business.db.read() as session:
            if stored := get_setting(session, budget_key(shop)):
                budget, notes = (
                    stored if stored == USUAL else float(stored),
                    [Note("order.standing_budget")],
                )
    if budget == np.inf or (budget is None and not command.compare):
        return None, []
    if uncosted := [line.item.name for line in lines if not line.costed]:
        if len(uncosted) == len(lines):
            return None, [Note("order.needs_costs", item=uncosted[0])]
        notes.append(Note("order.outside_budget", items=uncosted))
    if budget is None or isinstance(budget, str):
        uses = [usage.ledger.usual_use(line.item) or line.daily_use for line in lines]
        budget = 7 * sum(use * line.good.cost for use, line in zip(uses, lines, strict=True))
        notes.append(Note("order.usual_budget", budget=budget))
    return budget, notes


def _budget_effects(
    problem: OrderProblem, best: orders.PricedOrder, lines: Sequence[Line], context: Context
) -> Iterator[str]:
    say, free = context.say, best_order(as_problem(lines, None))
    assert free is not None and problem.budget is not None
    if free.spend.sum() <= problem.budget:
        yield say("order.budget_ample", spend=free.spend.sum())
        return
    fewer = free.quantity - best.quantity
    cuts = np.argsort(best.spend - free.spend, kind="stable")[: (fewer > 0).sum()]
    parts = [f"{lines[n].item.name} {say.amount(fewer[n], lines[n].item.unit)}" for n in cuts]
    lost = free.lost_margin.sum() + sum(line.unavoidable * line.good.margin for line in lines)
    yield say("order.left_out", parts=parts, spend=free.spend.sum(), lost=lost)
    step = float(f"{max(problem.budget, free.spend.sum() / 2) / 10:.0e}")
    if more := best_order(replace(problem, budget=problem.budget + step)):
        yield say(
            "order.more_money", step=step, saved=best.lost_margin.sum() - more.lost_margin.sum()
        )


def _simple_splits(
    problem: OrderProblem, lines: Sequence[Line], reply: Reply, context: Context
) -> str:
    sales = np.array([line.daily_use * (line.good.cost + line.good.margin) for line in lines])
    shares = {"rank": np.argsort(np.argsort(sales)) + 1.0, "equal": np.ones(len(lines))}
    unavoidable = sum(line.unavoidable * line.good.margin for line in lines)
    reply.totals["splits"] = splits = {}
    for name, share in shares.items():
        split = split_budget(problem, share)
        splits[name] = {
            "spend": split.spend.sum(),
            "lost_margin": split.lost_margin.sum() + unavoidable,
        }
    said = [context.say(f"order.split_{name}", **totals) for name, totals in splits.items()]
    if min(split["lost_margin"] for split in splits.values()) < reply.totals["lost_margin"] - 0.5:
        said.append(context.say("order.split_ignores"))
    return "\n".join(said)


def set_budget(command: SetBudget, context: Context) -> Reply:
    shops, budget = (
        context.shops_to_change(command),
        None if command.budget == np.inf else command.budget,
    )
    with context.write() as session:
        for shop in shops:
            save_setting(session, budget_key(shop), "" if budget is None else str(budget))
    key = (
        "order.budget_cleared"
        if budget is None
        else "order.budget_usual"
        if budget == USUAL
        else "order.budget_set"
    )
    return Reply("recorded", context.say(key, budget=budget, where=context.where(shops)))
