"""A business that is told its real sales only as the days pass."""

import datetime as dt
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from tests.shop import Shop

DAY = dt.timedelta(days=1)


class StagedSales:
    """It is told of closed days ahead, and never of promotions or the weather."""

    def __init__(self, data: Path, name: str, folder: Path, shops: Sequence[str] = ()) -> None:
        sales = pd.read_csv(data / name / "sales.csv").drop(columns="promo", errors="ignore")
        sales = sales.assign(
            date=pd.to_datetime(sales["date"]).dt.date, shop=sales.get("shop", name)
        )
        self.sales = sales[sales["shop"].isin(shops)] if shops else sales
        totals = self.sales.groupby(["shop", "date"])["sold"].sum()
        self._open = set(totals[totals > 0].index)
        self.last: dt.date = self.sales["date"].max()
        self._told = dt.date.min
        self.bot = Shop(folder / f"{name}.db", self.sales["date"].min())
        self.bot.ok("set language en")
        self.bot.ok("set country DE")

    def wake(self, day: dt.date) -> None:
        """At 07:05, with the sales up to the day before."""
        self.bot.at(f"{day}T07:05")
        new = self.sales[(self.sales["date"] >= self._told) & (self.sales["date"] < day)]
        if len(new):
            self.bot.load(new.to_csv(index=False))
        self._told = day

    def announce(self, days: Sequence[dt.date]) -> None:
        """Corrects the bot wherever it is wrong about a shop being open."""
        business = self.bot.assistant.business()
        messages = [
            f"{'open' if is_open else 'closed'} {day} at {shop.name}"
            for shop in business.shops
            for day in days
            if (is_open := (shop.name, day) in self._open) != business.opening(shop).is_open(day)
        ]
        for message in messages:
            self.bot.ok(message)
