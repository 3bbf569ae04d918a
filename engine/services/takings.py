"""takings: the money that came in, and that is expected to."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from engine.days import DAY, each_day
from engine.paths import DRAWS
from engine.services.shop.business import Business
from engine.services.shop.demand_forecast import expect
from engine.services.shop.prices import known_prices
from engine.services.shop.valued_sales import (
    gap_notes,
    item_names,
    last_sale,
    unpriced_notes,
    valued_sales,
)
from storage.notes import Note, Refusal
from storage.preorders import preorders
from storage.tables import Shop

_SAME_WEEKDAY_LAST_YEAR = 364 * DAY


@dataclass(frozen=True)
class ExpectedMoney:
    mean: float
    low: float  # 8 in 10 outcomes fall between low and high
    high: float


@dataclass(frozen=True)
class DayTakings:
    date: dt.date
    taken: float | None
    expected: ExpectedMoney | None  # today can have both, if only some of its sales are in

    @property
    def total(self) -> float:
        return (self.taken or 0.0) + (self.expected.mean if self.expected else 0.0)


@dataclass(frozen=True)
class TakingsReport:
    dates: Sequence[dt.date]
    days: list[DayTakings]  # those that have a figure
    taken: float | None
    expected: ExpectedMoney | None
    total: ExpectedMoney  # of the two
    unpriced: list[str]
    notes: list[Note]


@dataclass(frozen=True)
class ComparedDay:
    date: dt.date
    taken: float
    last_year_date: dt.date
    last_year: float


@dataclass(frozen=True)
class YearComparison:
    shops: list[Shop]
    days: list[ComparedDay]
    taken: float
    last_year: float
    on_same_weekdays: float | None  # last year's, where the dates have other weekdays
    notes: list[Note]

    @property
    def difference(self) -> float:
        return self.taken - self.last_year

    @property
    def change(self) -> float | None:
        return self.difference / self.last_year if self.last_year else None


@dataclass
class _Sums:
    """By day, over the shops so far."""

    taken: dict[dt.date, float] = field(default_factory=lambda: defaultdict(float))
    means: dict[dt.date, float] = field(default_factory=lambda: defaultdict(float))
    paths: dict[dt.date, np.ndarray] = field(
        default_factory=lambda: defaultdict(lambda: np.zeros(DRAWS))
    )
    unpriced: set[int] = field(default_factory=set)
    notes: list[Note] = field(default_factory=list)

    def expected(self, days: Sequence[dt.date]) -> ExpectedMoney | None:
        days = [day for day in days if day in self.means]
        if not days:
            return None
        low, high = np.quantile(sum(self.paths[day] for day in days), (0.1, 0.9))
        return ExpectedMoney(sum(self.means[day] for day in days), float(low), float(high))


def takings(
    business: Business,
    shops: Sequence[Shop],
    dates: Sequence[dt.date] = (),
    items: Sequence[int] = (),
) -> TakingsReport:
    """With no dates, the seven days up to the last sale."""
    if not dates:
        last = last_sale(business, shops)
        dates = each_day(last - 6 * DAY, last)
    sums = _Sums()
    for shop in shops:
        sales = _finished_sales(business, shop, dates, items)
        for day, money in _by_day(sales).items():
            sums.taken[day] += money
        sums.unpriced |= _unpriced(sales)
        _add_expected(sums, business, shop, dates, items)
    if sums.unpriced and not any([*sums.taken.values(), *sums.means.values()]):
        raise _no_prices(business, sums.unpriced)
    if not sums.taken and not sums.means:
        last = last_sale(business, shops)
        if dates[0] >= business.today:
            raise Refusal("reports.nothing_expected", days=dates)
        raise Refusal("status.no_sales_then", days=dates, last=last)

    taken, expected = sum(sums.taken.values()), sums.expected(dates)
    coming = expected or ExpectedMoney(0.0, 0.0, 0.0)
    return TakingsReport(
        dates=dates,
        days=[
            DayTakings(day, sums.taken.get(day), sums.expected([day]))
            for day in sorted({*sums.taken, *sums.means})
        ],
        taken=taken if sums.taken else None,
        expected=expected,
        total=ExpectedMoney(taken + coming.mean, taken + coming.low, taken + coming.high),
        unpriced=item_names(business, sums.unpriced),
        notes=[
            *unpriced_notes(business, sums.unpriced),
            *gap_notes(business, shops, dates),
            *([Note("reports.if_enough_is_made"), *sums.notes] if expected else []),
        ],
    )


def takings_against_last_year(
    business: Business,
    shops: Sequence[Shop],
    dates: Sequence[dt.date] = (),
    items: Sequence[int] = (),
) -> YearComparison:
    """Like for like: each shop's dates that its records reach in both years. With no dates,
    the month of the last sale."""
    last = last_sale(business, shops)
    dates = dates or each_day(last.replace(day=1), last)
    if dates[0] > last:
        raise Refusal("status.no_sales_then", days=dates, last=last)
    now: dict[dt.date, float] = defaultdict(float)
    then: dict[dt.date, float] = defaultdict(float)
    compared, unpriced, notes, by_weekday = [], set[int](), [], 0.0
    for shop in shops:
        if not (days := _comparable_days(business, shop, dates)):
            continue
        compared.append(shop)
        earlier = [_a_year_before(day) for day in days]
        shifted = [day - _SAME_WEEKDAY_LAST_YEAR for day in days]
        sales, old = (_finished_sales(business, shop, span, items) for span in (days, earlier))
        this_year, last_year = _by_day(sales), _by_day(old)
        for day in days:
            now[day] += this_year.get(day, 0.0)
            then[day] += last_year.get(_a_year_before(day), 0.0)
        by_weekday += _finished_sales(business, shop, shifted, items)["takings"].sum()
        unpriced |= _unpriced(sales) | _unpriced(old)
        notes += gap_notes(business, [shop], [*earlier, *days])
        if old["without_price"].sum() > old["unpriced"].sum():
            notes.append(Note("reports.last_year_at_item_prices"))
    if not compared:
        raise Refusal("reports.no_last_year", days=dates)
    if unpriced and not any([*now.values(), *then.values()]):
        raise _no_prices(business, unpriced)
    if left_out := [shop.name for shop in shops if shop not in compared]:
        notes.insert(0, Note("reports.shops_left_out", shops=left_out))
    return YearComparison(
        shops=compared,
        days=[ComparedDay(day, now[day], _a_year_before(day), then[day]) for day in sorted(now)],
        taken=sum(now.values()),
        last_year=sum(then.values()),
        on_same_weekdays=float(by_weekday) if len(now) % 7 and by_weekday else None,
        notes=[*unpriced_notes(business, unpriced), *notes],
    )


def _comparable_days(business: Business, shop: Shop, dates: Sequence[dt.date]) -> list[dt.date]:
    traded = business.opening(shop).traded
    if not traded:
        return []
    first, last = min(traded), max(traded)
    if last == business.today and not _is_over(_finished_sales(business, shop, [last], ())):
        last -= DAY
    days = [day for day in dates if day <= last and (day.month, day.day) != (2, 29)]
    return [day for day in days if _a_year_before(day) >= first]


def _a_year_before(day: dt.date) -> dt.date:
    return day.replace(year=day.year - 1)


def _finished_sales(
    business: Business, shop: Shop, dates: Sequence[dt.date], items: Sequence[int]
) -> pd.DataFrame:
    """Without a till's export of part of today."""
    sales = valued_sales(business, shop, dates, items)
    return sales[sales["sold"].notna() & ~(sales["partial"] & (sales["date"] == business.today))]


def _is_over(today: pd.DataFrame) -> bool:
    """A typed line says nothing of other items; a till's file says that they sold none."""
    return not today["typed"].all()


def _by_day(sales: pd.DataFrame) -> dict[dt.date, float]:
    return sales.groupby("date")["takings"].sum().to_dict()


def _unpriced(sales: pd.DataFrame) -> set[int]:
    return set(sales["item_id"][sales["unpriced"] > 0].tolist())


def _no_prices(business: Business, items: set[int]) -> Refusal:
    names = item_names(business, items)
    return Refusal("reports.no_prices", items=names, item=names[0])


def _add_expected(
    sums: _Sums, business: Business, shop: Shop, dates: Sequence[dt.date], items: Sequence[int]
) -> None:
    """Demand and pre-orders at today's prices, but for what has today's figure already."""
    today = business.today
    if dates[-1] < today:
        return
    so_far = _finished_sales(business, shop, [today], ())
    coming = [day for day in dates if day > today or (day == today and not _is_over(so_far))]
    if not coming:
        return
    sheet = expect(business, shop, coming, items, with_preorders=True)
    if today in sheet.days:
        sheet.known[np.isin([item.id for item in sheet.items], so_far["item_id"]), 0] = False
    with business.db.read() as session:
        ordered = preorders(session, shop.id, coming[0], coming[-1])
    prices = known_prices(business, shop)[0]
    for position in np.flatnonzero(sheet.known.any(axis=1)).tolist():
        item = sheet.items[position].id
        if item not in prices:
            sums.unpriced.add(item)
            continue
        paths = sheet.draw(position)
        for column in np.flatnonzero(sheet.known[position]).tolist():
            day = sheet.days[column]
            booked = ordered.get((item, day), 0.0)
            price = sheet.prices.get((item, day), prices[item])
            sums.means[day] += price * float(sheet.means[position, column] + booked)
            sums.paths[day] += price * (paths[column] + booked)
    sums.notes += sheet.notes
