"""Cuts real demand off at its trailing same-weekday mean, as if that were made, and sees how much
of the forecast's bias is left: when what was made is given, and when only the times of sale are."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.datasets import WINDOW, DataSet, read_set, window_starts
from benchmarks.forecasts import by_shikomi
from benchmarks.report import arguments, show


def usual_made(sold: pd.DataFrame) -> pd.Series:
    """By item and date. There is no limit in the first week."""
    padded = np.pad(sold.to_numpy(), ((0, 0), (28, 0)), constant_values=np.nan)
    weeks = np.stack([padded[:, 7 * n : 7 * n + sold.shape[1]] for n in range(4)])
    counts = (~np.isnan(weeks)).sum(axis=0)
    made = np.where(counts, np.round(np.nansum(weeks, axis=0) / np.maximum(counts, 1)), np.inf)
    return pd.DataFrame(made, sold.index.get_level_values("item"), sold.columns).stack()


def compare(
    title: str, data: DataSet, starts: Sequence[int], runs: Mapping[str, pd.DataFrame]
) -> None:
    """The first run has true demand, and the second the sales alone."""
    demand = np.hstack([data.sold.to_numpy()[:, start : start + WINDOW] for start in starts])
    biases = []
    for sales in runs.values():
        means = np.hstack([guess.mean for guess in by_shikomi(replace(data, sales=sales), starts)])
        biases.append(np.nansum(means - demand) / np.nansum(demand))
    rows = zip(runs, (f"{bias:+.1%}" for bias in biases), strict=True)
    show(title, ["Learning from", "Bias"], rows)
    print(f"\nBias removed: {1 - abs(biases[2] / biases[1]):.0%}")
    print(
        f"Of what the cut-off added to it: {(biases[2] - biases[1]) / (biases[0] - biases[1]):.0%}"
    )


def with_what_was_made(name: str, data: DataSet, starts: Sequence[int]) -> None:
    days = data.sold.stack().dropna().rename("sold").reset_index()
    made = usual_made(data.sold).loc[list(zip(days["item"], days["date"], strict=True))].to_numpy()
    cut = days.assign(sold=np.minimum(days["sold"], made))
    told = cut.assign(made=np.where(np.isfinite(made), made, np.nan))
    runs = {"True demand": days, "Sales alone": cut, "Sales, and what was made": told}
    compare(name, data, starts, runs)


def with_times_alone(folder: Path, best: DataSet, starts: Sequence[int]) -> None:
    """Every item is cut off and sent. The ten best sellers are scored."""
    lines = pd.read_csv(folder / "cafe_receipts" / "sales.csv").assign(shop="main")
    day = lines["date"].str[:10]
    sold = lines.pivot_table("sold", ["shop", "item"], day, "sum").reindex(
        columns=best.sold.columns
    )
    sold = sold.fillna(0).where(sold.notna().any() & sold.notna().cummax(axis=1))
    made = usual_made(sold).loc[list(zip(lines["item"], day, strict=True))].to_numpy()
    cut = lines[lines.groupby(["item", day])["sold"].cumsum() <= made]
    runs = {
        "True demand": lines.assign(date=day),
        "Sales alone": cut.assign(date=day),
        "Sales with their times": cut,
    }
    compare("cafe_receipts, by the clock", best, starts, runs)


def main() -> None:
    folder = arguments(__doc__).data
    restaurant, cafe = (read_set(folder, name) for name in ("restaurant", "cafe_receipts"))
    days = cafe.sold.shape[1]
    later_half = list(range(days - WINDOW, days // 2, -WINDOW))[::-1]
    with_what_was_made("restaurant", restaurant, window_starts(restaurant))
    with_what_was_made("cafe_receipts", cafe, later_half)
    with_times_alone(folder, cafe, later_half)


if __name__ == "__main__":
    main()
