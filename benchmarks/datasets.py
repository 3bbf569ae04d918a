"""The public data sets, and the windows that they are scored on."""

from pathlib import Path

import numpy as np
import pandas as pd

from engine.forecast.history import History

COUNTRIES = {"restaurant": "DE", "bakery_chain": "DE", "vegetables": "CN"}
_SHOPS = ["S02", "S17", "S22", "S27", "S31", "S36", "S41", "S46", "S50"]
WINDOWS, WINDOW, APART = 12, 7, 28


def whole_history(data: Path, name: str, weather: bool = False) -> History:
    """The scored series of a set, over all its days, with nothing ahead."""
    sales = pd.read_csv(data / name / "sales.csv", parse_dates=["date"])
    days = pd.date_range(sales["date"].min(), sales["date"].max())
    sales = sales.assign(**{n: v for n, v in (("shop", ""), ("category", "")) if n not in sales})
    if name == "bakery_chain":
        sales = sales[sales["shop"].isin(_SHOPS)]
    is_open = sales.pivot_table("sold", "shop", "date", "sum").reindex(columns=days) > 0
    if name == "vegetables":
        then = sales[sales["date"].between(days[-551], days[-366])]
        sales = sales[sales["item"].isin(then.groupby("item")["sold"].sum().nlargest(20).index)]
    keys = sales.groupby(["shop", "item"])["category"].first()

    def grid(column: str) -> np.ndarray:
        cells = sales.reindex(columns=["shop", "item", "date", column])
        wide = cells.pivot(index=["shop", "item"], columns="date", values=column)
        return wide.reindex(index=keys.index, columns=days).to_numpy(dtype=np.float32)

    shop = is_open.index.get_indexer(keys.index.get_level_values("shop"))
    sold = grid("sold")
    on_sale = is_open.to_numpy()[shop] & np.logical_or.accumulate(~np.isnan(sold), axis=1)
    sky = np.full((len(is_open), len(days), 3), np.nan, dtype=np.float32)
    if weather:
        known = pd.read_csv(data / name / "weather.csv", parse_dates=["date"], index_col="date")
        for row, code in enumerate(is_open.index):
            own = known[known["shop"] == code] if "shop" in known else known
            sky[row] = own.reindex(index=days, columns=["temperature", "humidity", "rain"])
    return History(
        dates=days.to_numpy().astype("datetime64[D]"),
        country=COUNTRIES[name],
        shop=shop,
        item=pd.factorize(keys.index.get_level_values("item"))[0],
        category=pd.factorize(keys)[0],
        whole=(np.nan_to_num(sold) % 1 > 0).mean(axis=1) < 0.05,
        sold=np.where(on_sale, np.nan_to_num(sold), np.float32(np.nan)),
        capped=np.zeros(sold.shape, dtype=bool),
        price=grid("price"),
        promo=np.nan_to_num(grid("promo")),
        open=is_open.to_numpy(),
        weather=sky,
        event=np.zeros(is_open.shape, dtype=int),
    )


def window_starts(full: History, tuning: bool = False) -> list[int]:
    """The twelve scored windows, or for `tuning` those that lie before them."""
    last = full.past - WINDOW - APART * WINDOWS * tuning
    begun = np.argmax(~np.isnan(full.sold), axis=1).max()
    starts = [last - APART * n for n in reversed(range(WINDOWS))]
    return [start for start in starts if not tuning or start >= max(180, begun + APART)]


def before(full: History, start: int) -> tuple[History, np.ndarray]:
    """What a model may know of the window that starts here, and what sold in it."""
    return full.before(start, WINDOW), full.sold[:, start : start + WINDOW]
