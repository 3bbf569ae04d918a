"""Rotating menus in the stored forecast, and the item that stands in for dishes not yet named.

The models forecast a slot as one series. Its row has the id of a stand-in: an item that is never
stored, whose price and recipe are the average of the dishes'.
"""

import zlib
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from engine.forecast.dishes import learn_pulls
from engine.forecast.rotation import Slot, find_slots, with_slots
from engine.services.shop.business import Business
from engine.services.shop.prices import known_prices
from engine.services.shop.sales_history import Loaded
from storage.forecasts import Arrays
from storage.tables import FIRST_STAND_IN, Item, Shop


@dataclass(frozen=True, eq=False)
class Slotted:
    whole: Loaded
    loaded: Loaded  # with a series for each slot, at the end, in place of its dishes
    slots: list[Slot]
    kept: np.ndarray  # the series of `whole` that come before those

    def unfolded(self, arrays: Arrays) -> Arrays:
        """From a row for each series of `loaded`, to one for each dish too, in order of item.

        A dish's row is its slot's, but it rests, so that only a menu brings it in.
        """
        if not self.slots:
            return arrays
        count, history = len(self.loaded.item_ids), self.whole.history
        dishes = np.concatenate([slot.dishes for slot in self.slots])
        own = np.repeat(np.arange(len(self.kept), count), [len(s.dishes) for s in self.slots])
        source = np.concatenate([np.arange(count), own])
        found = {name: values[source] for name, values in arrays.items()}
        found["shop"] = self.loaded.history.shop[source]
        found["item_ids"][count:] = self.whole.item_ids[dishes]
        found["slot"] = np.concatenate([np.zeros(count, dtype=int), self.loaded.item_ids[own]])
        found["resting"] = np.concatenate([self.loaded.resting, np.ones(len(dishes), dtype=bool)])
        if "recent" in found:
            recent = history.sold[dishes, -found["recent"].shape[1] :]
            found["recent"][count:] = np.where(recent > 0, recent, np.nan)
        pulls = [learn_pulls(slot, history.weekday) for slot in self.slots]
        for name in ("pull", "times", "lately"):
            found[name] = np.concatenate([np.zeros(count), *(getattr(p, name) for p in pulls)])
        habits = np.array([p.habits.array() for p in pulls])
        found["habits"] = habits[(source - len(self.kept)).clip(0)]
        order = np.argsort(found["item_ids"], kind="stable")
        return {name: values[order] for name, values in found.items()}


def slotted(business: Business, loaded: Loaded) -> Slotted:
    categories = np.array([business.items[n].category or "" for n in loaded.item_ids], dtype=object)
    slots = find_slots(loaded.history, categories != "")
    if not slots:
        return Slotted(loaded, loaded, [], np.arange(len(categories)))
    history, kept = with_slots(loaded.history, slots)
    firsts = [slot.dishes[0] for slot in slots]
    shared = (set(categories[slot.dishes]) for slot in slots)
    ids = [_stand_in_id(own.pop() if len(own) == 1 else "") for own in shared]
    merged = replace(
        loaded,
        history=history,
        item_ids=np.concatenate([loaded.item_ids[kept], ids]),
        resting=np.concatenate([loaded.resting[kept], np.zeros(len(slots), dtype=bool)]),
        part_day=loaded.part_day[[*kept, *firsts]],
    )
    return Slotted(loaded, merged, slots, kept)


def add_stand_ins(business: Business, shop: Shop, arrays: Mapping[str, np.ndarray]) -> None:
    """Makes the slots in these arrays known to `business`, for as long as it is in use."""
    if "slot" not in arrays or not arrays["slot"].any():
        return
    prices, costs = known_prices(business, shop)
    for slot in np.unique(arrays["slot"][arrays["slot"] > 0]).tolist():
        own = (arrays["slot"] == slot) & (arrays["lately"] > 0)
        shares = dict(
            zip(arrays["item_ids"][own].tolist(), arrays["lately"][own].tolist(), strict=True)
        )
        dishes = [business.items[n] for n in shares]
        category = dishes[0].category if _stand_in_id(dishes[0].category or "") == slot else None
        item = Item(
            id=slot,
            name=business.name_of_stand_in(category),
            key="",
            category=category,
            price=_average(shares, {n: prices.get(n) for n in shares}),
            cost=_average(shares, {n: business.recipes.cost(n, costs) for n in shares}),
            salvage=_average(shares, {dish.id: dish.salvage for dish in dishes}),
        )
        for name in ("unit", "prep_days", "made_here", "made_to_order", "service", "supplier"):
            setattr(item, name, Counter(getattr(d, name) for d in dishes).most_common(1)[0][0])
        recipes = {n: own for n in shares if (own := business.recipes.direct.get(n))}
        recipe = {
            part: _average(shares, {n: own.get(part, 0.0) for n, own in recipes.items()}) or 0.0
            for part in sorted(set().union(*recipes.values()))
        }
        business.add_stand_in(item, recipe, max(shares, key=lambda n: shares[n]))


def _stand_in_id(category: str) -> int:
    """The same in each shop and from day to day, so that plans and past forecasts line up."""
    return FIRST_STAND_IN + zlib.crc32(category.encode())


def _average(shares: Mapping[int, float], values: Mapping[int, float | None]) -> float | None:
    known = {n: value for n, value in values.items() if value is not None}
    if not known:
        return None
    return sum(shares[n] * value for n, value in known.items()) / sum(shares[n] for n in known)
