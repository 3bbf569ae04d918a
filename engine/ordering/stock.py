"""Stock day by day: deliveries at opening, the oldest used first, and spoilage at closing."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class Run:
    """Days × draws. opening + arrivals − used − spoiled = closing."""

    used: np.ndarray
    short: np.ndarray  # demand that went unmet, and is lost
    spoiled: np.ndarray
    closing: np.ndarray


def run_stock(lots: Sequence[tuple[int, float]], demand: np.ndarray, shelf_life: int | None) -> Run:
    """A lot is (the day it arrives, its amount). Days count from 0, so older stock is negative."""
    run = Run(*np.zeros((4, *demand.shape)))
    stock = np.full(demand.shape[1], float(sum(amount for day, amount in lots if day < 0)))
    for today, wanted in enumerate(demand):
        stock = stock + sum(amount for day, amount in lots if day == today)
        run.used[today] = np.minimum(stock, wanted)
        stock -= run.used[today]
        if shelf_life is not None:
            fresh = sum(amount for day, amount in lots if 0 <= today - day < shelf_life - 1)
            run.spoiled[today] = np.maximum(stock - fresh, 0)
        run.closing[today] = stock = stock - run.spoiled[today]
    run.short[:] = demand - run.used
    return run
