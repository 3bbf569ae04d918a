"""The part of the pooled model that all shops share: who it is learned from, and when anew."""

from __future__ import annotations

import datetime as dt
import hashlib
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from engine.forecast.history import History, fingerprint, number_of
from engine.forecast.models import LAYOUT
from engine.forecast.settled_days import SERIES_TO_LEARN, is_enough_to_learn_from, last_settled_day
from engine.services.shop.business import Business
from engine.services.shop.sales_history import YEARS_KEPT, kept_by, load_shop
from engine.services.shop.slots import slotted
from storage.forecasts import Arrays
from storage.sales_days import count_items_sold, days_traded
from storage.tables import Shop
from storage.worked_out import ALL_SHOPS, worked_out

if TYPE_CHECKING:
    from engine.forecast.pooled.lesson import Shared

_HALF_A_YEAR, _GIVEN_UP = 180, 90  # days
_latest: dict[tuple[object, str], Shared] = {}  # the one in use, since it is slow to read


@dataclass(frozen=True)
class Sample:
    """The shops that it is learned from."""

    shops: list[Shop]
    until: dt.date | None  # None: their latest days too
    key: str  # changes with anything that it is learned from

    def number_of(self, shop: Shop) -> int | None:
        return next((n for n, own in enumerate(self.shops) if own.id == shop.id), None)


def sample_for(business: Business, shop: Shop) -> Sample:
    """Of the shops whose sales are kept as this one's are."""
    return business.remembered(f"sample {kept_by(business, shop)}", partial(_sample, like=shop))


def shared_model(business: Business, sample: Sample) -> Shared:
    from engine.forecast.pooled.lesson import Shared  # slow to load, and most answers are stored

    if not (shared := _latest.get((business.db, sample.key))):
        shared = Shared.from_arrays(stored_lesson(business, sample))
        _latest.clear()
        _latest[business.db, sample.key] = shared
    return shared


def stored_lesson(business: Business, sample: Sample) -> Arrays:
    """Afterwards it is in the database, for any process to read."""

    def learn() -> Arrays:
        from engine.forecast.pooled.lesson import study

        histories = [_lesson_of(business, shop, sample.until) for shop in sample.shops]
        return study(History.of_all(histories)).arrays()

    name = f"shared {kept_by(business, sample.shops[0])}"
    return worked_out(business.db, ALL_SHOPS, name, sample.key, learn)


def _sample(business: Business, like: Shop) -> Sample:
    until: dt.date | None = last_settled_day(business.today)
    shops, days, figures = _chosen(business, like, last_settled_day(business.today))
    if business.opening(like).step > 1 or not is_enough_to_learn_from(days, figures):
        shops, until = _chosen(business, like, business.today)[0], None

    def digest(shop: Shop) -> str:
        def work() -> Arrays:
            return {"digest": np.array(fingerprint(_lesson_of(business, shop, until)))}

        version = f"{LAYOUT} {business.versions.of([shop.id])} {until or business.today}"
        return str(worked_out(business.db, shop.id, "lesson", version, work)["digest"])

    digests = f"{LAYOUT} {[digest(shop) for shop in shops]}"
    return Sample(shops, until, hashlib.sha256(digests.encode()).hexdigest()[:32])


def _chosen(business: Business, like: Shop, until: dt.date) -> tuple[list[Shop], int, int]:
    """Shops with enough series between them, their most days, and about how many figures.

    Those that still trade and have the longest histories come first, and among them chance decides,
    by name, so that the choice does not move as shops are added.
    """
    with business.db.read() as session:
        traded = days_traded(session, until)
        latest = max((last for _, last in traded.values()), default=until)

        def turn(shop: Shop) -> tuple[bool, int, int]:
            days, last = traded[shop.id]
            length = min(days // _HALF_A_YEAR, 2 * YEARS_KEPT - 1)
            return (latest - last).days > _GIVEN_UP, -length, number_of(shop.key)

        counts: dict[int, int] = {}
        for shop in sorted((shop for shop in business.shops if shop.id in traded), key=turn):
            if sum(counts.values()) >= SERIES_TO_LEARN:
                break
            if kept_by(business, shop) == kept_by(business, like):
                counts[shop.id] = count_items_sold(session, shop.id, until)
    shops = sorted((s for s in business.shops if s.id in counts), key=lambda shop: shop.key)
    days = {shop: traded[shop][0] for shop in counts}
    return shops, max(days.values(), default=0), sum(counts[n] * days[n] for n in counts)


def _lesson_of(business: Business, shop: Shop, until: dt.date | None) -> History:
    history = slotted(business, load_shop(business, shop, until)).loaded.history
    return history.before(history.past, 0)
