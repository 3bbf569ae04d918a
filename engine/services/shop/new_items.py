"""A new item as the launch models take it: what the user said, and what has to be assumed."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from engine.launch.past import DAYS, Launch
from engine.services.shop.business import Business
from engine.services.shop.past_launches import Launches
from storage.names import name_key
from storage.notes import Note, Refusal
from storage.tables import Item, Shop

_RECENT_LAUNCHES = 20  # that show the usual weekday for one


@dataclass(frozen=True)
class LaunchRequest:
    shops: Sequence[Shop]
    name: str | None = None
    category: str | None = None
    like: int | None = None  # an item that it should sell like
    price: float | None = None
    start: dt.date | None = None
    stores: float | None = None
    model: str | None = None


@dataclass(frozen=True)
class DescribedItem:
    launch: Launch
    stores: float
    known: Item | None  # the stored item of that name
    assumed: list[Note]
    advice: list[Note]  # what else the user could say, for a better forecast


def describe(business: Business, request: LaunchRequest, launches: Launches) -> DescribedItem:
    key = name_key(request.name or "")
    known = next((item for item in business.items.values() if item.key == key), None)
    begun = launches.by_item.get(known.id) if known else None
    if begun and len(begun.sold) < DAYS:
        corrected = Note("launch.corrected", days=len(begun.sold))
        return DescribedItem(begun, request.stores or begun.reach, known, [corrected], [])

    category = request.category
    price = request.price
    if known:
        category = category or known.category
        price = price or known.price
    if request.like and not category:
        category = business.items[request.like].category
    peers = [launch for launch in launches.past if launch.category == category] or launches.past
    assumed = []

    start = request.start
    if start is None:
        start = _usual_start(business, request.shops[0], peers)
        assumed.append(Note("launch.usual_day" if peers else "launch.next_day", day=start))
    elif start < business.today:
        raise Refusal("forecast.past", day=start, today=business.today)

    stores = request.stores
    latest = _latest_stores(peers, launches)
    if stores is None:
        is_pilot = len(request.shops) < len(business.shops)
        stores = float(len(request.shops)) if is_pilot else latest
        if stores != 1 and not is_pilot:
            assumed.append(Note("launch.latest_stores", stores=stores))
    elif latest == 1 and stores != 1:
        assumed.append(Note("launch.stores_like_yours"))

    new = Launch(request.name or "", category or None, price or None, start)
    return DescribedItem(new, stores, known, assumed, _advice(new, request.like, launches))


def _usual_start(business: Business, shop: Shop, peers: Sequence[Launch]) -> dt.date:
    """The next open day on the weekday that most launches start on, if there have been any."""
    weekdays = Counter(launch.start.weekday() for launch in peers[-_RECENT_LAUNCHES:])
    usual = max(weekdays, key=lambda weekday: weekdays[weekday], default=None)
    opening = business.opening(shop)
    for ahead in range(1, 15):
        day = business.today + dt.timedelta(days=ahead)
        if opening.is_open(day) and usual in (None, day.weekday()):
            return day
    return business.today


def _latest_stores(peers: Sequence[Launch], launches: Launches) -> float:
    if peers:
        return peers[-1].reach
    return max((launch.reach for launch in launches.present.values()), default=1.0)


def _advice(new: Launch, like: int | None, launches: Launches) -> list[Note]:
    notes = []
    categories = sorted({launch.category for launch in launches.past if launch.category})
    if not new.category and not like and categories:
        notes.append(Note("launch.no_category", categories=categories))
    lacking = []
    if not new.name:
        lacking.append("name")
    if not new.price:
        lacking.append("price")
    if lacking:
        what = Note(f"launch.a_{'_'.join(lacking)}")
        category = f"{new.category} " if new.category else ""
        notes.append(Note("launch.would_add", what=what, category=category))
    return notes
