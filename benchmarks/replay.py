"""Bakes three ways over the scored windows, and counts the profit. Every item's price is 1."""

import numpy as np

from benchmarks import peers
from benchmarks.datasets import before, whole_history, window_starts
from benchmarks.report import arguments, on_every_core, show
from engine.forecast.history import History
from engine.production.problem import PlanProblem, Product
from engine.production.solve import most_profit

MARGINS = (0.3, 0.6, 0.8)


def quantities(history: History) -> dict[str, np.ndarray]:
    """Each way of deciding → margins × cells."""
    demand = peers.pooled_demand(history)
    plans = [
        most_profit(PlanProblem([Product("", 1, 1 - margin)] * len(demand), demand))
        for margin in MARGINS
    ]
    last_week = history.sold[:, -7:]
    last_week = np.where(np.isnan(last_week), peers.same_weekday(history).mean, last_week)
    fixed = {"Prophet's forecast": peers.prophet(history).mean, "Last week + 10%": 1.1 * last_week}
    return {"Shikomi's plan": np.array([plan.make for plan in plans])} | {
        name: np.tile(make.round().ravel(), (len(MARGINS), 1)) for name, make in fixed.items()
    }


def main() -> None:
    data = arguments(__doc__).data
    for name in ("restaurant", "bakery_chain"):
        full = whole_history(data, name)
        histories, actuals = zip(
            *(before(full, start) for start in window_starts(full)), strict=True
        )
        windows, demand = (
            on_every_core(quantities, histories),
            np.concatenate([a.ravel() for a in actuals]),
        )
        scored, rows = ~np.isnan(demand), []
        for number, margin in enumerate(MARGINS):
            for way in windows[0]:
                made = np.concatenate([window[way][number] for window in windows])[scored]
                sold = np.minimum(made, demand[scored]).sum()
                figures = (
                    sold - (1 - margin) * made.sum(),
                    made.sum() - sold,
                    demand[scored].sum() - sold,
                )
                rows.append([f"{margin:.0%}", way, *(f"{figure:,.0f}" for figure in figures)])
        show(name, ["Margin", "Baking", "Profit", "Left over", "Lost sales"], rows)


if __name__ == "__main__":
    main()
