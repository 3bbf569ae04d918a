"""Times the `shikomi` command on made-up sales, beside fitting Prophet to each item."""

import datetime as dt
import os
import subprocess
import sys
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import peers
from benchmarks.report import show, timed
from tests.histories import history

DAYS, TODAY = 730, dt.date(2027, 1, 13)
_SAMPLED = 20  # series that Prophet is fitted to; its time is scaled up from those


def made_up_sales(
    items: int, days: int = DAYS, seed: int = 0, last: dt.date = TODAY
) -> pd.DataFrame:
    """Up to and including `last`."""
    random, dates = np.random.default_rng(seed), pd.date_range(end=last, periods=days + 1)
    usual = np.array([0.85, 0.85, 0.9, 0.9, 1.05, 1.4, 1.2])[dates.day_of_week] * random.lognormal(
        0, 0.1, days + 1
    )
    drift = np.exp(random.normal(0, 0.01, (items, days + 1)).cumsum(axis=1))
    sold = random.poisson(random.lognormal(3, 0.8, (items, 1)) * drift * usual)
    names = np.repeat([f"item {n}" for n in range(items)], days + 1)
    return pd.DataFrame({"date": np.tile(dates, items), "item": names, "sold": sold.ravel()})


def command(*arguments: object) -> tuple[float, float]:
    """Seconds, and peak megabytes."""

    def run() -> float:
        process = subprocess.Popen(
            [sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(process.pid, 0)
        assert status == 0
        return usage.ru_maxrss / 1024

    return timed(run)[::-1]


shikomi = partial(command, "-c", "from bot.cli import main; main()")


def prophet_seconds() -> float:
    sold = made_up_sales(_SAMPLED)["sold"].to_numpy().reshape(_SAMPLED, -1)[:, :-1]
    known = peers.Past(sold.astype(float), history(sold).dates, "JP")
    peers.prophet(replace(known, sold=known.sold[:1]))  # so that loading it is not counted
    return timed(partial(peers.prophet, known))[1] / _SAMPLED


def refits(items: int) -> list[float]:
    """Seconds for the import, the refit, Prophet and a new day's refit; and peak megabytes."""
    with tempfile.TemporaryDirectory() as name:
        folder, sales = Path(name), made_up_sales(items).assign(shop="shop 0")
        is_new = sales["date"] == pd.Timestamp(TODAY)
        sales[~is_new].to_csv(folder / "old.csv", index=False)
        sales[is_new].to_csv(folder / "new.csv", index=False)
        today, tomorrow = (
            ("--db", folder / "a.db", "--now", TODAY + dt.timedelta(days=n)) for n in (0, 1)
        )
        imported, _ = shikomi(*today, "import", folder / "old.csv")
        fitted, peak = shikomi(*today, "refit")
        shikomi(*tomorrow, "import", folder / "new.csv")
        updated, _ = shikomi(*tomorrow, "refit")
    return [imported, fitted, items * prophet_seconds(), updated, peak]


def main() -> None:
    rows = []
    for items, runs in ((150, 5), (2000, 1)):
        found = np.array([refits(items) for _ in range(runs)])
        ratios = (found[:, 0] + found[:, 1]) / found[:, 2]
        *seconds, peak = np.median(found, axis=0)
        spread = f" ({ratios.min():.2f}–{ratios.max():.2f})" if runs > 1 else ""
        ratio = f"{np.median(ratios):.3f}{spread}"
        rows.append([f"{items:,}", *(f"{s:.1f} s" for s in seconds), f"{peak:.0f} MB", ratio])
    header = ["Items", "Import", "Refit", "Prophet", "Refit after a new day", "Peak memory"]
    show("Two years of sales", [*header, "Import and refit, against Prophet"], rows)
    ours = min(shikomi("--help")[0] for _ in range(3))
    theirs = min(
        command("-c", "import pandas, prophet, ortools.sat.python.cp_model")[0] for _ in range(3)
    )
    show(
        "Starting",
        ["shikomi --help", "Importing pandas, Prophet and OR-Tools", "Ratio"],
        [[f"{ours:.2f} s", f"{theirs:.2f} s", f"{ours / theirs:.2f}"]],
    )


if __name__ == "__main__":
    main()
