"""forecast, for ingredients: how much what is made will need."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.services.forecast import ForecastRequest, ForecastRow
from engine.services.shop.business import Business
from engine.services.shop.coming_days import Scenario
from engine.services.shop.coming_needs import ComingNeeds
from storage.notes import Note, Refusal
from storage.tables import Item, Shop

_LEVELS = (0.1, 0.3, 0.5, 0.7, 0.9)


@dataclass(frozen=True)
class IngredientNeed:
    """Over all the days and shops. Daily bounds do not add up, so it is read from sample paths."""

    item: Item
    mean: float
    low: float
    high: float
    enough: float  # with the chance that was asked for
    by_day: dict[dt.date, tuple[float, float, float]]  # low, middle, high


@dataclass(frozen=True)
class IngredientForecast:
    shops: Sequence[Shop]
    dates: Sequence[dt.date]
    sure: float
    rows: list[ForecastRow]
    needs: list[IngredientNeed]
    notes: list[Note]
    doubts: list[Note]


def forecast_ingredients(
    business: Business, request: ForecastRequest, sure: float | None
) -> IngredientForecast:
    dates, sure = request.dates, sure or 0.9
    if dates[0] < business.today:
        raise Refusal("forecast.past", day=dates[0], today=business.today)
    items, scenario = (
        [business.items[n] for n in request.items],
        Scenario(request.suppositions, request.model),
    )
    shops = [business.kitchen] if business.kitchen else request.shops
    coming = [ComingNeeds(business, shop, items, dates[-1], scenario) for shop in shops]
    if unused := [item.name for item in items if not any(own.uses.get(item.id) for own in coming)]:
        raise Refusal("order.no_demand", items=unused)
    days, rows, needs = [(day - business.today).days for day in dates], [], []
    for item in items:
        paths = [own.of(item.id)[days].astype(float) for own in coming]
        for shop, own in zip(shops, paths, strict=True):
            rows += [
                ForecastRow(day, shop, item, draws.mean(), *np.quantile(draws, _LEVELS))
                for day, draws in zip(dates, own, strict=True)
                if draws.any()
            ]
        by_day = np.sum(paths, axis=0)
        total, ranges = by_day.sum(axis=0), np.quantile(by_day, [0.1, 0.5, 0.9], axis=1).T
        low, high, enough = np.quantile(total, [0.1, 0.9, sure])
        daily = {day: (a, b, c) for day, (a, b, c) in zip(dates, ranges, strict=True)}
        needs.append(IngredientNeed(item, total.mean(), low, high, enough, daily))
    notes = [Note("forecast.through_recipes"), *(note for own in coming for note in own.notes)]
    doubts = [note for own in coming for note in own.doubts]
    return IngredientForecast(request.shops, dates, sure, rows, needs, notes, doubts)
