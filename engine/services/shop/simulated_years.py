"""What a reorder rule is tried on: years of an item's demand, and the terms of its supply."""

from dataclasses import dataclass, replace

import numpy as np

from engine.days import DAY
from engine.ordering.rules import Supply, with_drift, years_from
from engine.services.shop.business import Business
from engine.services.shop.coming_days import Scenario
from engine.services.shop.coming_needs import ComingNeeds
from engine.services.shop.sourcing import lead_of, order_days_of
from storage.notes import Refusal
from storage.tables import Item, Shop
from storage.units import is_measured

# How far demand may stray from its forecast before a rule's levels are changed, as the sd of the
# log. Chosen on the year before the one that benchmarks/rules.py scores.
DRIFT = 0.1
_DAYS = 28
_DRAWS_A_YEAR = 13


@dataclass(frozen=True, eq=False)
class SimulatedYears:
    demand: np.ndarray  # days × years, from a Monday
    weeks: int  # of the coming ones, that they are drawn from
    drifts: bool  # the user's own figures are taken as they are
    needs: ComingNeeds

    @property
    def daily_use(self) -> float:
        return float(self.demand.mean(dtype=float))


def simulated_years(
    business: Business, shop: Shop, item: Item, scenario: Scenario, years: int
) -> SimulatedYears:
    products = len(business.recipes.made_from([item.id]))
    draws = max(years * _DRAWS_A_YEAR // max(products, 1) // 2 * 2, 2000)
    scenario = replace(scenario, draws=draws, typical=True)
    needs = ComingNeeds(business, shop, [item], business.today + (_DAYS - 1) * DAY, scenario)
    known = needs.has_figure(item.id)
    start = int(np.argmax(known))
    days = slice(start, start + int(np.argmin([*known[start:], False])) // 7 * 7)
    paths = needs.of(item.id)[days]
    if not paths.any():
        raise Refusal("policy.no_demand", item=item.name)
    drift = DRIFT * needs.forecast_share(item.id)[days]
    paths = with_drift(paths, drift, scenario.seed)
    demand = years_from(paths, (business.today.weekday() + start) % 7, years, scenario.seed)
    return SimulatedYears(demand, len(paths) // 7, bool(drift.any()), needs)


def supply_of(item: Item, daily: float, late: int = 0) -> Supply:
    days, min_order = order_days_of(item), item.min_order or 0.0
    pack = item.pack or (0.1 if is_measured(item.unit) and daily < 20 else 1.0)
    packs = max(round(daily * 7 / len(days) / pack + 0.45), np.ceil(min_order / pack), 1)
    storage = np.inf if item.max_stock is None else item.max_stock
    if storage < max(pack, min_order):
        raise Refusal("policy.no_room", item=item.name)
    lead = lead_of(item) + late
    return Supply(days, lead, pack, float(packs * pack), min_order, storage, item.shelf_life)
