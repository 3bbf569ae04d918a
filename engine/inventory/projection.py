"""One item's stock over the coming days, on one path or thousands.

Day 0 is today. Arrivals come at opening, and what expires goes at closing.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.inventory.lots import Amounts, Lots

# (day, stock at opening) → what arrives or is made that day.
Arrivals = Callable[[int, Amounts], Amounts]


@dataclass(frozen=True, eq=False)
class Projection:
    """Each is days × paths. opening + added − taken − spoiled = closing."""

    opening: np.ndarray
    added: np.ndarray
    taken: np.ndarray
    short: np.ndarray  # wanted, and not there
    spoiled: np.ndarray
    closing: np.ndarray


def project(now: Lots, wanted: np.ndarray, supply: np.ndarray | Arrivals) -> Projection:
    """`wanted` is days × paths. `supply` is an amount for each day, or a rule for one."""
    lots = now.copy()
    opening, added, taken, spoiled, closing = np.zeros((5, *wanted.shape), wanted.dtype)
    for day in range(len(wanted)):
        opening[day] = lots.stock
        added[day] = supply(day, opening[day]) if callable(supply) else supply[day]
        lots.add(day, added[day])
        taken[day] = lots.take(wanted[day])
        spoiled[day] = lots.close(day)
        closing[day] = lots.stock
    return Projection(opening, added, taken, wanted - taken, spoiled, closing)
