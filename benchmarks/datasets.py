"""The public data sets, the windows that they are scored on, and a shop that is fed them."""

import datetime as dt
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from bot.assistant import Assistant
from bot.reply import Reply
from engine.forecast.history import History
from engine.services.shop.sales_history import load_history
from jobs.clock import Clock
from storage.database import Database
from storage.importing.source import Upload

COUNTRIES = {
    "restaurant": "DE",
    "bakery_chain": "DE",
    "vegetables": "CN",
    "japan_restaurants": "JP",
    "kiel_bakery": "DE",
    "cafe_receipts": "GB",
}
_SHOPS = ["S02", "S17", "S22", "S27", "S31", "S36", "S41", "S46", "S50"]
WINDOWS, WINDOW, APART = 12, 7, 28
_LEAST_HISTORY = 56  # days before a window that is tuned on
DAY = dt.timedelta(days=1)


@dataclass(frozen=True)
class DataSet:
    country: str
    sales: pd.DataFrame  # the lines of the scored series, with dates as text
    weather: pd.DataFrame | None
    sold: pd.DataFrame  # (shop, item) × every day; NaN where it is closed or not yet on sale


def read_set(data: Path, name: str) -> DataSet:
    sales = pd.read_csv(data / name / "sales.csv")
    if name == "cafe_receipts":
        sales = sales.groupby([sales["date"].str[:10], "item"])["sold"].sum().reset_index()
    sales = sales if "shop" in sales else sales.assign(shop="main")
    days = pd.date_range(sales["date"].min(), sales["date"].max()).strftime("%Y-%m-%d")
    if name == "bakery_chain":
        sales = sales[sales["shop"].isin(_SHOPS)]
    is_open = sales.pivot_table("sold", "shop", "date", "sum").reindex(columns=days) > 0
    if name in ("vegetables", "cafe_receipts"):
        then = sales[sales["date"].between(days[-551], days[-366])] if len(days) > 551 else sales
        best = then.groupby("item")["sold"].sum().nlargest(20 if name == "vegetables" else 10)
        sales = sales[sales["item"].isin(best.index)]
    sold = sales.pivot_table("sold", ["shop", "item"], "date", "sum").reindex(columns=days)
    on_sale = is_open.loc[sold.index.get_level_values("shop")].to_numpy()
    on_sale = on_sale & sold.notna().cummax(axis=1).to_numpy()
    weather = None
    if (path := data / name / "weather.csv").exists():
        weather = pd.read_csv(path)
        weather = weather[weather["shop"].isin(_SHOPS)] if "shop" in weather else weather
    sold = sold.fillna(0).where(on_sale).rename_axis(columns="date")
    return DataSet(COUNTRIES[name], sales, weather, sold)


def window_starts(data: DataSet, tuning: bool = False) -> list[int]:
    """The twelve scored windows; or for `tuning`, every week of the year before them."""
    last = data.sold.shape[1] - WINDOW
    scored = [last - APART * n for n in reversed(range(WINDOWS))]
    earlier = range(scored[0] - 52 * WINDOW, scored[0], WINDOW)
    return [s for s in earlier if s >= _LEAST_HISTORY] if tuning else scored


class FedShop:
    """A business that sends its files and types its messages, as days go by."""

    def __init__(self, path: Path, data: DataSet) -> None:
        self.assistant, self._data, self._sent = Assistant(Database(path), Clock()), data, ""
        self.say("set language en")
        self.say(f"set country {data.country}")

    def say(self, text: str) -> Reply:
        reply = self.assistant.answer(text)
        assert not reply.failed, (text, reply.headline)
        return reply

    def send(self, table: pd.DataFrame) -> None:
        if len(table):
            upload = Upload("file.csv", table.to_csv(index=False).encode())
            (reply,) = self.assistant.import_files([upload])
            assert reply.kind == "imported", reply.headline

    def wake_on(self, day: str) -> None:
        """With every sale before that day sent, and none after."""
        self.assistant.clock.restart(dt.datetime.fromisoformat(day))
        dates = self._data.sales["date"]
        self.send(self._data.sales[(dates >= self._sent) & (dates < day)])
        self._sent = day

    def week_ahead(self, start: int, weather: bool = False) -> pd.DataFrame:
        """The rows of `forecast`, once it is told the window's promotions and open days."""
        sales, window = self._data.sales, self._data.sold.iloc[:, start : start + WINDOW]
        self.wake_on(window.columns[0])
        if "promo" in sales:
            coming = sales[sales["date"].isin(window.columns) & (sales["promo"] > 0)]
            self.send(coming[["date", "shop", "item", "promo"]])
        if weather and self._data.weather is not None:
            self.send(self._data.weather[self._data.weather["date"] <= window.columns[-1]])
        business, is_open = self.assistant.business(), window.notna().groupby("shop").any()
        for shop in business.shops:
            for day, trades in is_open.loc[shop.name].items():
                if trades != business.opening(shop).is_open(dt.date.fromisoformat(day)):
                    self.say(f'{"open" if trades else "closed"} {day} at "{shop.name}"')
        rows = pd.DataFrame(self.say(f"forecast {window.columns[0]} to {window.columns[-1]}").rows)
        return rows.assign(date=rows["date"].astype(str)).set_index(["shop", "item", "date"])

    def history(self) -> History:
        """As the models get it."""
        business = self.assistant.business()
        return load_history(business, business.shops).history


@contextmanager
def fed_shop(data: DataSet) -> Iterator[FedShop]:
    with tempfile.TemporaryDirectory() as folder:
        shop = FedShop(Path(folder) / "shop.db", data)
        yield shop
        shop.assistant.db.close()


def as_grid(rows: pd.DataFrame, name: str, window: pd.DataFrame) -> np.ndarray:
    """Series × days. Where the product gave no row, it is taken to have said 0."""
    grid = rows[name].unstack("date").reindex(index=window.index, columns=window.columns)
    return grid.fillna(0).to_numpy(dtype=float)
