"""What a reader should know before trusting a forecast."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from engine.forecast.history import HORIZON
from storage.notes import Note

if TYPE_CHECKING:
    from engine.business.expecting import Expected
    from engine.business.snapshot import Business

STALE_DAYS = 3
SHORT_HISTORY = 28


def forecast_caveats(business: Business, expected: Expected, named: Sequence[int]) -> list[Note]:
    return [*_closed_days(business, expected), *_sources(business, expected, named)]


def _closed_days(business: Business, expected: Expected) -> Iterator[Note]:
    opening = business.opening(expected.shop)
    if said := [day for day in expected.closed if opening.said(day) is False]:
        yield Note("forecast.closed", days=said)
    if guessed := [day for day in expected.closed if opening.said(day) is None]:
        yield Note("forecast.seems_closed", days=guessed, example=guessed[0].isoformat())


def _sources(business: Business, expected: Expected, named: Sequence[int]) -> Iterator[Note]:
    names = np.array([item.name for item in expected.items], dtype=object)
    if (own := (expected.known & (expected.own > 0)).any(axis=1)).any():
        yield Note(
            "forecast.all_own" if own.all() else "forecast.own_figures", items=list(names[own])
        )
    if (gaps := expected.known.any(axis=1) & ~expected.known.all(axis=1) & own).any():
        yield Note("forecast.gaps", items=list(names[gaps]))
    forecast = expected.forecast
    if forecast is None:
        return
    rows = forecast.rows()
    given = {expected.items[position].id for position in np.flatnonzero(own)}
    resting = [
        business.items[item].name
        for item, row in rows.items()
        if forecast["resting"][row] and item not in given and (not named or item in named)
        if not business.items[item].discontinued
    ]
    if resting:
        yield Note("forecast.resting_named" if named else "forecast.resting", items=resting)
    modelled = (expected.known & (expected.own == 0)).any(axis=1)
    used = [
        rows[item.id]
        for item, m in zip(expected.items, modelled, strict=True)
        if m and item.id in rows
    ]
    if not used:
        return
    names = np.array(
        [business.items[item].name for item in forecast["item_ids"][used]], dtype=object
    )
    models = forecast["model"][used]
    for model in dict.fromkeys(models):
        key = "forecast.model" if (models == model).all() else "forecast.model_for"
        yield Note(key, model=Note(f"forecast.model_{model}"), items=list(names[models == model]))
    days_known = forecast["days_known"][used]
    if (short := days_known < SHORT_HISTORY).any():
        yield Note("forecast.short", items=list(names[short]), days=int(days_known[short].max()))
    last = max(business.opening(expected.shop).traded)
    if (business.today - last).days > STALE_DAYS:
        yield Note("forecast.stale", day=last, days=(business.today - last).days)
    if forecast["part_day"].any():
        yield Note("forecast.part_day")
    if far := [day for day in expected.days if (day - business.today).days >= HORIZON]:
        yield Note("forecast.far", day=far[0])
