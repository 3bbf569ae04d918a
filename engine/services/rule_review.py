"""The weekly review of adopted reorder rules: which no longer fit, and the levels that would."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from engine.ordering.rules import USUAL_ALLOWANCE, Outcome, Supply, simulate
from engine.ordering.search import search
from engine.services.shop.adopted_rules import rule_in_force
from engine.services.shop.business import Business
from engine.services.shop.coming_days import Scenario
from engine.services.shop.simulated_years import simulated_years, supply_of
from storage.ledger import adopted_rules
from storage.notes import Refusal
from storage.tables import Item, ReorderRule, Shop

_YEARS = 1000  # fewer than for `policy`, since a shop may have many rules
# Levels are worth changing when the old ones run out this many times as often as they should,
_RISKIER = 1.5
# or when new ones would do with this share of the stock.
_LEANER = 0.85
_USE_MOVED = 0.05
_GENEROUS = 1 / 3  # of the allowance; a rule adopted with fewer stock-outs was meant to be safe


@dataclass(frozen=True)
class NewLevels:
    shop: Shop
    item: Item
    supply: Supply
    allowed: float  # stock-out days a year
    old: Outcome | None  # on the coming weeks' demand; None if the rule no longer applies
    new: Outcome
    daily_use: float
    use_before: float | None  # when the rule was adopted, if that is known and differs


@dataclass(frozen=True)
class RuleReview:
    offers: list[NewLevels]  # the most urgent first
    beyond_help: list[NewLevels]  # they run out too often, and so would new levels
    unchanged: list[Item]
    not_reviewed: list[Item]  # for want of expected demand, or of room


def review_rules(business: Business, shops: Sequence[Shop]) -> RuleReview:
    """Nothing is stored: new levels count once they are adopted."""
    review = RuleReview([], [], [], [])
    for shop in shops:
        with business.db.read() as session:
            rules = adopted_rules(session, shop.id)
        for stored in rules.values():
            item = business.items[stored.item_id]
            if item.discontinued and item.discontinued <= business.today:
                continue
            try:
                found = _levels_now(business, shop, item, stored)
            except Refusal:
                review.not_reviewed.append(item)
                continue
            if _is_worth_changing(found, stored):
                review.offers.append(found)
            elif _runs_out_too_often(found, stored):
                review.beyond_help.append(found)
            else:
                review.unchanged.append(item)
    review.offers.sort(key=lambda one: -one.old.stockout_days if one.old else -float("inf"))
    return review


def _levels_now(business: Business, shop: Shop, item: Item, stored: ReorderRule) -> NewLevels:
    """Of the kind that was adopted. Adopting them prices them again, on fresh draws."""
    years = simulated_years(business, shop, item, Scenario(seed=1), _YEARS)
    use, before = years.daily_use, stored.daily_use
    supply, rule = supply_of(item, use), rule_in_force(stored, item)
    allowed = USUAL_ALLOWANCE if stored.allowed is None else stored.allowed
    kind = "weekday_levels" if stored.kind == "fill_up" else stored.kind
    (best,) = search(supply, years.demand, allowed, [kind]).best
    (new,) = simulate([best], supply, years.demand)
    old = simulate([rule], replace(supply, lot=stored.lot), years.demand)[0] if rule else None
    if before and abs(use / before - 1) < _USE_MOVED:
        before = None
    return NewLevels(shop, item, supply, allowed, old, new, use, before)


def _runs_out_too_often(found: NewLevels, stored: ReorderRule) -> bool:
    """A rule that was known to run out more often than allowed is held to that figure."""
    accepted = max(found.allowed, stored.claimed or 0.0, 0.05)
    return found.old is not None and found.old.stockout_days > _RISKIER * accepted


def _is_worth_changing(found: NewLevels, stored: ReorderRule) -> bool:
    old, new = found.old, found.new
    if old is None:
        return True
    if _runs_out_too_often(found, stored):
        return new.stockout_days <= max(old.stockout_days / _RISKIER, 1.2 * found.allowed)
    was_generous = stored.claimed is not None and stored.claimed < _GENEROUS * found.allowed
    use_fell = found.daily_use < _LEANER * (stored.daily_use or 0.0)
    is_safe = new.stockout_days <= max(old.stockout_days, 1.2 * found.allowed)
    saves = new.stock_days < _LEANER * old.stock_days and old.rule.kind != "fill_up"
    return saves and is_safe and (use_fell or not was_generous)
