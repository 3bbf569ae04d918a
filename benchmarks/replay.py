"""Bakes three ways over the scored windows, and counts the profit. Every item's price is 1."""

from collections import defaultdict

import numpy as np
import pandas as pd

from benchmarks import peers
from benchmarks.datasets import WINDOW, DataSet, FedShop, as_grid, fed_shop, read_set, window_starts
from benchmarks.forecasts import before
from benchmarks.report import arguments, show

MARGINS = (0.3, 0.6, 0.8)


def planned(shop: FedShop, window: pd.DataFrame, margin: float) -> np.ndarray:
    items = window.index.unique("item")
    shop.send(pd.DataFrame({"item": items, "price": 1, "cost": round(1 - margin, 2)}))
    days = f"{window.columns[0]} to {window.columns[-1]}"
    replies = (
        shop.say(f'plan {days} at "{name}"')
        for name in window.dropna(how="all").index.unique("shop")
    )
    rows = pd.DataFrame([row for reply in replies for row in reply.rows])
    rows = rows.assign(date=rows["date"].astype(str)).set_index(["shop", "item", "date"])
    return as_grid(rows, "make", window)


def quantities(data: DataSet) -> dict[float, np.ndarray]:
    plans = defaultdict(list)
    with fed_shop(data) as shop:
        for start in window_starts(data):
            shop.week_ahead(start)
            for margin in MARGINS:
                plans[margin].append(
                    planned(shop, data.sold.iloc[:, start : start + WINDOW], margin)
                )
    return {margin: np.hstack(made) for margin, made in plans.items()}


def by_rule(data: DataSet) -> dict[str, np.ndarray]:
    ways = defaultdict(list)
    for past in (before(data, start) for start in window_starts(data)):
        last_week = past.sold[:, -7:]
        last_week = np.where(np.isnan(last_week), peers.same_weekday(past).mean, last_week)
        ways["Prophet's forecast"].append(peers.prophet(past).mean.round())
        ways["Last week + 10%"].append((1.1 * last_week).round())
    return {way: np.hstack(made) for way, made in ways.items()}


def main() -> None:
    folder = arguments(__doc__).data
    for name in ("restaurant", "bakery_chain"):
        data = read_set(folder, name)
        demand = np.hstack([data.sold.to_numpy()[:, n : n + WINDOW] for n in window_starts(data)])
        scored, plans, rules, rows = ~np.isnan(demand), quantities(data), by_rule(data), []
        for margin in MARGINS:
            for way, made in ({"Shikomi's plan": plans[margin]} | rules).items():
                sold, total = np.minimum(made, demand)[scored].sum(), made[scored].sum()
                figures = sold - (1 - margin) * total, total - sold, demand[scored].sum() - sold
                rows.append([f"{margin:.0%}", way, *(f"{figure:,.0f}" for figure in figures)])
        show(name, ["Margin", "Baking", "Profit", "Left over", "Lost sales"], rows)


if __name__ == "__main__":
    main()
