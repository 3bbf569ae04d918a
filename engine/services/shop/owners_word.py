"""What the owner has said of single days, laid over the forecast: discounts, hours, adjustments."""

import datetime as dt

import numpy as np

from engine.services.shop.business import Business
from engine.services.shop.expected import Expected
from engine.services.shop.hours import share_of_the_day
from engine.services.shop.prices import known_prices
from engine.services.shop.suppositions import price_factor
from storage.estimates import adjustments, day_hours, discounts
from storage.notes import Note
from storage.tables import Adjustment, DayHours


def lay_owners_word(business: Business, expected: Expected) -> None:
    if not expected.days:
        return
    shop, first, last = expected.shop.id, expected.days[0], expected.days[-1]
    with business.db.read() as session:
        off, hours = discounts(session, shop, first, last), day_hours(session, shop)
        adjusted = adjustments(session, shop, first, last)
    factors = {
        "price": _discounted(business, expected, off),
        "hours": _shortened(expected, hours),
        "adjusted": _adjusted(business, expected, adjusted),
    }
    for name, factor in factors.items():
        if (factor != 1).any():
            expected.factors[name] = factor
            expected.knots *= factor[:, :, None]


def _discounted(
    business: Business, expected: Expected, off: dict[tuple[int, dt.date], float]
) -> np.ndarray:
    factor = np.ones(expected.known.shape)
    prices = known_prices(business, expected.shop)[0] if off else {}
    positions = {item.id: n for n, item in enumerate(expected.items)}
    for (item, day), share in off.items():
        if item in positions and day in expected.days:
            cell = positions[item], expected.days.index(day)
            if item in prices:
                expected.prices[item, day] = prices[item] * (1 - share)
            if not expected.own[cell]:
                factor[cell] = price_factor(business, expected, item, 1 - share) or 1.0
    return factor


def _shortened(expected: Expected, hours: dict[dt.date, DayHours]) -> np.ndarray:
    factor = np.ones(expected.known.shape)
    for column, day in enumerate(expected.days):
        if day in hours and (share := share_of_the_day(expected.shop, hours[day])) < 1:
            factor[:, column] = share
            expected.notes.append(Note("owner.short_day_note", day=day, share=share))
    return factor


def _adjusted(business: Business, expected: Expected, rows: list[Adjustment]) -> np.ndarray:
    factor = np.ones(expected.known.shape)
    ids = np.array([item.id for item in expected.items])
    days: dict[tuple[int | None, float], list[dt.date]] = {}
    for row in (row for row in rows if row.date in expected.days):
        items = np.full(len(ids), True) if row.item_id is None else ids == row.item_id
        if items.any():
            factor[items, expected.days.index(row.date)] = 1 + row.share
            days.setdefault((row.item_id, row.share), []).append(row.date)
    parts = [
        Note(
            "owner.adjustment",
            what=business.items[item].name if item else Note("owner.everything"),
            percent=f"{100 * share:+.3g}%",
            days=dates,
        )
        for (item, share), dates in days.items()
    ]
    if parts:
        expected.notes.append(Note("owner.adjusted_note", parts=parts))
    return factor
