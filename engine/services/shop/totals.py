"""Demand added up over days, items and shops, with ranges from sample paths."""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from engine.services.shop.business import Business
from engine.services.shop.expected import Expected
from storage.notes import Refusal
from storage.tables import Item
from storage.units import is_measured

_LIKELY = 0.1, 0.9
_MOST_CELLS = 20_000  # item-days that are worth drawing paths for, to put a range on a headline


@dataclass(frozen=True)
class Estimate:
    mean: float
    low: float  # 8 in 10 outcomes fall between low and high
    high: float
    whole: bool

    @property
    def rounded(self) -> float:
        return round(self.mean) if self.whole and self.mean >= 1 else self.mean


class Totals:
    def __init__(self, sheets: Sequence[Expected]) -> None:
        self._places: dict[int, list[tuple[Expected, int]]] = {}
        self._means: dict[int, np.ndarray] = {}
        for sheet in sheets:
            means = np.zeros(sheet.known.shape)
            means[sheet.cells()] = sheet.demand(*sheet.cells()).mean
            self._means[sheet.shop.id] = means
            for position in np.flatnonzero(sheet.known.any(axis=1)).tolist():
                self._places.setdefault(sheet.items[position].id, []).append((sheet, position))
        firsts = (self._places[item][0] for item in sorted(self._places))
        self.items = [sheet.items[position] for sheet, position in firsts]
        self.days = sorted({s.days[day] for s in sheets for day in np.flatnonzero(s.known.any(0))})
        units = {item.unit if is_measured(item.unit) else None for item in self.items}
        cells = sum(int(sheet.known.sum()) for sheet in sheets)
        self.share_a_unit = len(units) == 1 and cells <= _MOST_CELLS
        written = {item.unit for item in self.items}
        self.unit = written.pop() if len(written) == 1 else None

    def mean(self, item: Item) -> float:
        return float(sum(self._means[s.shop.id][n].sum() for s, n in self._places[item.id]))

    def of(
        self,
        items: Sequence[Item],
        day: dt.date | None = None,
        levels: tuple[float, float] = _LIKELY,
    ) -> Estimate:
        """These items together, on one day or over all of them."""
        return self._of(items, day, levels, Expected.draw)

    def _of(
        self,
        items: Sequence[Item],
        day: dt.date | None,
        levels: tuple[float, float],
        draw: Callable[[Expected, int], np.ndarray],
    ) -> Estimate:
        cells = []
        for item in items:
            for sheet, position in self._places[item.id]:
                days = [
                    n
                    for n, date in enumerate(sheet.days)
                    if day in (None, date) and sheet.known[position, n]
                ]
                if days:
                    cells.append((sheet, position, days))
        if not cells:
            return Estimate(mean=0.0, low=0.0, high=0.0, whole=True)
        mean = sum(self._means[sheet.shop.id][n, days].sum() for sheet, n, days in cells)
        whole = not any(sheet.fractional[position] for sheet, position, _ in cells)
        sheet, position, days = cells[0]
        if len(cells) == len(days) == 1:
            demand = sheet.demand(np.array([position]), days[0])
            low, high = (demand.quantile(level)[0] for level in levels)
        else:
            draws = sum(draw(sheet, position)[days].sum(axis=0) for sheet, position, days in cells)
            low, high = np.quantile(draws, levels)
        if whole:
            low, high = round(low), round(high)
        return Estimate(float(mean), float(low), float(high), whole)

    def enough(self, item: Item, chance: float) -> float:
        """The amount that covers all the days' demand with this chance."""
        return self.of([item], levels=(0.1, chance)).high

    def by_day(self, item: Item) -> dict[dt.date, Estimate]:
        places = self._places[item.id]
        days = {sheet.days[n] for sheet, at in places for n in np.flatnonzero(sheet.known[at])}
        draw = cache(Expected.draw)  # once for all the days
        return {day: self._of([item], day, _LIKELY, draw) for day in sorted(days)}

    def recent_sales(self, item: Item) -> dict[dt.date, float]:
        sold: dict[dt.date, float] = {}
        for sheet, _ in self._places[item.id]:
            if sheet.forecast and (row := sheet.forecast.rows().get(item.id)) is not None:
                recent = zip(
                    sheet.forecast["recent_dates"][row], sheet.forecast["recent"][row], strict=True
                )
                for day, amount in recent:
                    if not np.isnan(amount):
                        sold[day.item()] = sold.get(day.item(), 0.0) + float(amount)
        return dict(sorted(sold.items()))


def nothing_to_forecast(
    business: Business, sheets: Sequence[Expected], named: Sequence[int]
) -> Refusal:
    """Why sheets with open days have no figure at all."""
    if named:
        items = [business.items[item] for item in named]
        if ended := [item.name for item in items if item.discontinued]:
            return Refusal("forecast.discontinued", items=ended)
        return Refusal("forecast.no_sales_of", items=[item.name for item in items])
    if any(sheet.forecast for sheet in sheets):
        return Refusal("forecast.all_resting")
    return Refusal(
        "forecast.no_sales", days=sheets[0].days or sheets[0].closed, today=business.today
    )
