"""policy: an item's reorder rules, searched on one set of draws and judged on another."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.amounts import Amount, in_own_unit
from engine.days import DAY
from engine.ordering.rules import YEAR, Outcome, Rule, Supply, simulate, years_from
from engine.ordering.search import YEARS, rank, search
from engine.services.shop.business import Business
from engine.services.shop.coming_days import Scenario
from engine.services.shop.coming_needs import ComingNeeds
from engine.services.shop.edits import Edit, editing
from engine.services.shop.sourcing import days_late, lead_of, on_terms, order_days_of, shopping_list
from engine.services.shop.stock_books import StockBook, load_books
from engine.services.shop.suppositions import Supposition
from engine.services.shop.wishes import Supposed
from storage.notes import Note, Refusal
from storage.tables import Item, ReorderRule, Shop
from storage.units import is_measured

_DAYS, _DRAWS = 28, 40_000
_FEWEST_DAYS, _FEWEST_DELIVERIES = 28, 3  # in the ledger, to show what the shop does now


@dataclass(frozen=True, kw_only=True)
class PolicyRequest:
    shop: Shop
    item: Item
    stockouts: float = 1.0  # days a year
    rule: str | None = None  # one to price, with its levels and their weekdays
    levels: Sequence[Amount] = ()
    weekdays: Sequence[int] = ()
    supposed: Sequence[Supposed] = ()
    suppositions: Sequence[Supposition] = ()
    model: str | None = None


@dataclass(frozen=True)
class PolicyResult:
    item: Item
    supply: Supply
    outcomes: list[Outcome]  # the rule that was given, if any, comes first
    given: Outcome | None
    recommended: Outcome
    allowed: float  # stock-out days a year
    frontier: list[Outcome]
    notes: list[Note]
    doubts: list[Note]

    @property
    def yearly_holding(self) -> float:
        return (self.item.holding_cost or 0.0) * self.recommended.stock_days


def items_with_rules(business: Business) -> list[Item]:
    """Those that a rule could be for."""
    return shopping_list(business).bought


def policy(business: Business, request: PolicyRequest) -> PolicyResult:
    item, allowed = on_terms(request.item, request.supposed), request.stockouts
    tuning, weeks, needs = _years(business, request, item, seed=1)
    fresh, _, _ = _years(business, request, item, seed=2)
    supply = _supply(item, float(tuning.mean()), days_late(item, request.supposed))
    given = _given_rule(request, item, supply)
    found = search(supply, tuning, allowed)
    rules = dict.fromkeys([given, *found.best] if given else found.best)
    outcomes = [simulate([rule], supply, fresh)[0] for rule in rules]
    recommended = min(outcomes, key=lambda outcome: rank(outcome, allowed))
    if current := _current_practice(business, request.shop, needs.books[item.id]):
        outcomes.append(current)
    assumed = {"lead": item.lead_days, "days": item.order_days, "pack": item.pack}
    notes = [
        Note(f"policy.assumed_{name}", item=item.name)
        for name, value in assumed.items()
        if value is None
    ]
    notes += [Note("policy.method", years=YEARS, weeks=weeks), *needs.notes]
    own = outcomes[0] if given else None
    return PolicyResult(
        item, supply, outcomes, own, recommended, allowed, found.frontier, notes, needs.doubts
    )


def adopt(
    business: Business, edit: Edit, request: PolicyRequest, unsure: bool
) -> tuple[PolicyResult, Rule | None]:
    """The rule that was given, else the recommended one. If it is `unsure` which of two is
    meant, none is adopted."""
    found = policy(business, request)
    rule = (found.given or found.recommended).rule
    if unsure and rule != found.recommended.rule:
        return found, None
    adopted = ReorderRule(
        shop_id=request.shop.id,
        item_id=found.item.id,
        kind=rule.kind,
        levels=json.dumps(rule.levels),
        lot=found.supply.lot,
        order_days=found.item.order_days,
    )
    with editing(business, edit) as session:
        session.merge(adopted)
    return found, rule


def unadopt(business: Business, edit: Edit, shop: Shop, item: Item) -> None:
    with editing(business, edit) as session:
        if stored := session.get(ReorderRule, (shop.id, item.id)):
            session.delete(stored)


def _years(
    business: Business, request: PolicyRequest, item: Item, seed: int
) -> tuple[np.ndarray, int, ComingNeeds]:
    """Simulated years of demand, and how many of the coming weeks they are drawn from."""
    products = len(business.recipes.made_from([item.id]))
    draws = max(_DRAWS // max(products, 1) // 2 * 2, 2000)
    scenario = Scenario(request.suppositions, request.model, draws, seed, typical=True)
    needs = ComingNeeds(
        business, request.shop, [item], business.today + (_DAYS - 1) * DAY, scenario
    )
    known = needs.has_figure(item.id)
    start = int(np.argmax(known))
    length = int(np.argmin([*known[start:], False])) // 7 * 7
    paths = needs.of(item.id)[start : start + length]
    if not paths.any():
        raise Refusal("policy.no_demand", item=item.name)
    weekday = (business.today.weekday() + start) % 7
    return years_from(paths, weekday, YEARS, seed), length // 7, needs


def _current_practice(business: Business, shop: Shop, book: StockBook) -> Outcome | None:
    if book.first_entry is None or book.deliveries < _FEWEST_DELIVERIES:
        return None
    days = range(max(book.first_entry, -YEAR), 0)
    if len(days) < _FEWEST_DAYS:
        return None
    since = business.today + days[0] * DAY
    book = load_books(business, shop, [book.item.id], since)[book.item.id]
    closing = np.array([book.days[day].closing - book.expired[day] for day in days])
    spoiled = [book.days[day].spoiled + book.expired[day] for day in days]
    yearly = (YEAR * float(np.mean(values)) for values in (closing, closing <= 0, spoiled))
    return Outcome(Rule("current"), *yearly)


def _supply(item: Item, daily: float, late: int) -> Supply:
    days, min_order = order_days_of(item), item.min_order or 0.0
    pack = item.pack or (0.1 if is_measured(item.unit) and daily < 20 else 1.0)
    packs = max(round(daily * 7 / len(days) / pack + 0.45), np.ceil(min_order / pack), 1)
    storage = np.inf if item.max_stock is None else item.max_stock
    if storage < max(pack, min_order):
        raise Refusal("policy.no_room", item=item.name)
    lead = lead_of(item) + late
    return Supply(days, lead, pack, float(packs * pack), min_order, storage, item.shelf_life)


def _given_rule(request: PolicyRequest, item: Item, supply: Supply) -> Rule | None:
    if request.rule is None:
        return None
    levels = [in_own_unit(amount, item) for amount in request.levels]
    wrong_days = Refusal("policy.levels_for", days=item.order_days or "Mon-Sun")
    if request.weekdays:
        if tuple(sorted(request.weekdays)) != supply.order_days:
            raise wrong_days
        levels = [level for _, level in sorted(zip(request.weekdays, levels, strict=True))]
    if request.rule == "two_point":
        levels.sort(reverse=True)
    if request.rule == "fill_up" and item.max_stock is None:
        raise Refusal("policy.no_storage", item=item.name)
    if request.rule == "weekday_levels" and len(levels) == 1:
        levels *= len(supply.order_days)
    if request.rule == "weekday_levels" and len(levels) != len(supply.order_days):
        raise wrong_days
    return Rule(request.rule, tuple(levels))
