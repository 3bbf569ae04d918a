"""A forecast as the usual level plus what each cause adds."""

import numpy as np

from engine.forecast.history import HORIZON
from engine.forecast.models import POOLED
from engine.services.shop.business import Business
from engine.services.shop.expected import Expected
from engine.services.shop.stored_forecasts import ShopForecast, shop_forecast

CAUSES = ("weekday", "holiday", "event", "weather", "promotion", "price", "season")
PARTS = (
    "usual",
    *CAUSES,
    "trend",
    "own",
    "launch",
    "estimate",
    "menu",
    "past_seasons",
    "hours",
    "adjusted",
)


def pooled_forecast(business: Business, expected: Expected) -> ShopForecast | None:
    """The pooled model's view, which knows the causes, whichever model gave the figures."""
    if expected.forecast and "usual" in expected.forecast.arrays:
        return expected.forecast
    return shop_forecast(business, expected.shop, POOLED)


def explain(business: Business, expected: Expected) -> dict[str, np.ndarray]:
    """Each part → an amount for each of `expected.cells()`. The parts add up to the mean.

    Causes multiply, so each is applied to what the ones before it left. `trend` is the rest:
    how the latest sales differ from the usual level, which is an average of about a month.
    """
    items, days = expected.cells()
    mean = expected.demand(items, days).mean
    parts = {name: np.zeros(len(mean)) for name in PARTS}
    last = {}
    for name, factor in reversed(expected.factors.items()):  # the owner's word came last
        before = mean / np.maximum(factor[items, days], 1e-9)
        last[name], mean = mean - before, before
    given = expected.own[items, days] > 0
    launched = np.isin(items, list(expected.launched)) & ~given
    estimated = np.isin(items, list(expected.estimated)) & ~given
    own = given | launched | estimated
    for name, positions in (("menu", expected.from_menu), ("past_seasons", expected.returned)):
        led = np.isin(items, list(positions)) & ~own
        parts[name], own = mean * led, own | led
    parts |= {"own": mean * given, "launch": mean * launched, "estimate": mean * estimated}
    if not own.all() and (forecast := pooled_forecast(business, expected)):
        places = forecast.rows()
        rows = [places[expected.items[item].id] for item in items[~own]]
        ahead = np.array([(expected.days[day] - business.today).days for day in days[~own]])
        so_far = forecast["usual"][rows].astype(float)
        parts["usual"][~own] = so_far
        # Past the horizon only the weekday is known, and the rest is the season.
        near = ahead < HORIZON
        column = np.where(near, ahead, ahead % 7)
        for cause in CAUSES:
            logs = forecast[f"why_{cause}"][rows, column] * (near | (cause == "weekday"))
            if cause == "price":
                logs = logs + np.log([expected.price_factors.get(n, 1.0) for n in items[~own]])
            parts[cause][~own] = so_far * np.expm1(logs)
            so_far = so_far + parts[cause][~own]
        parts["trend"][~own] = (mean[~own] - so_far) * near
        parts["season"][~own] += (mean[~own] - so_far) * ~near
    return {name: part + last.get(name, 0) for name, part in parts.items()}
