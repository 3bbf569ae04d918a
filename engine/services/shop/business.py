"""The business as it stands at one moment."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

from sqlmodel import Session

from engine.forecast.opening import OpeningDays
from engine.recipes import Recipes
from storage.catalog import all_items, all_recipes, all_shops, items_for_sale
from storage.database import Database
from storage.history import shop_openings
from storage.sales_days import trading_days
from storage.settings import (
    KITCHEN,
    DataVersions,
    Settings,
    data_versions,
    get_setting,
    load_settings,
)
from storage.tables import Item, Opening, Shop

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Business:
    db: Database
    now: dt.datetime  # in shop time
    settings: Settings
    versions: DataVersions
    shops: list[Shop]
    items: dict[int, Item]
    recipes: Recipes
    kitchen: Shop | None  # the shop that makes for all the others, and so holds the ingredients
    # From a slot's category, in the reader's language.
    name_of_stand_in: Callable[[str | None], str] = lambda category: f"{category or ''}?"
    dish_of: dict[int, int] = field(default_factory=dict)  # a stand-in → its best seller

    @classmethod
    def load(cls, db: Database, now_in: Callable[[str], dt.datetime]) -> "Business":
        with db.read() as session:
            settings, shops = load_settings(session), all_shops(session)
            kitchen = get_setting(session, KITCHEN)
            return cls(
                db,
                now_in(settings.timezone),
                settings,
                data_versions(session),
                shops,
                {item.id: item for item in all_items(session)},
                Recipes(all_recipes(session)),
                next((shop for shop in shops if str(shop.id) == kitchen), None),
            )

    def reloaded(self) -> "Business":
        return Business.load(self.db, lambda zone: self.now.astimezone(ZoneInfo(zone)))

    def as_changed_in(self, session: Session) -> "Business":
        """With the shops, items and recipes of a transaction that is still open."""
        return replace(
            self,
            shops=all_shops(session),
            items={item.id: item for item in all_items(session)},
            recipes=Recipes(all_recipes(session)),
        )

    def add_stand_in(self, item: Item, recipe: dict[int, float], best_seller: int) -> None:
        """Planners then take it as they do any product. Nothing is stored."""
        self.items[item.id], self.dish_of[item.id] = item, best_seller
        self.for_sale.add(item.id)
        if item.prep_days:
            self.prep_days[item.id] = item.prep_days
        if recipe:
            self.recipes.put(item.id, recipe)

    @cached_property
    def version(self) -> str:
        """Changes with anything that a model would see, in any shop."""
        return self.versions.of(shop.id for shop in self.shops)

    @cached_property
    def prep_days(self) -> dict[int, int]:
        return {item.id: item.prep_days for item in self.items.values() if item.prep_days}

    @cached_property
    def for_sale(self) -> set[int]:
        with self.db.read() as session:
            return items_for_sale(session)

    @cached_property
    def today(self) -> dt.date:
        """The trading day, which may run on past midnight."""
        return (self.now - dt.timedelta(minutes=self.settings.first_minute)).date()

    @property
    def hour(self) -> int:
        """Of the trading day: 25 is one in the morning, in a shop whose day is not yet over."""
        return self.now.hour + 24 * (self.now.date() - self.today).days

    def remembered(self, name: str, make: Callable[["Business"], T]) -> T:
        """What `make` gives, worked out once for this day and version of the data."""
        kept = _kept(self.db, self.version, self.today)
        if name not in kept:
            kept[name] = make(self)
        return kept[name]

    def opening(self, shop: Shop) -> OpeningDays:
        version = self.versions.common, self.versions.shops.get(shop.id)
        return _opening(self.db, version, shop.id, self.today, self.settings.country)


@lru_cache(maxsize=2)
def _kept(_db: Database, _version: str, _today: dt.date) -> dict[str, Any]:
    return {}


@lru_cache(maxsize=512)
def _opening(
    db: Database, _version: object, shop_id: int, today: dt.date, country: str
) -> OpeningDays:
    with db.read() as session:
        return opening_days(session, shop_id, trading_days(session, shop_id, today), country)


def opening_days(
    session: Session, shop_id: int, traded: frozenset[dt.date], country: str
) -> OpeningDays:
    return _under(shop_openings(session, shop_id), traded, country)


def _under(rules: list[Opening], traded: frozenset[dt.date], country: str) -> OpeningDays:
    said = sorted(rules, key=lambda rule: rule.since or dt.date.min)
    start = said[-1].since if said else None
    return OpeningDays(
        traded,
        country,
        {rule.date: rule.open for rule in said if rule.date is not None},
        {rule.weekday: rule.open for rule in said if rule.weekday is not None and not rule.nth},
        {(rule.nth, rule.weekday or 0): rule.open for rule in said if rule.nth},
        next((rule.open for rule in reversed(said) if rule.holidays), None),
        (start, _under([r for r in said if r.since != start], traded, country)) if start else None,
    )
