"""Reorder rules, and their simulation over many years at once.

Deliveries arrive at opening. Stock is counted, and orders go out, at closing. An order is in
whole packs, and fits in storage beside what is in stock and on its way. Unmet demand is lost.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.inventory.lots import Lots

YEAR, WARM_UP = 365, 28
USUAL_ALLOWANCE = 1.0  # stock-out days a year


@dataclass(frozen=True)
class Supply:
    order_days: tuple[int, ...]  # weekdays
    lead_days: int
    pack: float
    lot: float  # what a reorder point orders: a pack, or as many as last between deliveries
    min_order: float = 0.0
    storage: float = np.inf
    shelf_life: int | None = None


@dataclass(frozen=True)
class Rule:
    """reorder_point, two_point   below each of `levels`, order one more lot
    fill_up                    order all that fits
    weekday_levels             order up to a level for each order day
    """

    kind: str
    levels: tuple[float, ...] = ()


@dataclass(frozen=True)
class Outcome:
    """For an average year."""

    rule: Rule
    stock_days: float
    stockout_days: float
    spoiled: float

    @property
    def average_stock(self) -> float:
        return self.stock_days / YEAR


def to_order(
    kind: str, levels: np.ndarray, supply: Supply, weekday: int, position: np.ndarray
) -> np.ndarray:
    """`levels` is rules × levels, and `position` (in stock and on its way) rules × years."""
    pack = supply.pack
    fits = np.floor((supply.storage - position) / pack + 1e-4) * pack
    if kind == "fill_up":
        wanted = fits
    elif kind == "weekday_levels":
        wanted = (
            np.ceil((levels[:, [supply.order_days.index(weekday)]] - position) / pack - 1e-4) * pack
        )
    else:
        wanted = sum((position < level[:, None]) * np.float32(supply.lot) for level in levels.T)
    if supply.min_order <= pack:
        return np.maximum(np.minimum(wanted, fits), 0)
    smallest = float(np.ceil(supply.min_order / pack - 1e-9) * pack)
    return np.minimum(np.maximum(wanted, smallest), fits) * ((wanted > 0) & (fits >= smallest))


def allowance_before_closing(level: float, until_closing: np.ndarray, after: np.ndarray) -> float:
    """How much higher a rule's level must be when today's use is still to come.

    The arguments are sample paths of the use until the order day's closing, and of the use from
    then until the following delivery. The level stays as many standard deviations above the need.
    """
    safety = np.clip((level - after.mean()) / max(after.std(), 1e-9), 0, 5)
    return float(safety * max((until_closing + after).std() - after.std(), 0))


def simulate(rules: Sequence[Rule], supply: Supply, demand: np.ndarray) -> list[Outcome]:
    """Rules of one kind, on the same draws. `demand` is days × years, from a Monday."""
    levels = np.array([rule.levels for rule in rules], dtype=np.float32)
    coming, held, outs, spoiled = np.zeros((4, len(rules), demand.shape[1]), np.float32)
    lots, lead = Lots(supply.shelf_life), max(supply.lead_days, 1)
    lots.stock = np.zeros_like(coming)
    arrivals: dict[int, np.ndarray] = {}
    for day, wanted in enumerate(demand):
        if day == WARM_UP:
            held[:] = outs[:] = spoiled[:] = 0
        if day in arrivals:
            coming -= arrivals[day]
            lots.add(day, arrivals.pop(day))
        outs += lots.take(wanted) < wanted - np.float32(1e-4 * supply.pack)
        spoiled += lots.close(day)
        held += lots.stock
        if day % 7 in supply.order_days:
            position = lots.stock + coming
            arrivals[day + lead] = to_order(rules[0].kind, levels, supply, day % 7, position)
            coming += arrivals[day + lead]
    means = (values.mean(axis=1, dtype=float).tolist() for values in (held, outs, spoiled))
    return [Outcome(rule, *figures) for rule, *figures in zip(rules, *means, strict=True)]


def with_drift(paths: np.ndarray, drift: np.ndarray, seed: int) -> np.ndarray:
    """Each path (days × draws) scaled by a lognormal factor of its own, whose mean is 1.

    `drift` is the sd of its log, for each day. Whole pieces stay whole.
    """
    if not drift.any():
        return paths
    scores = np.random.default_rng([seed, 1]).standard_normal(paths.shape[1], np.float32)
    sd = drift.astype(np.float32)[:, None]
    drifted = paths * np.exp(sd * scores - sd**2 / 2)
    return drifted if (paths % 1).any() else drifted.round()


def years_from(weeks: np.ndarray, first_weekday: int, years: int, seed: int) -> np.ndarray:
    """Demand for `simulate`, stitched from paths over some whole weeks (days × draws)."""
    skipped = -first_weekday % 7
    blocks = -(-(skipped + WARM_UP + YEAR) // len(weeks))
    picks = (
        np.random.default_rng(seed).permutation(max(blocks * years, weeks.shape[1]))
        % weeks.shape[1]
    )
    days = np.concatenate(
        [weeks[:, part] for part in picks[: blocks * years].reshape(blocks, years)]
    )
    return np.ascontiguousarray(days[skipped : skipped + WARM_UP + YEAR], dtype=np.float32)
