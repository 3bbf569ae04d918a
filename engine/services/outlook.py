"""Whether new items will last, and how much of their own ingredients it is safe to buy."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.launch.past import FOLLOWED, Launch
from engine.launch.survival import AHEAD, CHECKPOINTS, MONTH, Judge, fate, still_to_come
from engine.services.shop.business import Business
from engine.services.shop.past_launches import Launches, launches_of
from storage.notes import Note, Refusal
from storage.tables import Item

SAFE = 0.1  # the chance that less than the safe amount is used
_FEW_STORES = 10


@dataclass(frozen=True)
class Fates:
    """Chances, which add up to 1."""

    ends_month_1: float
    ends_month_2: float
    lasts: float


@dataclass(frozen=True)
class SafeAmount:
    ingredient: Item
    amount: float


@dataclass(frozen=True)
class SalesToCome:
    until: int  # the day of the item's life
    low: float
    middle: float
    high: float
    safe_to_buy: list[SafeAmount]  # of the ingredients that nothing else uses


@dataclass(frozen=True)
class ItemOutlook:
    item: Item
    day: int  # of its life
    fates: Fates
    to_come: SalesToCome | None  # None once it is too old to be followed


@dataclass(frozen=True)
class OutlookResult:
    items: list[ItemOutlook]
    notes: list[Note]


def judge_new_items(business: Business, items: Sequence[int] = ()) -> OutlookResult:
    """The items named, or else every new one on sale whose fate is still open."""
    if not business.shops:
        raise Refusal("common.no_data")
    launches = launches_of(business)
    young = [
        item
        for item, launch in launches.by_item.items()
        if fate(launch) is None and not business.items[item].discontinued
    ]
    on_sale = (item.id for item in business.items.values() if not item.discontinued)
    uses = Counter(ingredient for item in on_sale for ingredient in business.recipes.needs(item))
    outlooks = []
    notes = []
    for item in (business.items[n] for n in items or young):
        launch = launches.by_item.get(item.id)
        if launch is None:
            key = "outlook.not_new" if item.id in launches.first_sale else "outlook.unsold"
            notes.append(Note(key, item=item.name))
            continue
        age = len(launch.sold)
        judge = launches.judge(max((day for day in CHECKPOINTS if day <= age), default=0))
        chances = judge.chances(launch)
        notes += _basis(item, launch, judge, launches)
        to_come = None
        if age != FOLLOWED:
            draws = still_to_come(launch, chances, launches.past)
            to_come = _to_come(business, item, age, draws, uses)
        outlooks.append(ItemOutlook(item, age, Fates(*chances.tolist()), to_come))
    return OutlookResult(outlooks, notes)


def _basis(item: Item, launch: Launch, judge: Judge, launches: Launches) -> list[Note]:
    if fate(launch) is not None:
        return [Note("outlook.settled", item=item.name)]
    if len(launch.sold) < min(CHECKPOINTS):
        return [Note("outlook.too_early", item=item.name, day=len(launch.sold))]
    notes = [Note(f"outlook.by_{judge.name}", count=len(launches.past), day=judge.day)]
    if launch.reach <= _FEW_STORES:
        notes.append(Note("outlook.few_stores"))
    return notes


def _to_come(
    business: Business, item: Item, age: int, draws: np.ndarray, uses: Counter[int]
) -> SalesToCome:
    """`uses` counts the items on sale that each ingredient goes into."""
    low, middle, high = np.quantile(draws, [SAFE, 0.5, 0.9]).round().tolist()
    safe = [
        SafeAmount(business.items[ingredient], low * each)
        for ingredient, each in business.recipes.needs(item.id).items()
        if uses[ingredient] <= 1
    ]
    return SalesToCome(max(AHEAD, age + MONTH), low, middle, high, safe)
