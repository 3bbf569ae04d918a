"""trend: which items are rising or falling, beyond chance."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.days import DAY
from engine.forecast.trends import FEWEST_WEEKS, TrendLine, beyond_chance, fit_trend
from engine.services.shop.business import Business
from engine.services.shop.sales_history import kept_by, load_history
from engine.services.shop.valued_sales import item_names, last_sale
from storage.notes import Note, Refusal
from storage.tables import Item, Shop

WEEKS = 12
_OFTEN_SOLD_OUT = 0.25  # of the days


@dataclass(frozen=True)
class ItemTrend:
    item: Item
    direction: Literal["rising", "falling", "steady"]
    line: TrendLine


@dataclass(frozen=True)
class TrendReport:
    first: dt.date
    last: dt.date
    step: int  # days from one of a line's positions to the next
    items: list[ItemTrend]  # those that move come first, the largest move leading
    notes: list[Note]

    @property
    def moving(self) -> list[ItemTrend]:
        return [one for one in self.items if one.direction != "steady"]


def find_trends(
    business: Business, shops: Sequence[Shop], items: Sequence[int] = ()
) -> TrendReport:
    """Over the latest weeks of walk-in sales, without promotions and events."""
    latest = last_sale(business, shops)
    kind = kept_by(business, next(s for s in shops if latest in business.opening(s).traded))
    loaded = load_history(business, [s for s in shops if kept_by(business, s) == kind])
    history = loaded.history
    end = int(np.searchsorted(history.dates[: history.past], np.datetime64(latest), "right"))
    weeks = min(WEEKS, end // history.cycle)
    if weeks < FEWEST_WEEKS:
        raise Refusal("reports.too_short", weeks=FEWEST_WEEKS)
    window = slice(end - weeks * history.cycle, end)
    is_special = (history.promo[:, window] > 0) | (history.event[history.shop, window] > 0)
    sold = np.where(is_special, np.nan, history.sold[:, window].astype(float))

    on_sale = np.unique(loaded.item_ids[~loaded.resting]).tolist()
    wanted = items or [item for item in on_sale if not business.items[item].discontinued]
    lines, sold_out = {}, []
    for item in wanted:
        own = loaded.item_ids == item
        if own.any() and (line := fit_trend(sold[own], history.cycle)):
            lines[item] = line
            if history.capped[own, window].sum() >= _OFTEN_SOLD_OUT * (sold[own] >= 0).sum():
                sold_out.append(item)
    if not lines:
        raise Refusal("reports.too_short", weeks=FEWEST_WEEKS)
    found = [
        ItemTrend(business.items[item], _direction(line) if is_real else "steady", line)
        for (item, line), is_real in zip(
            lines.items(), beyond_chance(list(lines.values())), strict=True
        )
    ]
    found.sort(key=lambda one: (one.direction == "steady", -abs(one.line.end - one.line.start)))

    notes = []
    if sold_out:
        notes.append(Note("reports.often_sold_out", items=item_names(business, sold_out)))
    if untold := item_names(business, set(wanted) - lines.keys()):
        notes.append(Note("reports.too_short_for", items=untold, weeks=FEWEST_WEEKS))
    notes.append(Note("reports.trend_method"))
    last = history.dates[end - 1].item() + (history.step - 1) * DAY
    return TrendReport(history.dates[window.start].item(), last, history.step, found, notes)


def _direction(line: TrendLine) -> Literal["rising", "falling"]:
    return "rising" if line.end > line.start else "falling"
