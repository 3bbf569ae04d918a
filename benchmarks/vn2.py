"""Plays the VN2 ordering contest through the `order` service: weekly files in, orders out.

--tuning plays earlier weeks, the only ones that settings may be chosen on.
"""

import datetime as dt
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from sqlmodel import delete

from benchmarks.report import arguments, show
from bot.assistant import Assistant
from engine.services.order import OrderRequest, order
from engine.services.shop.business import Business
from jobs.clock import Clock
from storage.database import Database
from storage.importing.source import Upload
from storage.tables import OpenOrder, StockEntry

HOLDING, WEEKS, LEAD = 0.2, 8, 2
_WEEK = dt.timedelta(days=7)


class Game:
    def __init__(self, data: Path, weeks_back: int) -> None:
        sales, in_stock, opening = (
            pd.read_csv(data / "vn2" / f"{name}.csv", index_col=[0, 1])
            for name in ("sales", "in_stock", "opening_stock")
        )
        self.sales = sales.iloc[:, : sales.shape[1] - weeks_back]
        self.in_stock = in_stock.reindex(
            index=sales.index, columns=self.sales.columns, fill_value=True
        )
        self.stock, *self.coming = opening.loc[sales.index].to_numpy(dtype=float).T
        self.costs: list[float] = []

    def weeks(self) -> Iterator[Business]:
        """The business as each order is placed, knowing only the weeks that have passed."""
        groups = self.sales.index.get_level_values("Product").unique()
        items = pd.DataFrame(
            {
                "item": groups,
                "price": 2,
                "cost": 1,
                "lead_days": 7 * LEAD,
                "holding_cost": HOLDING / 7,
            }
        )
        lines = pd.DataFrame({"sold": self.sales.stack(), "sold_out": 1 - self.in_stock.stack()})
        lines = lines.rename_axis(["shop", "item", "date"]).reset_index()
        with tempfile.TemporaryDirectory() as folder:
            assistant = Assistant(Database(Path(folder) / "vn2.db"), Clock())
            for week in self.sales.columns[-WEEKS:-LEAD]:
                assistant.clock.restart(dt.datetime.fromisoformat(week))
                passed, lines = lines[lines["date"] < week], lines[lines["date"] >= week]
                files = [
                    Upload("", table.to_csv(index=False).encode()) for table in (items, passed)
                ]
                assert not any(reply.failed for reply in assistant.import_files(files))
                yield assistant.business()

    def orders(self, business: Business) -> np.ndarray:
        shops, items = (
            {s.name: s for s in business.shops},
            {i.name: i for i in business.items.values()},
        )
        series = [(shops[str(shop)], items[str(item)]) for shop, item in self.sales.index]
        with business.db.write() as session:
            session.exec(delete(OpenOrder))
            for n, (shop, item) in enumerate(series):
                where = {"shop_id": shop.id, "item_id": item.id}
                session.add(
                    StockEntry(**where, date=business.today, kind="count", amount=self.stock[n])
                )
                for ahead, amounts in enumerate(self.coming):
                    session.add(
                        OpenOrder(
                            **where, amount=amounts[n], arrives=business.today + ahead * _WEEK
                        )
                    )
        sold_at = defaultdict(list)
        for shop, item in series:
            sold_at[shop.id].append(item.id)
        ordered = {
            (shop.id, purchase.item.id): purchase.quantity
            for shop in business.shops
            for purchase in order(
                business, OrderRequest(shop=shop, items=sold_at[shop.id], brief=True)
            ).purchases
        }
        return np.array([ordered.get((shop.id, item.id), 0.0) for shop, item in series])

    def play(self, order: np.ndarray) -> None:
        self.coming.append(order)
        net = (
            self.stock + self.coming.pop(0) - self.sales.iloc[:, len(self.costs) - WEEKS].to_numpy()
        )
        self.stock = np.maximum(net, 0)
        self.costs.append(HOLDING * self.stock.sum() + np.maximum(-net, 0).sum())


def main() -> None:
    given, rows = arguments(__doc__, "tuning"), []
    for weeks_back in (8, 16, 52) if given.tuning else (0,):
        game = Game(given.data, weeks_back)
        for business in game.weeks():
            game.play(game.orders(business))
        for _ in range(LEAD):
            game.play(0 * game.stock)
        rows.append(
            [
                game.sales.columns[-WEEKS],
                f"{sum(game.costs[:LEAD]):,.1f}",
                f"{sum(game.costs[LEAD:]):,.1f}",
            ]
        )
    show("VN2", ["From", "Weeks 1–2", "Weeks 3–8"], rows)


if __name__ == "__main__":
    main()
