"""The curve of today's sales: from the shop's times of sale, or else even through its hours."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from engine.days import DAY
from engine.intraday.day_curve import DayCurve, PastReceipts, learn_curve
from engine.services.shop.business import Business
from engine.services.shop.hours import usual_hours
from storage.estimates import day_hours, ignored_days
from storage.sale_times import SLOT_MINUTES, timed_sales
from storage.so_far import sold_out_days, unfinished_days
from storage.tables import Shop

_LOOKED_BACK = 84
_FEWEST_DAYS, _FEWEST_RECEIPTS = 3, 50
_SHORTEST_DAY = 60  # minutes; a till that stamps every line with its closing time has no curve

_Learned = tuple[dict[int, int], DayCurve, int]  # item → row, with a last row for any other; days


def minute_now(business: Business) -> int:
    """Of the trading day, which may run on past 24:00."""
    return 60 * business.hour + business.now.minute


def usual_curve(business: Business, shop: Shop, items: Sequence[int]) -> tuple[DayCurve, int]:
    """And the number of days that it was learned from, which is 0 if it is assumed."""
    with business.db.read() as session:
        hours = day_hours(session, shop.id).get(business.today)
    if learned := business.remembered(f"day curve {shop.id}", partial(_learned, shop=shop)):
        rows, every, days = learned
        curve = DayCurve(every.edges, every.passed[[rows.get(item, -1) for item in items]])
    else:
        curve, days = DayCurve.even(len(items), *usual_hours(shop)), 0
    return curve.within(hours.opens, hours.closes) if hours else curve, days


def _learned(business: Business, shop: Shop) -> _Learned | None:
    first, last = business.today - _LOOKED_BACK * DAY, business.today - DAY
    with business.db.read() as session:
        lines = timed_sales(session, shop.id, first, last)
        if lines.empty:
            return None
        odd = {*ignored_days(session, shop.id), *day_hours(session, shop.id)}
        odd |= unfinished_days(session, shop.id, first, last)
        ran_out = sold_out_days(session, shop.id, first, last)
    lines = lines[~lines["day"].isin([(day - first).days for day in odd]) & (lines["receipts"] > 0)]
    days, day = np.unique(lines["day"], return_inverse=True)
    if len(days) < _FEWEST_DAYS or lines["receipts"].sum() < _FEWEST_RECEIPTS:
        return None
    ids, item = np.unique(lines["item_id"], return_inverse=True)
    rows = {int(item_id): row for row, item_id in enumerate(ids)}
    sold_out = np.zeros((len(ids) + 1, _LOOKED_BACK), dtype=bool)
    for item_id, offset in ran_out:
        sold_out[rows.get(item_id, -1), offset] = True
    weekdays = (first.weekday() + days) % 7
    slot, receipts = (lines[name].to_numpy() for name in ("slot", "receipts"))
    past = PastReceipts(item, day, slot, receipts, weekdays, sold_out[:, days])
    curve = learn_curve(past, business.today.weekday(), SLOT_MINUTES)
    return (rows, curve, len(days)) if curve.closes - curve.opens >= _SHORTEST_DAY else None
