"""The link to any till that gives its receipts over the web."""

import datetime as dt
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from threading import Event
from typing import NamedTuple, Protocol
from zoneinfo import ZoneInfo

from engine.days import DAY
from engine.services.shop.business import Business
from engine.services.tills.outlets import (
    Outlet,
    disagreements,
    save_page,
    shop_names,
    stored_outlets,
)
from jobs.tills.link import Synced, name_of
from jobs.tills.web import Web, connected, reading_replies
from storage.importing.values.cells import LONGEST_NAME
from storage.names import tidy
from storage.notes import Note, Refusal
from storage.receipts import Receipt, SoldLine, all_outlets
from storage.tables import TillOutlet

_OVERLAP = dt.timedelta(hours=1)  # read again: searches lag behind sales, and clocks differ


class ReceiptPage(NamedTuple):
    receipts: list[Receipt]
    reached: dt.datetime  # all that were last updated before this have now been given


class TillApi(Protocol):
    """All that a new till needs."""

    name: str

    def outlets(self, web: Web) -> list[Outlet]: ...

    def pages(
        self, web: Web, outlet: Outlet, start: dt.datetime, end: dt.datetime
    ) -> Iterator[ReceiptPage]:
        """What was last updated between these times, oldest first, with voids."""


@dataclass
class ReceiptLink:
    api: TillApi
    pairs: str  # SHIKOMI_TILL_SHOPS

    def __post_init__(self) -> None:
        self.name = self.api.name

    def check(self, business: Business) -> list[Note]:
        with connected(Event()) as web:
            outlets = self._outlets(web)
            next(self._pages(web, outlets[0], business.now - _OVERLAP, business.now), None)
        shop_names(business, self.name, outlets, self.pairs)
        found = Note("tills.works", till=name_of(self.name), names=[o.name for o in outlets])
        with business.db.read() as session:
            linked = {o.code for o in all_outlets(session) if o.till == self.name and o.shop_id}
        return [
            found,
            *(n for o in outlets if o.code in linked for n in disagreements(business, o)),
        ]

    def pull(self, business: Business, synced: Synced, stopping: Event) -> None:
        with connected(stopping) as web:
            outlets = self._outlets(web)
            names = shop_names(business, self.name, outlets, self.pairs)
            outlets = [outlet for outlet in outlets if outlet.code in names]
            rows, now = stored_outlets(business, self.name, outlets), business.now
            for outlet, row in zip(outlets, rows, strict=True):
                name = names[outlet.code]
                for page in self._pages(web, outlet, _start(row, now), now):
                    synced.receipts += save_page(business, row.id, name, *page, synced.notes)
                save_page(business, row.id, name, [], now, synced.notes)
        with business.db.read() as session:
            shops = {outlet.id: outlet.shop_id for outlet in all_outlets(session)}
        for outlet, row in zip(outlets, rows, strict=True):
            if shop_id := shops[row.id]:
                synced.shops.add(shop_id)
                synced.notes += [] if row.shop_id else disagreements(business.reloaded(), outlet)

    def _outlets(self, web: Web) -> list[Outlet]:
        with reading_replies():
            outlets = [replace(o, name=_name(o.name) or o.code) for o in self.api.outlets(web)]
            for outlet in outlets:
                ZoneInfo(outlet.timezone)
        if not outlets:
            raise Refusal("tills.no_outlets")
        return outlets

    def _pages(
        self, web: Web, outlet: Outlet, start: dt.datetime, end: dt.datetime
    ) -> Iterator[ReceiptPage]:
        with reading_replies():
            for receipts, reached in self.api.pages(web, outlet, start, end):
                yield ReceiptPage([replace(r, lines=_checked(r)) for r in receipts], reached)


def _start(outlet: TillOutlet, now: dt.datetime) -> dt.datetime:
    """From the beginning, if the last run's clock was ahead: it skipped what was still to come."""
    first = dt.datetime.combine(outlet.since - DAY, dt.time(), dt.UTC)
    resumed = dt.datetime.fromtimestamp(outlet.fetched_to, dt.UTC) - _OVERLAP
    return min(first if resumed > now else max(first, resumed), now)


def _checked(receipt: Receipt) -> list[SoldLine]:
    """As in a file, a line that pays money back is a return."""
    lines = []
    for line in receipt.lines:
        price = line.price or 0
        if not math.isfinite(line.amount + price):
            raise ValueError
        if (name := _name(line.name)) and line.amount:
            amount = -abs(line.amount) if price < 0 else line.amount
            lines.append(line._replace(name=name, amount=amount, price=abs(price) or None))
    return lines


@lru_cache(maxsize=4096)
def _name(text: str) -> str:
    return tidy(text)[:LONGEST_NAME]
