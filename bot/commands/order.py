"""order: what to buy; its standing budget; and whether goods are bought at all."""

import math
from collections.abc import Iterator
from typing import Any

from bot.commands.accept import offer
from bot.commands.context import Context
from bot.commands.order_sheet import lay_out, warnings
from bot.language.commands import Order, SetBudget, SetMadeHere
from bot.reply import Action, Reply
from engine.services import order as service
from engine.services.items import set_made_here
from engine.services.order import BudgetEffect, OrderRequest, OrderResult, Purchase
from engine.services.shop.wishes import USUAL


def order(command: Order, context: Context) -> Reply:
    request = order_request(command, context, may_accept=context.may_accept)
    return order_reply(service.order(context.business, request), context)


def order_request(command: Order, context: Context, may_accept: bool = False) -> OrderRequest:
    business = context.business
    if command.central and business.shops:
        shop = None
    elif business.kitchen and context.wanted_shop(command) is None:
        shop = business.kitchen
    else:
        shop = context.shop(command)
    return OrderRequest(
        shop=shop,
        dates=command.dates,
        items=command.items,
        supplier=command.supplier,
        budget=command.budget,
        bounds=command.bounds,
        compare=command.compare,
        supposed=command.supposed,
        suppositions=command.changes,
        model=command.model,
        may_accept=may_accept,
    )


def order_reply(result: OrderResult, context: Context) -> Reply:
    say = context.say
    key = "order.title_for" if result.dates else "order.title"
    title = say(key, days=result.dates, where=context.where([result.shop]))
    reply = Reply(
        "order",
        _headline(result, title, context),
        rows=[_row(purchase) for purchase in result.purchases],
        totals=_totals(result),
        notes=say.notes(result.notes),
        doubts=say.notes(result.doubts),
    )
    if names := [item.name for item in result.taken_as_bought]:
        reply.details.append(say("order.taken_as_bought", items=names, item=names[0]))
        reply.actions += [
            Action(say("order.made_here"), say("order.made_here_message")),
            Action(say("order.bought_in"), say("order.bought_in_message")),
        ]
    reply.details += warnings(result, context)
    lay_out(reply, result, title, context)
    if result.priced and round(result.total.lost_margin, 2):
        reply.details.append(say("order.lost", lost_margin=result.total.lost_margin))
    if result.effect:
        reply.details += _budget_effect(result.effect, context)
    if result.splits:
        reply.details.append(_splits(result, context))
    offer(reply, result.proposal, context)
    return reply


def _headline(result: OrderResult, title: str, context: Context) -> str:
    """It leads with what must be sent today."""
    say, today = context.say, context.business.today
    if not result.bought:
        return say("order.blocked" if result.conflicts else "order.none", title=title)

    def size(count: int, spend: float) -> str:
        is_priced = result.priced and not say.hides_money
        return say("order.priced" if is_priced else "order.unpriced", count=count, spend=spend)

    now = [purchase for purchase in result.bought if purchase.order_on == today]
    whole = size(len(result.bought), result.total.spend)
    if result.budget is not None and not say.hides_money:
        whole += say("order.of_budget", budget=result.budget)
    if len(now) == len(result.bought):
        return say("order.all_today", title=title, whole=whole)
    if now:
        return say(
            "order.some_today", title=title, now=size(len(now), result.spend_today), whole=whole
        )
    first = min(purchase.order_on for purchase in result.bought)
    return say("order.none_today", title=title, whole=whole, day=first)


def _row(purchase: Purchase) -> dict[str, Any]:
    names = ("quantity", "packs", "cost", "arrives", "order_on", "until", "stock")
    row = {"item": purchase.item.name, "supplier": purchase.item.supplier}
    return row | {name: getattr(purchase, name) for name in names}


def _totals(result: OrderResult) -> dict[str, Any]:
    totals = vars(result.total) | {"budget": result.budget, "gap": result.gap}
    totals["priced"] = result.priced
    totals["runs_out"] = {p.item.name: p.runs_out for p in result.purchases if p.runs_out}
    if result.splits:
        totals["splits"] = {name: vars(split) for name, split in result.splits.items()}
    return totals


def _budget_effect(effect: BudgetEffect, context: Context) -> Iterator[str]:
    say, free = context.say, effect.unbudgeted
    if not effect.left_out:
        yield say("order.budget_ample", spend=free.spend)
        return
    parts = [f"{item.name} {say.amount(amount, item.unit)}" for item, amount in effect.left_out]
    yield say("order.left_out", parts=parts, spend=free.spend, lost=free.lost_margin)
    if effect.saved > 0:
        yield say("order.more_money", step=effect.step, saved=effect.saved)


def _splits(result: OrderResult, context: Context) -> str:
    said = [context.say(f"order.split_{name}", **vars(s)) for name, s in result.splits.items()]
    if result.a_split_loses_less:
        said.append(context.say("order.split_ignores"))
    return "\n".join(said)


def set_budget(command: SetBudget, context: Context) -> Reply:
    shops = context.shops_to_change(command)
    budget = None if command.budget == math.inf else command.budget
    service.set_budget(context.business, context.edit, shops, budget)
    keys: dict[object, str] = {None: "order.budget_cleared", USUAL: "order.budget_usual"}
    key = keys.get(budget, "order.budget_set")
    return Reply("recorded", context.say(key, budget=budget, where=context.where(shops)))


def made_here(command: SetMadeHere, context: Context) -> Reply:
    say, items = (
        context.say,
        set_made_here(context.business, context.edit, command.items, command.made),
    )
    key = "order.now_made_here" if command.made else "order.now_bought_in"
    next_step = say("language.plan" if command.made else "schedules.order")
    headline = say(key, items=[item.name for item in items])
    return Reply("recorded", headline, actions=[Action(next_step, next_step)])
