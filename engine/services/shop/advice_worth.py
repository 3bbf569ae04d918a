"""What following the plans would have earned, beside what the shop did or a rule of thumb.

Making q on a day that sold s earns  price · min(q, s) + salvage · (q − s)⁺ − cost · q.
On a sold-out day demand was at least s, so what a larger q would have earned is only known to
lie between that, and all of q having sold.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

Baseline = Literal["actual", "last_week"]


@dataclass(frozen=True)
class AdviceWorth:
    against: Baseline
    item_days: int
    plan_profit: float  # if nobody was turned away on sold-out days
    other_profit: float
    least_gain: float  # over all that demand may have been on those days
    most_gain: float

    @property
    def gain(self) -> float:
        return self.plan_profit - self.other_profit


def advice_worth(rows: pd.DataFrame) -> list[AdviceWorth]:
    """`rows` are reviewed item-days. Those with no `price` are left out; those with a `leftover`
    are set against what was made, and the rest against what sold a week before."""
    rows = rows.dropna(subset=["price", "plan"])
    recorded = rows[rows["leftover"].notna()]
    others = rows[rows["leftover"].isna() & rows["last_week"].notna()]
    found = []
    if len(recorded):
        found.append(_compare("actual", recorded, recorded["sold"] + recorded["leftover"]))
    if len(others):
        found.append(_compare("last_week", others, others["last_week"]))
    return found


def _compare(against: Baseline, rows: pd.DataFrame, other: pd.Series) -> AdviceWorth:
    plan, sold = rows["plan"], rows["sold"]
    unbounded = sold.where(~rows["sold_out"], np.inf)
    plan_profit, other_profit = _profit(rows, plan, sold), _profit(rows, other, sold)
    gain = plan_profit - other_profit
    gain_if_busier = _profit(rows, plan, unbounded) - _profit(rows, other, unbounded)
    return AdviceWorth(
        against=against,
        item_days=len(rows),
        plan_profit=float(plan_profit.sum()),
        other_profit=float(other_profit.sum()),
        least_gain=float(np.minimum(gain, gain_if_busier).sum()),
        most_gain=float(np.maximum(gain, gain_if_busier).sum()),
    )


def _profit(rows: pd.DataFrame, made: pd.Series, demand: pd.Series) -> pd.Series:
    sold = np.minimum(made, demand)
    return rows["price"] * sold + rows["salvage"] * (made - sold) - rows["cost"] * made
