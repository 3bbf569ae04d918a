"""Which of a shop's days have known sales, item by item, and what to assume for the others."""

import datetime as dt
from collections.abc import Collection
from functools import cached_property
from statistics import fmean

from sqlmodel import Session

from engine.days import DAY, each_day
from engine.inventory.figures import Figures
from engine.inventory.ledger import DayRecord, Movement
from engine.services.shop.business import Business, opening_days
from engine.services.shop.hours import CLOSING_HOUR
from storage.day_figures import StoredDay, sales_periods, stored_days
from storage.estimates import Week, usual_sales
from storage.history import own_forecasts
from storage.tables import Item, Shop

_USUAL_DAYS = 28
_NO_LINE = StoredDay(None, None, None, None, "", False, False)


class KnownSales:
    """These items' figures from `first` to `last`, with the weeks before to tell what is usual."""

    def __init__(
        self,
        business: Business,
        session: Session,
        shop: Shop,
        items: Collection[int],
        first: dt.date,
        last: dt.date,
    ) -> None:
        self._business, self._session, self._shop = business, session, shop
        self._span = first, last
        self.opening = business.opening(shop)
        if session.connection().get_execution_options().get("writing"):  # the rules may be new
            self.opening = opening_days(session, shop.id, self.opening.traded, self.opening.country)
        rest_of_week = (self.opening.step - 1) * DAY
        periods = [(p.first, p.last + rest_of_week) for p in sales_periods(session, shop.id)]
        latest = max((end for _, end in periods), default=max(self.opening.traded, default=first))
        start = min(first, latest) - _USUAL_DAYS * DAY
        self.days = stored_days(session, shop.id, items, start, last)
        self._filed = {
            day
            for begin, end in periods
            for day in each_day(max(begin, start), min(end, business.today))
        }
        self._usual: dict[int, list[float]] = {}
        self._silent_from: dict[int, dt.date] = {}

    def record(self, item: Item, day: dt.date, take_as_given: bool) -> DayRecord:
        """`take_as_given` trusts a leftover that was worked out, to spare going further back."""
        stored = self.days[item.id].get(day, _NO_LINE)
        sold = None if "sold" in stored.derived else self._sold(item, day)
        made = None if "made" in stored.derived else stored.made
        left = None if "leftover" in stored.derived and not take_as_given else stored.leftover
        planned = stored.planned
        if sold is None and left is None and self.opening.said(day) is False:
            planned = None
        record = DayRecord(Figures(made, sold, None if stored.discarded else left), planned)
        if stored.discarded and left:
            record.before_use = [Movement("spoiled", left)]
        if sold is None and not self._sold_none(item, day, stored):
            record.usual_sales = self._assumed(item, day) or None
        return record

    def _sold(self, item: Item, day: dt.date) -> float | None:
        if day > self._business.today:
            return None
        if self.opening.step > 1:
            day -= (day - min(self.opening.traded)).days % self.opening.step * DAY
        stored = self.days[item.id].get(day, _NO_LINE)
        if stored.sold is None or (stored.partial and self._is_trading(day)):
            return None
        return stored.sold / self.opening.step

    def _is_trading(self, day: dt.date) -> bool:
        return day == self._business.today and self._business.hour < CLOSING_HOUR

    def _sold_none(self, item: Item, day: dt.date, stored: StoredDay) -> bool:
        """Whether a day with no figure is known to have had no sale."""
        if day in self._filed and not (stored.partial and self._is_trading(day)):
            return day < self._drops_out(item)
        if item.discontinued and day >= item.discontinued:
            return True
        return not self.opening.is_open(day) and not (
            stored.made and self.opening.said(day) is None
        )

    def _drops_out(self, item: Item) -> dt.date:
        """A steady seller that the latest files leave out is more often on another till than
        unsold. This is the first day of that silence."""
        if item.id not in self._silent_from:
            sold = {day: s.sold for day, s in self.days[item.id].items() if s.sold is not None}
            last = max(sold, default=dt.date.min)
            traded = self._filed & self.opening.traded
            before = sorted(day for day in traded if day <= last)[-_USUAL_DAYS:]
            steady = sum(sold.get(day, 0) >= 3 for day in before) >= max(0.9 * len(before), 7)
            silent = steady and 2 <= sum(day > last for day in traded) <= 14
            self._silent_from[item.id] = (
                last + DAY if silent and not item.discontinued else dt.date.max
            )
        return self._silent_from[item.id]

    def _assumed(self, item: Item, day: dt.date) -> float:
        if not self.opening.is_open(day) and day in self._filed:
            return 0.0
        if (item.id, day) in self._own_figures:
            return self._own_figures[item.id, day]
        if item.id not in self._usual:
            self._usual[item.id] = self._by_weekday(item)
        return self._usual[item.id][day.weekday()]

    def _by_weekday(self, item: Item) -> list[float]:
        """The mean of each weekday, over the latest weeks that are known."""
        lines = [day for day, stored in self.days[item.id].items() if stored.sold is not None]
        if item.id in self._estimates and len(lines) < 7:
            return [amount or 0.0 for amount in self._estimates[item.id]]
        if not lines:
            return [0.0] * 7
        filed = self._filed & self.opening.traded
        silent = (day for day in filed if min(lines) < day < self._drops_out(item))
        days = sorted(day for day in {*lines, *silent} if day <= self._business.today)
        sold = {
            day: self._sold(item, day) or 0.0 for day in days[-_USUAL_DAYS // self.opening.step :]
        }
        overall = [fmean(sold.values()) if sold else 0.0]
        return [
            fmean([amount for day, amount in sold.items() if day.weekday() == weekday] or overall)
            for weekday in range(7)
        ]

    @cached_property
    def _estimates(self) -> dict[int, Week]:
        return usual_sales(self._session, self._shop.id)

    @cached_property
    def _own_figures(self) -> dict[tuple[int, dt.date], float]:
        figures: dict[tuple[int, dt.date], float] = {}
        for figure in own_forecasts(self._session, self._shop.id, *self._span):
            period = each_day(figure.date, figure.date + (figure.days - 1) * DAY)
            days = [day for day in period if self.opening.is_open(day)]
            figures |= {(figure.item_id, day): figure.mean / len(days) for day in days}
        return figures
