"""Launches, past and planned, and how they are told from the rest of a sales history."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

DAYS = 28  # that a launch forecast covers
FOLLOWED = 120  # days of each launch that are kept
SETTLED = 56  # days that a shop must have traded without an item, for it to be new there
SETTLED_IF_DAILY = 21  # an item that then sells nearly every day would have shown sooner
_SELLING_DAYS = 10  # of the first 28


@dataclass(frozen=True, eq=False)
class Launch:
    name: str
    category: str | None
    price: float | None
    start: dt.date
    # From day 1 up to the last day of data; NaN on a closed day. Empty for one still to come.
    sold: np.ndarray = field(default_factory=lambda: np.zeros(0))
    stores: np.ndarray = field(default_factory=lambda: np.zeros(0))  # that ordered it each day
    reach: float = 1.0  # the stores that it started in
    runs: Mapping[str, np.ndarray] = field(default_factory=dict)  # `sold`, by delivery run

    @property
    def per_store(self) -> np.ndarray:
        return self.sold / self.reach

    @property
    def total(self) -> float:
        """For one store, over the first 28 days."""
        return float(np.nansum(self.per_store[:DAYS]))


def launch_dates(firsts: pd.DataFrame, settled_days: int = SETTLED) -> pd.Series:
    """Item → its first day, from each shop's first sale of it (columns shop, item, date).

    Not the items that a shop opened with, nor those that come back for a season.
    """
    opened = firsts.groupby("shop")["date"].transform("min")
    began = firsts.groupby("item")["date"].transform("min")
    settled = (firsts["date"] - opened).dt.days > settled_days
    return firsts[settled & (firsts["date"] == began)].groupby("item")["date"].min()


def took_off(launch: Launch) -> bool:
    """Whether it sold on enough days to be more than a trial or a slip of the till."""
    days = launch.sold[:DAYS]
    return bool((days > 0).sum() >= _SELLING_DAYS * len(days) / DAYS)


def sells_daily(launch: Launch) -> bool:
    days = launch.sold[:14]
    return bool((days[~np.isnan(days)] > 0).mean() >= 0.85)


def as_launch(
    name: str,
    category: str | None,
    price: float | None,
    rows: pd.DataFrame,
    open_days: pd.DatetimeIndex,
) -> Launch:
    """`rows` are an item's sales, with the columns date, shop, run, sold, stores and price."""
    # In arrays, as this runs for hundreds of items before each answer.
    dates = rows["date"].to_numpy("datetime64[D]")
    amounts = np.nan_to_num(rows["sold"].to_numpy(float))
    start, traded = dates[amounts > 0].min(), open_days.to_numpy("datetime64[D]")
    days = np.arange(start, min(start + FOLLOWED, traded.max() + 1))
    kept = (dates >= start) & (dates <= days[-1])
    at, amounts = (dates[kept] - start).astype(int), amounts[kept]
    shops, runs, counts, prices = (
        rows[column].to_numpy()[kept] for column in ("shop", "run", "stores", "price")
    )
    closed = np.where(np.isin(days, traded), 0.0, np.nan)

    def daily(weights: np.ndarray) -> np.ndarray:
        return np.bincount(at, weights, len(days)) + closed

    codes, shops = np.unique(shops, return_inverse=True)
    in_shops = np.zeros((len(days), len(codes)))
    np.maximum.at(in_shops, (at, shops), np.nan_to_num(counts, nan=1) * (amounts > 0))
    stores = in_shops.sum(axis=1) + closed
    prices = prices[(at < 7) & (prices > 0)]
    return Launch(
        name,
        category,
        float(prices[0]) if len(prices) else price,
        start.item(),
        daily(amounts),
        stores,
        float(np.nanmax(stores[:7])),
        {run: daily(amounts * (runs == run)) for run in sorted(set(runs) - {""})},
    )


def has_steady_stores(launches: list[Launch]) -> bool:
    """Whether `stores` counts a network that was agreed beforehand, and not customers who came."""
    weeks = [week for launch in launches if len(week := launch.stores[:7][launch.stores[:7] >= 0])]
    return not weeks or float(np.median([week.mean() / week.max() for week in weeks])) > 0.7
