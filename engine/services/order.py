"""order: what to buy, and the standing budget for it."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from engine.amounts import in_own_unit
from engine.days import DAY
from engine.ordering.orders import split_budget
from engine.services.shop.business import Business
from engine.services.shop.coming_days import Scenario
from engine.services.shop.edits import Edit, editing
from engine.services.shop.kitchen import with_a_kitchen
from engine.services.shop.offers import offer_order
from engine.services.shop.order_choice import ChosenOrder, Makeable, OrderChooser
from engine.services.shop.order_lines import OrderLine, as_problem, order_lines
from engine.services.shop.order_notes import OrderConflict, conflicts, order_notes
from engine.services.shop.sourcing import ShoppingList, next_order_day, shopping_list
from engine.services.shop.stored_forecasts import shop_forecast
from engine.services.shop.suppositions import Supposition
from engine.services.shop.usual_use import usual_use
from engine.services.shop.wishes import USUAL, Bound, Supposed
from storage.notes import Note, Refusal
from storage.proposals import ProposedAmount
from storage.settings import get_setting, save_setting
from storage.tables import Item, Shop


@dataclass(frozen=True, kw_only=True)
class OrderRequest:
    shop: Shop | None  # None for a kitchen that makes for every shop
    dates: Sequence[dt.date] = ()
    items: Sequence[int] = ()
    supplier: str | None = None
    budget: float | str | None = None  # infinite for none at all; None for the standing one
    bounds: Sequence[Bound] = ()
    compare: bool = False
    supposed: Sequence[Supposed] = ()
    suppositions: Sequence[Supposition] = ()
    model: str | None = None
    brief: bool = False  # only the figures are wanted
    may_accept: bool = False


@dataclass(frozen=True)
class Purchase:
    item: Item
    quantity: float
    packs: float
    cost: float
    order_on: dt.date
    arrives: dt.date
    until: dt.date
    stock: float
    runs_out: dt.date | None  # before it arrives
    days_in_stock: float | None  # on arrival; None for an item that is not used in the period
    days_ordered: float
    days_to_cover: int


@dataclass(frozen=True)
class Spending:
    spend: float
    lost_margin: float


@dataclass(frozen=True)
class BudgetEffect:
    unbudgeted: Spending
    left_out: list[tuple[Item, float]]  # the dearest first; empty if the budget is ample
    step: float = 0.0  # so much more money would save
    saved: float = 0.0


@dataclass(frozen=True, kw_only=True)
class OrderResult:
    shop: Shop
    dates: Sequence[dt.date]
    purchases: list[Purchase]  # with those of which nothing is ordered
    total: Spending
    spend_today: float  # on what must be sent today
    budget: float | None
    gap: float
    priced: bool
    cut: list[Makeable]
    conflicts: list[OrderConflict]
    taken_as_bought: list[Item]
    could_be_sooner: bool  # something runs out before the days that were named
    effect: BudgetEffect | None = None
    splits: dict[str, Spending] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)
    doubts: list[Note] = field(default_factory=list)
    proposal: str | None = None

    @cached_property
    def bought(self) -> list[Purchase]:
        return [purchase for purchase in self.purchases if purchase.quantity]

    @property
    def a_split_loses_less(self) -> bool:
        return any(s.lost_margin < self.total.lost_margin - 0.5 for s in self.splits.values())

    def spend_with(self, supplier: str | None, day: dt.date) -> float:
        return sum(p.cost for p in self.bought if (p.item.supplier, p.order_on) == (supplier, day))


def order(business: Business, request: OrderRequest) -> OrderResult:
    today = business.today
    if request.dates and request.dates[0] < today:
        raise Refusal("forecast.past", day=request.dates[0], today=today)
    business, shop, notes = _ordering_shop(business, request.shop)
    listed = _to_buy(business, shop, request)
    if not listed.bought:
        raise Refusal("order.nothing_bought")
    dropped = tuple(
        bound.item
        for bound in request.bounds
        if bound.item in business.recipes.direct and not bound.amount.value
    )
    without = [Supposition("demand", -1.0, dropped)] if dropped else []
    scenario = Scenario([*request.suppositions, *without], request.model)
    lines, needs = order_lines(
        business, shop, listed.bought, request.dates, request.supposed, scenario
    )
    if not lines:
        if business.kitchen and business.kitchen.id != shop.id:
            raise Refusal("order.at_the_kitchen", shop=business.kitchen.name)
        raise Refusal("order.no_demand", items=[item.name for item in listed.bought])
    lines = _as_wished(lines, request.bounds)
    budget = _budget(business, shop, request, lines, notes)
    chooser = OrderChooser(business, lines, needs)
    chosen = chooser.best(budget) or _without_minimums(chooser, lines, budget, notes)

    purchases = list(_purchases(lines, chosen, today))
    priced, on_lines = any(line.costed for line in lines), {line.item.id for line in lines}
    if listed.taken_as_made:
        names = [item.name for item in listed.taken_as_made]
        notes.append(Note("order.not_bought", items=names, item=names[0]))
    result = OrderResult(
        shop=shop,
        dates=request.dates,
        purchases=purchases,
        total=Spending(float(chosen.spend.sum()), chosen.lost_margin),
        spend_today=sum(p.cost for p in purchases if p.order_on == today),
        budget=budget,
        gap=chosen.gap,
        priced=priced,
        cut=chosen.cut,
        conflicts=list(conflicts(lines, chosen, budget)),
        taken_as_bought=[item for item in listed.taken_as_bought if item.id in on_lines],
        could_be_sooner=any(
            p.runs_out and p.order_on > next_order_day(p.item, today) for p in purchases
        ),
        notes=[*notes, *order_notes(business, lines, chosen, needs, request.brief)],
        doubts=needs.doubts,
    )
    if budget is not None and not request.brief:
        result = replace(result, effect=_budget_effect(chooser, lines, chosen, budget))
    if budget is not None and request.compare:
        result = replace(result, splits=_simple_splits(chooser, lines, budget))
    if request.may_accept and (bought := result.bought):
        amounts = [ProposedAmount(shop.id, p.item.id, p.arrives, p.quantity) for p in bought]
        last_day = min(p.order_on for p in bought) + DAY
        result = replace(result, proposal=offer_order(business, amounts, last_day))
    return result


def set_budget(
    business: Business, edit: Edit, shops: Sequence[Shop], budget: float | str | None
) -> None:
    with editing(business, edit) as session:
        for shop in shops:
            save_setting(session, _budget_key(shop), "" if budget is None else str(budget))


def _budget_key(shop: Shop) -> str:
    return f"budget:{shop.id}"


def _ordering_shop(business: Business, shop: Shop | None) -> tuple[Business, Shop, list[Note]]:
    if shop is not None or len(business.shops) == 1:
        return business, shop or business.shops[0], []
    if not business.recipes.direct:
        raise Refusal("order.by_shop", shop=business.shops[0].name)
    central = with_a_kitchen(business)
    if central is None or central.kitchen is None:
        raise Refusal("order.which_kitchen", shop=business.shops[0].name)
    key = "order.for_the_kitchen" if business.kitchen else "order.assumed_kitchen"
    return central, central.kitchen, [Note(key, shop=central.kitchen.name)]


def _to_buy(business: Business, shop: Shop, request: OrderRequest) -> ShoppingList:
    if not business.recipes.direct:  # then the dishes of a rotating menu may be bought in
        shop_forecast(business, shop)
    listed = shopping_list(business)
    bought, unclear = listed.bought, listed.taken_as_made
    if request.items:
        parts = {n for item in request.items for n in (item, *business.recipes.needs(item))}
        bought, unclear = [item for item in (*bought, *unclear) if item.id in parts], []
        listed = replace(listed, taken_as_bought=[*listed.taken_as_bought, *listed.taken_as_made])
    if request.supplier:
        bought, unclear = [item for item in bought if item.supplier == request.supplier], []
    if unclear and (selling := shop_forecast(business, shop)):
        resting = set(selling["item_ids"][selling["resting"]])
        unclear = [item for item in unclear if item.id not in resting]
    return replace(listed, bought=bought, taken_as_made=unclear)


def _as_wished(lines: Sequence[OrderLine], bounds: Sequence[Bound]) -> list[OrderLine]:
    by_item = {line.item.id: line for line in lines}
    for bound in (bound for bound in bounds if bound.item in by_item):
        line = by_item[bound.item]
        amount, good = in_own_unit(bound.amount, line.item), line.good
        if bound.side == "least":
            good = replace(good, least=amount)
        elif bound.side == "most":
            good = replace(good, most=amount)
        else:
            packed = abs(amount / good.pack - round(amount / good.pack)) < 1e-9
            pack = good.pack if packed else amount
            good = replace(good, least=amount, most=amount, min_order=0, pack=pack)
        by_item[bound.item] = replace(line, good=good, ruled=None, is_wished=True)
    return list(by_item.values())


def _budget(
    business: Business,
    shop: Shop,
    request: OrderRequest,
    lines: Sequence[OrderLine],
    notes: list[Note],
) -> float | None:
    budget, is_standing = request.budget, False
    if budget is None and not (request.items or request.supplier):
        with business.db.read() as session:
            if stored := get_setting(session, _budget_key(shop)):
                budget, is_standing = stored if stored == USUAL else float(stored), True
    if budget == np.inf or (budget is None and not request.compare):
        return None
    uncosted = [line.item.name for line in lines if not line.costed]
    if len(uncosted) == len(lines):
        notes.append(Note("order.needs_costs", item=uncosted[0]))
        return None
    if is_standing:
        notes.append(Note("order.standing_budget"))
    if uncosted:
        notes.append(Note("order.outside_budget", items=uncosted))
    if budget is None or isinstance(budget, str):
        usual = usual_use(business, shop, [line.item.id for line in lines])
        budget = 7 * sum(
            (usual[line.item.id].daily or line.unmet.daily_use) * line.good.cost for line in lines
        )
        notes.append(Note("order.usual_budget", budget=budget))
    return budget


def _without_minimums(
    chooser: OrderChooser, lines: Sequence[OrderLine], budget: float | None, notes: list[Note]
) -> ChosenOrder:
    goods = as_problem(lines, budget).goods
    least = sum(np.ceil(good.least / good.pack) * good.pack * good.cost for good in goods)
    chosen = chooser.best(budget, with_minimums=False)
    if chosen is None:
        raise Refusal("order.over_budget", budget=budget, least=least)
    notes.append(Note("order.minimums_dropped", least=least))
    return chosen


def _purchases(
    lines: Sequence[OrderLine], chosen: ChosenOrder, today: dt.date
) -> Iterator[Purchase]:
    for line, quantity, cost in zip(
        lines, chosen.quantity.tolist(), chosen.spend.tolist(), strict=True
    ):
        timing, unmet, daily = line.timing, line.unmet, line.unmet.daily_use
        yield Purchase(
            item=line.item,
            quantity=quantity,
            packs=round(quantity / line.good.pack, 6),
            cost=cost,
            order_on=today + timing.placed * DAY,
            arrives=today + timing.arrives * DAY,
            until=today + timing.last * DAY,
            stock=line.book.balance.closing,
            runs_out=None if unmet.runs_out is None else today + unmet.runs_out * DAY,
            days_in_stock=unmet.at_arrival / daily if daily > 0 else None,
            days_ordered=quantity / daily if daily > 0 else 0.0,
            days_to_cover=timing.days,
        )


def _budget_effect(
    chooser: OrderChooser, lines: Sequence[OrderLine], chosen: ChosenOrder, budget: float
) -> BudgetEffect:
    free = chooser.best(None)
    assert free is not None
    unbudgeted = Spending(float(free.spend.sum()), free.lost_margin)
    if unbudgeted.spend <= budget:
        return BudgetEffect(unbudgeted, [])
    fewer = free.quantity - chosen.quantity
    cuts = [n for n in np.argsort(chosen.spend - free.spend, kind="stable") if fewer[n] > 0]
    step = float(f"{max(budget, unbudgeted.spend / 2) / 10:.0e}")
    more = chooser.best(budget + step)
    saved = chosen.lost_margin - more.lost_margin if more else 0.0
    return BudgetEffect(unbudgeted, [(lines[n].item, fewer[n]) for n in cuts], step, saved)


def _simple_splits(
    chooser: OrderChooser, lines: Sequence[OrderLine], budget: float
) -> dict[str, Spending]:
    sales = np.array([line.unmet.daily_use * (line.good.cost + line.good.margin) for line in lines])
    shares = {"rank": np.argsort(np.argsort(sales)) + 1.0, "equal": np.ones(len(lines))}
    problem, splits = as_problem(lines, budget), {}
    for name, share in shares.items():
        split = chooser.price(split_budget(problem, share).quantity)
        splits[name] = Spending(float(split.spend.sum()), split.lost_margin)
    return splits
