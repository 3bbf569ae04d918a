"""What the hour says about the day's work."""

import datetime as dt

from engine.days import DAY, each_day
from engine.services.shop.business import Business
from storage.estimates import usual_sales
from storage.history import own_forecasts
from storage.tables import DayHours, Shop

LAST_HOUR = 9  # from then on it is too late to change what is made today
CLOSING_HOUR = 15  # from then on a count is taken as after the day's use
_SEARCHED_DAYS = 400
_ASSUMED_HOURS = 8 * 60, 18 * 60


def usual_hours(shop: Shop) -> tuple[int, int]:
    """Opening and closing, as minutes of the day."""
    if shop.opens is None or shop.closes is None:
        return _ASSUMED_HOURS
    return shop.opens, shop.closes


def share_of_the_day(shop: Shop, hours: DayHours) -> float:
    """How much of the usual hours it is open for. Trade is taken to be even through them."""
    opens, closes = usual_hours(shop)
    first = opens if hours.opens is None else max(hours.opens, opens)
    last = closes if hours.closes is None else min(hours.closes, closes)
    return max(last - first, 0) / (closes - opens)


def next_day_to_plan(business: Business, shop: Shop) -> dt.date:
    """The next open day that there is still time to prepare for."""
    opening = business.opening(shop)
    too_late = business.hour >= LAST_HOUR or business.today in opening.traded
    lead = max((i.prep_days or 0 for i in business.items.values() if not i.discontinued), default=0)
    first = business.today + max(lead, too_late) * DAY
    last = business.today + _SEARCHED_DAYS * DAY
    if not opening.traded:  # only the user's own figures can be planned for
        with business.db.read() as session:
            has_estimates = bool(usual_sales(session, shop.id))
            figures = [] if has_estimates else own_forecasts(session, shop.id, first, last)
        first = max(first, min((figure.date for figure in figures), default=first))
    return next((day for day in each_day(first, last) if opening.is_open(day)), first)
