"""Brings the stored forecasts up to date: what shops share first, and then a task for each shop."""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from engine.forecast.models import LAYOUT, POOLED
from engine.services.shop.business import Business
from engine.services.shop.shared_model import sample_for, stored_lesson
from engine.services.shop.shop_fit import DEFAULT, fit_shop, version_of
from engine.services.shop.stored_forecasts import fitting, shop_forecast
from storage.address import Address
from storage.database import Database
from storage.forecasts import load_forecast, stored_versions
from storage.notes import Refusal
from storage.tables import Shop


@dataclass(frozen=True)
class ShopTask:
    """All that another process needs. To run one twice does no harm."""

    address: Address
    now: dt.datetime
    shop_id: int
    layout: int = LAYOUT

    def run(self) -> None:
        if self.layout != LAYOUT:
            raise Refusal("cluster.other_version")
        db = _database(self.address)
        try:
            business = Business.load(db, lambda _zone: self.now)
            for shop in outdated_shops(
                business, [s for s in business.shops if s.id == self.shop_id]
            ):
                fit_shop(business, shop)
        finally:
            db.close()  # an idle worker holds no connection


# Runs tasks elsewhere, and gives those that it leaves to this process. It is told about how many
# series they have.
Workers = Callable[[Sequence[ShopTask], int], Sequence[ShopTask]]


def refit(business: Business, workers: Workers = lambda tasks, _series: tasks) -> None:
    shops = {shop.id: shop for shop in outdated_shops(business, business.shops)}
    samples = (sample_for(business, shop) for shop in shops.values())
    with fitting:
        for sample in {s.key: s for s in samples if business.settings.model == POOLED}.values():
            stored_lesson(business, sample)
    address = business.db.address
    address = address.resolve() if isinstance(address, Path) else address
    tasks = [ShopTask(address, business.now, shop_id) for shop_id in shops]
    for task in workers(tasks, len(tasks) * len(business.for_sale)) if tasks else ():
        shop_forecast(business, shops[task.shop_id], patient=True)


def outdated_shops(business: Business, shops: Sequence[Shop]) -> list[Shop]:
    with business.db.read() as session:
        stored = stored_versions(session, DEFAULT, business.today)
    trading = (shop for shop in shops if business.opening(shop).traded)
    return [shop for shop in trading if stored.get(shop.id) != version_of(business, shop)]


def count_series(business: Business) -> int:
    """In today's stored forecasts."""
    with business.db.read() as session:
        found = (
            load_forecast(session, s.id, DEFAULT, business.today, None) for s in business.shops
        )
        return sum(len(arrays["item_ids"]) for arrays in found if arrays)


@lru_cache(maxsize=1)
def _database(address: Address) -> Database:
    return Database(address, must_exist=True)
