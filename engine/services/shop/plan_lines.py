"""A plan's stages as one line for each item and day."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from engine.days import DAY
from engine.production.runs import split
from engine.services.shop.business import Business
from engine.services.shop.planner import Share, Stage
from engine.services.shop.totals import Estimate, Totals
from storage.plan_inputs import run_sales
from storage.tables import Item, Shop
from storage.units import is_measured

_RUN_DAYS = 56  # of sales, by which a quantity is split between delivery runs


@dataclass(frozen=True, kw_only=True)
class PlanLine:
    """A kitchen's line is the sum of its shops', but for the range, which is the forecast's."""

    item: Item
    day: dt.date  # of sale
    start: dt.date
    make: float
    made: float  # of that, already
    stock: float
    preorder: float
    mean: float  # walk-in demand
    q10: float
    q90: float
    sold: float
    leftover: float
    wasted: float  # of what is made, in the end
    revenue: float
    profit: float
    sellout_chance: float
    by_shop: dict[int, float]
    by_run: dict[str, float]


def plan_lines(business: Business, stages: Sequence[Stage], is_central: bool) -> Iterator[PlanLine]:
    runs = pd.DataFrame() if is_central else _run_sales(business, stages[0].shares[0].shop)
    ranges = _ranges_over_shops(stages) if is_central else {}
    for stage in stages:
        assert stage.plan is not None
        sums: dict[str, np.ndarray] = defaultdict(partial(np.zeros, len(stage.items)))
        by_shop: list[dict[int, float]] = [{} for _ in stage.items]
        for share in stage.shares:
            for name, values in _columns(share).items():
                sums[name][share.rows] += values
            for row, make in zip(share.rows, share.plan.make.tolist(), strict=True):
                by_shop[row][share.shop.id] = make
        for row, (item, day) in enumerate(zip(stage.items, stage.days, strict=True)):
            figures = {name: float(values[row]) for name, values in sums.items()}
            figures["sellout_chance"] /= len(by_shop[row])
            if len(by_shop[row]) > 1:
                figures["q10"], figures["q90"] = ranges[item.id][day].low, ranges[item.id][day].high
            batch = stage.problem.products[row].batch
            if not is_measured(item.unit) and batch >= 1:
                figures |= {name: round(figures[name]) for name in ("q10", "q90")}
            yield PlanLine(
                item=item,
                day=day,
                start=day - (item.prep_days or 0) * DAY,
                by_shop=by_shop[row],
                by_run=_by_run(runs, item, figures["make"], batch),
                **figures,
            )


def ingredient_totals(business: Business, lines: Sequence[PlanLine], of: str) -> dict[int, float]:
    """What goes into the lines' `make`, or their `wasted`."""
    totals: dict[int, float] = defaultdict(float)
    for line in lines:
        for ingredient, amount in business.recipes.needs(line.item.id).items():
            totals[ingredient] += amount * getattr(line, of)
    return dict(sorted(totals.items()))


def _ranges_over_shops(stages: Sequence[Stage]) -> dict[int, dict[dt.date, Estimate]]:
    sheets = {share.shop.id: share.expected for stage in stages for share in stage.shares}
    totals = Totals(list(sheets.values()))
    return {item.id: totals.by_day(item) for item in totals.items}


def _columns(share: Share) -> dict[str, np.ndarray]:
    outcomes, problem = share.plan.outcomes, share.plan.problem
    names = ("make", "sold", "leftover", "wasted", "revenue", "profit")
    return {
        **{name: getattr(outcomes, name) for name in names},
        **{name: problem.column(name) for name in ("made", "stock", "preorder")},
        "mean": share.demand.mean,
        "q10": share.demand.quantile(0.1),
        "q90": share.demand.quantile(0.9),
        "sellout_chance": share.plan.sellout_chance,
    }


def _run_sales(business: Business, shop: Shop) -> pd.DataFrame:
    last = max(business.opening(shop).traded, default=business.today)
    with business.db.read() as session:
        return run_sales(session, shop.id, last - (_RUN_DAYS - 1) * DAY, last)


def _by_run(runs: pd.DataFrame, item: Item, make: float, batch: float) -> dict[str, float]:
    if runs.empty:
        return {}
    shares = runs.loc[item.id] if item.id in runs.index else runs.sum()
    return dict(zip(runs.columns, split(make, shares.to_numpy(), batch).tolist(), strict=True))
