"""Each dish's pull on its slot, and so what a day's menu will sell.

With dishes of pull p(1) … p(n) on a day for which the slot's forecast is T, dish i sells

    T · (mean p)^appeal · (n / usual n)^variety · p(i) / Σ p

`appeal` is 1 where a favourite brings its own customers, and 0 where it only takes the others'.
"""

from dataclasses import astuple, dataclass

import numpy as np

from engine.demand import SCORES, Demand
from engine.forecast.rotation import WINDOW, Slot

_AVERAGE_DAYS = 1.0  # every dish starts with this many days as an average one
_NEAR = 28  # days either side, whose sales are the usual
_RIDGE = 0.05
_NEW_DISH_SPREAD = 0.15  # of pulls, until the slot's own dishes show it


@dataclass(frozen=True)
class SlotHabits:
    usual_count: float  # of dishes on a day
    fewest: float
    appeal: float
    variety: float
    pull_spread: float  # between dishes, as a share
    share_spread: float  # of one dish's share from day to day, beyond chance

    def array(self) -> np.ndarray:
        return np.array(astuple(self))


@dataclass(frozen=True, eq=False)
class Pulls:
    """Arrays run along the slot's dishes."""

    pull: np.ndarray  # 1 for an average dish
    times: np.ndarray  # days on the menu
    lately: np.ndarray  # its share of the slot's latest sales
    habits: SlotHabits


def learn_pulls(slot: Slot, weekday: np.ndarray) -> Pulls:
    days = np.flatnonzero(slot.total > 0)[-4 * WINDOW :]
    sold = slot.sold[:, days].astype(float)
    on, total = sold > 0, sold.sum(axis=0)
    count, times = on.sum(axis=0), on.sum(axis=1)
    near = np.abs(days[:, None] - days) <= _NEAR
    same_weekday = weekday[days][:, None] == weekday[days]
    level = near @ total / near.sum(axis=1)
    usual = level * (same_weekday @ (total / level) + 1) / (same_weekday.sum(axis=1) + 1)

    pull, appeal, variety = np.ones(len(sold)), 1.0, 0.0
    for _ in range(5):
        mean_pull = pull @ on / count
        causes = np.column_stack([np.log(mean_pull), np.log(count / count.mean())])
        centred = causes - causes.mean(axis=0)
        if count.max() > 1:
            ridge = centred.T @ centred + _RIDGE * np.eye(2)
            pulled = centred.T @ np.log(total / usual) + _RIDGE * 0.5
            appeal, variety = np.linalg.solve(ridge, pulled).clip(0, 1)
        fair = usual * np.exp(causes @ [appeal - 1, variety]) / count
        pull = ((sold / fair).sum(axis=1) + _AVERAGE_DAYS) / (times + _AVERAGE_DAYS)
        pull /= np.average(pull, weights=times)

    due = (total * pull[:, None] / (pull @ on))[on]
    beyond_chance = max(((sold[on] - due) ** 2 - due).sum(), 0) / (due**2).sum()
    between = ((times @ (pull - 1) ** 2) + 5 * _NEW_DISH_SPREAD**2) / (times.sum() + 5)
    habits = SlotHabits(
        usual_count=float(count[-WINDOW:].mean()),
        fewest=float(np.quantile(count[-WINDOW:], 0.1, method="lower")),
        appeal=float(appeal),
        variety=float(variety),
        pull_spread=float(np.sqrt(between)),
        share_spread=float(np.sqrt(beyond_chance)),
    )
    return Pulls(pull, times, sold[:, -WINDOW:].sum(axis=1) / total[-WINDOW:].sum(), habits)


def share_out(
    slot: np.ndarray, habits: SlotHabits, pull: np.ndarray, times: np.ndarray, whole: bool
) -> tuple[np.ndarray, np.ndarray]:
    """From the slot's knots for a day: those of each dish named, and of any still to be named."""
    unnamed = max(int(habits.fewest) - len(pull), 0)
    pulls = np.concatenate([pull, np.ones(unnamed)])
    share = pulls / pulls.sum()
    size = pulls.mean() ** habits.appeal * (len(pulls) / habits.usual_count) ** habits.variety
    named = share[: len(pull)]
    demand = Demand(slot * size * named[:, None], np.zeros(len(pull), dtype=bool))
    doubt = habits.share_spread**2 + habits.pull_spread**2 * (1 - named) / (times + 1)
    spread = np.sqrt(whole * demand.mean * (1 - named) + doubt * demand.mean**2)
    rest = slot * size * share[len(pull) :].sum() if unnamed else np.zeros(len(SCORES))
    return demand.widened(spread).knots, rest
