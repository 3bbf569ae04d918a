"""Rotating menus: dishes that take turns in a slot, whose total is steadier than any of them.

A slow seller is absent on many days too, but whatever else sold. Dishes exclude each other. So the
number of them on a day varies far less than it would by chance:

    Var(Σ on(i)) ≪ Σ Var(on(i))

Each weekday's own mean is taken out first, so a fixed dish for each weekday is no rotation.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtr, comb

from engine.forecast.history import History

WINDOW = 56  # trading days
_FEWEST_DAYS = 10
_FEWEST_DISHES = 3
_FEWEST_SOLD = 4  # pieces on a usual day; with fewer, a day with none is chance
_REGULAR = 0.8  # an item that is on again a week later this often has a place of its own
_TAKES_TURNS = -0.4  # the change in the number of others, on the days when a dish is on
_STEADY = 0.4  # the variance of their number, against that of chance
_BY_CHANCE = 1e-3
_STAYS = 0.65  # dishes that are on again this often, the next day or week, only succeed each other
_FILLED = 0.9  # of the days, on the weekdays that have the slot


@dataclass(frozen=True, eq=False)
class Slot:
    dishes: np.ndarray  # series
    sold: np.ndarray  # dishes × past: what each sold as a dish of this slot
    known: np.ndarray  # past → whether the day says anything of the slot

    @property
    def total(self) -> np.ndarray:
        return np.where(self.known, self.sold.sum(axis=0), np.nan)


def find_slots(history: History, has_category: np.ndarray) -> list[Slot]:
    """In each shop, at most one for each category, and one among all that is left."""
    if history.step > 1:
        return []
    return [
        slot
        for shop in np.unique(history.shop)
        for slot in _shop_slots(history, np.flatnonzero(history.shop == shop), has_category)
    ]


def with_slots(history: History, slots: list[Slot]) -> tuple[History, np.ndarray]:
    """With a series for each slot, at the end, in place of its dishes. And the series kept."""
    kept = np.setdiff1d(np.arange(len(history.sold)), np.concatenate([s.dishes for s in slots]))
    merged = history.only(np.concatenate([kept, [slot.dishes[0] for slot in slots]]))
    item = merged.item.copy()
    for row, slot in enumerate(slots, len(kept)):
        served = slot.sold > 0
        ran_out = (history.capped[slot.dishes] & served).sum(axis=0)
        merged.sold[row] = slot.total
        # While another dish is left, customers take that.
        merged.capped[row] = (ran_out > 0) & (ran_out == served.sum(axis=0))
        if merged.lost is not None:
            merged.lost[row] = 0
        merged.whole[row] = history.whole[slot.dishes].all()
        merged.price[row], merged.promo[row] = np.nan, 0
        item[row] = -1 - merged.category[row]  # the same in every shop
    return replace(merged, item=item), kept


def _shop_slots(history: History, series: np.ndarray, has_category: np.ndarray) -> Iterator[Slot]:
    days = np.flatnonzero((history.sold[series] > 0).any(axis=0))
    categories = np.unique(history.category[series[has_category[series]]])
    for category in [*categories, None]:
        among = series if category is None else series[history.category[series] == category]
        if len(among) >= _FEWEST_DISHES and (slot := _slot(history, among, days)):
            series = np.setdiff1d(series, slot.dishes)
            yield slot


def _slot(history: History, among: np.ndarray, days: np.ndarray) -> Slot | None:
    """Window by window, from the latest back to where the rotation began."""
    windows: list[tuple[np.ndarray, np.ndarray]] = []
    for end in range(len(days), 0, -WINDOW):
        window = days[max(end - WINDOW, 0) : end]
        dishes = _dishes(history, among, window)
        if not len(dishes) and not windows:  # it may have begun lately
            window = window[-WINDOW // 3 :]
            dishes = _dishes(history, among, window)
        if not len(dishes):
            break
        windows.append((dishes, window))
        if len(window) < WINDOW:
            break
    if not windows:
        return None
    sold = np.zeros((len(among), history.past), dtype=np.float32)
    known = np.zeros(history.past, dtype=bool)
    for dishes, window in windows:
        own = history.sold[np.ix_(among[dishes], window)]
        sold[np.ix_(dishes, window)] = np.nan_to_num(own)
        known[window] = ~np.isnan(own).all(axis=0)
    latest, window = windows[0]
    is_dish = sold.any(axis=1) & ~(history.sold[np.ix_(among, window)] > 0).any(axis=1)
    is_dish[latest] = True
    # One that has since earned a place of its own leaves its past days in the slot's total.
    served, rest = sold[is_dish], sold[~is_dish].sum(axis=0)
    return Slot(among[is_dish], served, known & (rest == 0))


def _dishes(history: History, among: np.ndarray, days: np.ndarray) -> np.ndarray:
    """Positions in `among` of the items that rotate over these days. None, if there is no slot."""
    none = np.zeros(0, dtype=int)
    if len(days) < _FEWEST_DAYS:
        return none
    sold = np.nan_to_num(history.sold[np.ix_(among, days)])
    on, weekday = sold > 0, history.weekday[days]
    times = on.sum(axis=1)
    level = sold.sum(axis=1) / np.maximum(times, 1)
    again, chances = _a_week_later(on, weekday)
    is_regular = (again >= _REGULAR * chances) & (chances > 0)
    sells = (times > 0) & ((level >= _FEWEST_SOLD) | ~history.whole[among])
    surprise = on.astype(float)
    for day in np.unique(weekday):
        surprise[:, weekday == day] -= surprise[:, weekday == day].mean(axis=1, keepdims=True)
    sells &= surprise.any(axis=1)
    chosen = _taking_turns(surprise, np.flatnonzero(sells & ~is_regular), times)
    if len(chosen) < _FEWEST_DISHES:
        return none
    # A dish may have come up a week apart by chance. If so, it fills the gaps that the rest leave.
    others = np.flatnonzero(sells & is_regular & (times < _REGULAR * len(days)))
    slopes = surprise[others] @ surprise[chosen].sum(axis=0) / (surprise[others] ** 2).sum(axis=1)
    chosen = np.union1d(chosen, others[slopes < 1.5 * _TAKES_TURNS])

    freedom = len(days) - len(np.unique(weekday))
    # Counts are whole, so a perfect run of a few days is likelier than χ² has it.
    ratio = ((surprise[chosen].sum(axis=0) ** 2).sum() + 0.5) / (surprise[chosen] ** 2).sum()
    # Among enough items, some will seem to take turns.
    tried = (sells & (times > 2) & (times < _REGULAR * len(days))).sum()
    ways = min(comb(tried, (times[chosen] > 2).sum()), 1e300)
    filled = on[chosen].any(axis=0)
    served = np.isin(weekday, [d for d in weekday if filled[weekday == d].mean() > 0.25])
    is_a_slot = (
        ratio <= _STEADY
        and chdtr(freedom, ratio * freedom) * max(ways, 1) < _BY_CHANCE
        and served.sum() >= _FEWEST_DAYS
        and filled[served].mean() >= _FILLED
        and again[chosen].sum() < _STAYS * chances[chosen].sum()
        and (on[chosen, 1:] & on[chosen, :-1]).sum() < _STAYS * on[chosen, :-1].sum()
    )
    return chosen if is_a_slot else none


def _a_week_later(on: np.ndarray, weekday: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """How often each item was on again the next such weekday, and how often it could have been."""
    order = np.argsort(weekday, kind="stable")
    same = weekday[order][:-1] == weekday[order][1:]
    first, then = on[:, order[:-1][same]], on[:, order[1:][same]]
    return (first & then).sum(axis=1), first.sum(axis=1)


def _taking_turns(surprise: np.ndarray, chosen: np.ndarray, times: np.ndarray) -> np.ndarray:
    """Drops those that come and go by themselves, the plainest first. A day or two cannot tell."""
    while len(chosen):
        own = surprise[chosen]
        slopes = own @ own.sum(axis=0) / (own**2).sum(axis=1) - 1
        excess = np.where(times[chosen] > 2, (slopes - _TAKES_TURNS) * np.sqrt(times[chosen]), 0)
        if not (failing := int((excess > 0).sum())):
            break
        chosen = np.delete(chosen, np.argsort(-excess)[: 1 + failing // 10])
    return chosen
