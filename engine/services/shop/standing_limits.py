"""The limits that hold for one day's plan: the shop's, under those of the message."""

import datetime as dt
from collections.abc import Mapping, Sequence

import numpy as np

from engine.production.problem import Limit, PlanProblem
from engine.services.shop.business import Business
from engine.services.shop.limits import Gauge, as_limit
from engine.services.shop.wishes import Wishes
from storage.plan_inputs import WASTE_KINDS, shop_limits
from storage.tables import Item, Shop

Gauged = dict[Gauge, float]


class StandingLimits:
    """For several shops, the kitchen's limits are those of the shop that is set as the kitchen,
    or else those that every shop has alike. A shop's others hold for its own share."""

    def __init__(self, business: Business, shops: Sequence[Shop]) -> None:
        self._business, self._shops = business, shops
        with business.db.read() as session:
            self._rows = {shop.id: shop_limits(session, shop.id) for shop in shops}

    @property
    def exist(self) -> bool:
        ingredients = (self._business.items[n] for n in self._business.recipes.ingredients)
        return any(self._rows.values()) or any(item.max is not None for item in ingredients)

    def shared(self, day: dt.date) -> Gauged:
        kitchen = self._business.kitchen
        if kitchen and kitchen.id in self._rows:
            return self._of_shop(kitchen, day)
        first, *others = (self._of_shop(shop, day) for shop in self._shops)
        return {g: most for g, most in first.items() if all(o.get(g) == most for o in others)}

    def own(self, shop: Shop, day: dt.date) -> Gauged:
        shared = self.shared(day)
        return {g: most for g, most in self._of_shop(shop, day).items() if shared.get(g) != most}

    def for_plan(
        self, items: Sequence[Item], days: Sequence[dt.date], problem: PlanProblem, wishes: Wishes
    ) -> list[Limit]:
        """`items` and `days` are those of the problem's products."""
        business, limits = self._business, []
        if wishes.in_total:
            limits = [as_limit(business, items, problem, *each) for each in wishes.limits.items()]
        used = set().union(*(business.recipes.needs(item.id) for item in items))
        ingredients = (business.items[n] for n in sorted(used - {item.id for item in items}))
        maximums = {Gauge("use", i.id): i.max for i in ingredients if i.max is not None}
        for day in dict.fromkeys(days):
            gauged = _replacing(maximums, self.shared(day))
            if not wishes.in_total:
                gauged = _replacing(gauged, wishes.limits)
            if day in wishes.by_day:
                gauged = _replacing(gauged, wishes.by_day[day].limits)
            on_the_day = np.array(days) == day
            limits += [as_limit(business, items, problem, *g, on_the_day) for g in gauged.items()]
        return limits

    def _of_shop(self, shop: Shop, day: dt.date) -> Gauged:
        gauged: Gauged = {}
        for row in self._rows[shop.id]:
            if row.weekday in (None, day.weekday()) and row.date in (None, day):
                gauge = Gauge(row.kind, row.item_id)
                if row.kind == "make" and row.item_id:
                    gauge = Gauge("make", among=(row.item_id,))
                gauged = _replacing(gauged, {gauge: row.most})
        return gauged


def _replacing(old: Mapping[Gauge, float], new: Mapping[Gauge, float]) -> Gauged:
    """Limits on one topic replace each other, and all kinds of waste are one topic."""
    has_waste = any(gauge.kind in WASTE_KINDS for gauge in new)
    kept = {g: most for g, most in old.items() if not (has_waste and g.kind in WASTE_KINDS)}
    return {**new} | {gauge: most for gauge, most in kept.items() if gauge not in new}
