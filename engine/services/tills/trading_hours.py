"""When a shop trades, by its owner's word and by its latest weeks' sales."""

import datetime as dt
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from engine.days import DAY
from engine.services.shop.business import Business
from engine.services.shop.hours import CLOSING_HOUR
from storage.estimates import day_hours
from storage.receipts import all_outlets
from storage.sale_times import SLOT_MINUTES, timed_sales
from storage.tables import Shop

_WEEKS, _ENOUGH_DAYS = 4, 7
_MARGIN = 30  # minutes


@dataclass(frozen=True)
class TradingHours:
    starts: dt.datetime  # no sale is expected before this
    winds_down: dt.datetime  # an export from before this has only part of the day
    over: dt.datetime  # nor any sale after this


def end_of_day(business: Business, shop: Shop, day: dt.date) -> dt.datetime:
    return _midnight(business, shop, day + DAY) + _minutes(business.settings.first_minute)


def trading_hours(business: Business, shop: Shop, day: dt.date, latest: int = 0) -> TradingHours:
    """With nothing to go by, it trades all day. `latest` is the minute of its newest sale."""
    with business.db.read() as session:
        sales = timed_sales(session, shop.id, day - 7 * _WEEKS * DAY, day)
        own = day_hours(session, shop.id).get(day)
    slots = sales[sales["sold"] > 0].groupby("day")["slot"]
    opens, lasts = (slots.min() * SLOT_MINUTES).tolist(), (slots.max() + 1) * SLOT_MINUTES
    said = own.closes if own and own.closes is not None else shop.closes
    midnight, end = _midnight(business, shop, day), end_of_day(business, shop, day)
    before = lasts[lasts.index < 7 * _WEEKS]
    if said is None and len(before) < _ENOUGH_DAYS:
        return TradingHours(end - DAY, midnight + _minutes(60 * (CLOSING_HOUR - 1)), end)
    opens += [minute for minute in (shop.opens, own and own.opens) if isinstance(minute, int)]
    earliest_end = min([*before.tolist(), *filter(None, [said])], default=0)
    return TradingHours(
        midnight + _minutes(min(opens, default=0) - _MARGIN),
        midnight + _minutes(earliest_end - _MARGIN),
        min(midnight + _minutes(max([said or 0, latest, *lasts.tolist()]) + _MARGIN), end),
    )


def _midnight(business: Business, shop: Shop, day: dt.date) -> dt.datetime:
    """On the clock of the shop's till."""
    with business.db.read() as session:
        zones = (outlet.timezone for outlet in all_outlets(session) if outlet.shop_id == shop.id)
        zone = ZoneInfo(next(zones, business.settings.timezone))
    return dt.datetime.combine(day, dt.time(), zone)


def _minutes(count: int) -> dt.timedelta:
    return dt.timedelta(minutes=count)
