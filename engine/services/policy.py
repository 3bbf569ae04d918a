"""policy: an item's reorder rules, searched on one set of draws and judged on another."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.amounts import Amount, in_own_unit
from engine.days import DAY
from engine.ordering.rules import USUAL_ALLOWANCE, YEAR, Outcome, Rule, Supply, simulate
from engine.ordering.search import YEARS, rank, search
from engine.services.shop.business import Business
from engine.services.shop.coming_days import Scenario
from engine.services.shop.edits import Edit, editing
from engine.services.shop.simulated_years import DRIFT, SimulatedYears, simulated_years, supply_of
from engine.services.shop.sourcing import days_late, on_terms, shopping_list
from engine.services.shop.stock_books import StockBook, load_books
from engine.services.shop.suppositions import Supposition
from engine.services.shop.wishes import Supposed
from storage.notes import Note, Refusal
from storage.tables import Item, ReorderRule, Shop

_FEWEST_DAYS, _FEWEST_DELIVERIES = 28, 3  # in the ledger, to show what the shop does now


@dataclass(frozen=True, kw_only=True)
class PolicyRequest:
    shop: Shop
    item: Item
    stockouts: float = USUAL_ALLOWANCE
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


@dataclass(frozen=True)
class Adoption:
    supply: Supply
    outcome: Outcome
    rather: Outcome | None = None  # another that may have been meant, so that nothing was adopted


def items_with_rules(business: Business) -> list[Item]:
    """Those that a rule could be for."""
    return shopping_list(business).bought


def policy(business: Business, request: PolicyRequest) -> PolicyResult:
    item, allowed = on_terms(request.item, request.supposed), request.stockouts
    tuning, fresh = (_years(business, request, item, seed) for seed in (1, 2))
    needs = tuning.needs
    supply = supply_of(item, fresh.daily_use, days_late(item, request.supposed))
    given = _given_rule(request, item, supply)
    found = search(supply, tuning.demand, allowed)
    rules = dict.fromkeys([given, *found.best] if given else found.best)
    outcomes = [simulate([rule], supply, fresh.demand)[0] for rule in rules]
    recommended = min(outcomes, key=lambda outcome: rank(outcome, allowed))
    if current := _current_practice(business, request.shop, needs.books[item.id]):
        outcomes.append(current)
    assumed = {"lead": item.lead_days, "days": item.order_days, "pack": item.pack}
    notes = [
        Note(f"policy.assumed_{name}", item=item.name)
        for name, value in assumed.items()
        if value is None
    ]
    notes.append(Note("policy.method", years=YEARS, weeks=tuning.weeks))
    if tuning.drifts:
        notes.append(Note("policy.method_drift", drift=DRIFT))
    notes += needs.notes
    own = outcomes[0] if given else None
    return PolicyResult(
        item, supply, outcomes, own, recommended, allowed, found.frontier, notes, needs.doubts
    )


def adopt(business: Business, edit: Edit, request: PolicyRequest, unsure: bool) -> Adoption:
    """The rule that was given, else the recommended one. If it is `unsure` which of two is
    meant, none is adopted."""
    item = on_terms(request.item, request.supposed)
    years = _years(business, request, item, seed=2)
    supply = supply_of(item, years.daily_use, days_late(item, request.supposed))
    given = _given_rule(request, item, supply)
    if given and not unsure:
        (outcome,) = simulate([given], supply, years.demand)
    else:
        found = policy(business, request)
        supply, outcome = found.supply, found.recommended
        if found.given and found.given.rule != outcome.rule:
            return Adoption(supply, found.given, rather=outcome)
    adopted = ReorderRule(
        shop_id=request.shop.id,
        item_id=item.id,
        kind=outcome.rule.kind,
        levels=json.dumps(outcome.rule.levels),
        lot=supply.lot,
        order_days=item.order_days,
        allowed=request.stockouts,
        claimed=outcome.stockout_days,
        daily_use=years.daily_use,
    )
    with editing(business, edit) as session:
        session.merge(adopted)
    return Adoption(supply, outcome)


def unadopt(business: Business, edit: Edit, shop: Shop, item: Item) -> None:
    with editing(business, edit) as session:
        if stored := session.get(ReorderRule, (shop.id, item.id)):
            session.delete(stored)


def _years(business: Business, request: PolicyRequest, item: Item, seed: int) -> SimulatedYears:
    scenario = Scenario(request.suppositions, request.model, seed=seed)
    return simulated_years(business, request.shop, item, scenario, YEARS)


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
