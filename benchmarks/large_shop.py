"""Whole commands in one shop of 25,000 made-up items, with two years of sales."""

import datetime as dt
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.report import show
from benchmarks.speed import TODAY, made_up_sales, shikomi

ITEMS, IN_A_FILE = 25_000, 2500


def write_files(folder: Path) -> float:
    """Gives a budget that binds."""
    random, names = np.random.default_rng(0), [f"item {n}" for n in range(ITEMS)]
    items = pd.DataFrame({"item": names, "cost": random.integers(50, 400, ITEMS)}).set_index("item")
    items["price"] = (items["cost"] * random.uniform(1.1, 1.6, ITEMS)).round()
    items["pack"], items["lead_days"] = random.choice([1, 1, 6, 12], ITEMS), 2
    for number, start in enumerate(range(0, ITEMS, IN_A_FILE)):
        sales = made_up_sales(IN_A_FILE, seed=number)
        sales["item"] = np.repeat(names[start : start + IN_A_FILE], len(sales) // IN_A_FILE)
        is_new = sales["date"] == pd.Timestamp(TODAY)
        sales[~is_new].to_csv(folder / f"old-{number}.csv", index=False)
        sales[is_new].to_csv(folder / "new.csv", index=False, mode="a", header=not number)
    latest = pd.read_csv(folder / "new.csv").set_index("item")["sold"]
    items.assign(stock=3 * latest).to_csv(folder / "items.csv")
    return float(round(5 * (latest * items["cost"]).sum(), -3))


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        budget, tomorrow = write_files(folder := Path(name)), TODAY + dt.timedelta(days=1)
        steps = {
            "Import": (TODAY, "import", folder / "items.csv", *folder.glob("old-*")),
            "A full refit": (TODAY, "refit"),
            "`order`, with a budget": (TODAY, "ask", f"order with budget {budget:.0f}"),
            "Import of a day": (tomorrow, "import", folder / "new.csv"),
            "Refit after it": (tomorrow, "refit"),
        }
        rows = []
        for what, step in steps.items():
            seconds, peak = shikomi("--db", folder / "a.db", "--now", *step)
            size = (folder / "a.db").stat().st_size / 1e6
            rows.append([what, f"{seconds:.1f} s", f"{peak:,.0f} MB", f"{size:,.0f} MB"])
    show(f"{ITEMS:,} items", ["", "Time", "Peak memory", "Database"], rows)


if __name__ == "__main__":
    main()
