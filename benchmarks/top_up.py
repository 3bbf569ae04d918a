"""Follows the plan for a year on made-up goods that keep, beside the best top-up levels.

Each morning the shop types `plan today` and `accept`, and each evening what is left. The levels,
one for each weekday where the days differ, are searched by simulation on that same year's demand,
so they have the benefit of hindsight.
"""

import datetime as dt
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from benchmarks.report import on_every_core, show
from tests.shop import Shop

MONDAY, DAYS, PRICE = dt.date(2027, 1, 11), 364, 200
_FLAT, _WEEKENDS = (1.0,) * 7, (0.0, 0.7, 0.7, 0.8, 1.0, 1.8, 1.5)


@dataclass(frozen=True)
class Goods:
    life: int
    cost: float
    mean: float
    sd: float
    week: Sequence[float] = _FLAT  # 0 is a closed day
    batch: int = 1

    def __str__(self) -> str:
        words = f"{self.life} days, {1 - self.cost / PRICE:.0%} margin, {self.mean} ± {self.sd}"
        words += "" if self.week == _FLAT else ", busy weekends, shut on Mondays"
        return words + (f", batches of {self.batch}" if self.batch > 1 else "")


CASES = (
    Goods(7, 120, 40, 12),
    Goods(2, 120, 40, 12),
    Goods(2, 60, 40, 20),
    Goods(3, 80, 5, 2.5),
    Goods(2, 80, 40, 12, _WEEKENDS),
    Goods(3, 120, 20, 8, _WEEKENDS),
    Goods(3, 80, 10, 4, batch=12),
    Goods(4, 80, 3, 1.5, batch=12),
)


def demand_of(goods: Goods, days: int = DAYS, seed: int = 0) -> list[int]:
    drawn = np.random.default_rng(seed).normal(goods.mean, goods.sd, days)
    return (drawn * np.resize(goods.week, days)).clip(0).round().astype(int).tolist()


def profit(
    goods: Goods,
    demand: Sequence[int],
    to_make: Callable[[int, int], int],
    at_closing: Callable[[int], object] = lambda _left: None,
) -> float:
    """A day's average, counted piece by piece. What is still good at the end is worth its cost."""
    shelf: list[int] = []  # the day on which each was made, oldest first
    total = 0.0
    for day, wanted in enumerate(demand):
        if goods.week[day % 7]:
            made = to_make(day, len(shelf))
            shelf += [day] * made
            total += PRICE * min(wanted, len(shelf)) - goods.cost * made
            shelf = shelf[wanted:]
            at_closing(len(shelf))
        shelf = [since for since in shelf if day - since < goods.life - 1]
    return (total + goods.cost * len(shelf)) / len(demand)


def best_top_up(goods: Goods, demand: Sequence[int]) -> float:
    """One level for all days; then, if the days differ, each weekday's in turn."""

    def earns(levels: Sequence[float]) -> float:
        def batches(day: int, stock: int) -> int:
            return max(-((stock - round(levels[day % 7])) // goods.batch), 0) * goods.batch

        return profit(goods, demand, batches)

    tried = range(round(3 * goods.mean + goods.batch))
    levels = max(([level * share for share in goods.week] for level in tried), key=earns)
    for weekday in [*range(7), *range(7)] if goods.week != _FLAT else ():
        others = ([*levels[:weekday], n, *levels[weekday + 1 :]] for n in range(2 * len(tried)))
        levels = max(others, key=earns)
    return earns(levels)


def following_the_plan(goods: Goods, demand: Sequence[int], folder: Path) -> float:
    shop = Shop(folder / "top-up.db", MONDAY)
    shop.load(
        f"item,price,cost,shelf_life,batch\ncookie,{PRICE},{goods.cost},{goods.life},{goods.batch}"
    )
    shares = enumerate(np.resize(goods.week, len(demand) + 14))
    lines = (
        f"{MONDAY + dt.timedelta(n)},cookie,{goods.mean * x},{goods.sd * x}" for n, x in shares if x
    )
    shop.load("\n".join(["date,item,mean,sd", *lines]))
    if not goods.week[0]:
        shop.ok("closed every Monday")

    def plan(day: int, _stock: int) -> int:
        shop.at(f"{MONDAY + dt.timedelta(day)}T06:00")
        (row,) = shop.ok("plan today").rows
        shop.ok("accept")
        shop.at(f"{MONDAY + dt.timedelta(day)}T19:00")
        return row["make"]

    earned = profit(goods, demand, plan, lambda left: shop.ok(f"cookie left {left}"))
    shop.db.close()
    return earned


def compare(goods: Goods) -> list[str]:
    demand = demand_of(goods)
    with tempfile.TemporaryDirectory() as folder:
        ours = following_the_plan(goods, demand, Path(folder))
    best = best_top_up(goods, demand)
    return [str(goods), f"{ours:,.0f}", f"{best:,.0f}", f"{ours / best - 1:+.1%}"]


def main() -> None:
    header = ["Goods", "The plan", "Best top-up", "Difference"]
    show("Profit a day", header, on_every_core(compare, CASES))


if __name__ == "__main__":
    main()
