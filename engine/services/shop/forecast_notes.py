"""What a reader should know before trusting a forecast."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.forecast.history import HORIZON
from engine.services.shop.business import Business
from engine.services.shop.expected import Expected
from engine.services.shop.seasonal_items import due_notes
from engine.services.shop.stored_forecasts import ShopForecast
from storage.history import shop_events
from storage.notes import Note
from storage.settings import get_setting
from storage.weather import failure_key, weather_services

STALE_DAYS = 3
SHORT_HISTORY = 28
_STALE_DAYS_IF_WEEKLY = STALE_DAYS + 12
_TYPO_DAYS = 90
_RESTING_NEWS = 63


def forecast_caveats(business: Business, expected: Expected, named: Sequence[int]) -> list[Note]:
    closed = list(_closed_days(business, expected))
    if len(business.shops) > 1:
        closed = [Note("common.of_shop", shop=expected.shop.name, text=note) for note in closed]
    return [*closed, *_sources(business, expected, named)]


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
    if estimated := [
        n for n in expected.estimated if (expected.known & (expected.own == 0))[n].any()
    ]:
        days = max(expected.estimated[n] for n in estimated)
        key = "owner.estimate_and_sales" if days else "owner.estimate_only"
        yield Note(key, items=list(names[estimated]), item=names[estimated[0]], days=days)
    forecast = expected.forecast
    if forecast is None:
        return
    rows = forecast.rows()
    given = {expected.items[position].id for position in np.flatnonzero(own)}
    given |= {expected.items[position].id for position in expected.from_menu}
    given |= forecast.dishes.keys()
    yield from due_notes(business, forecast.arrays, expected.dates, named)
    resting = [
        business.items[item].name
        for item, row in rows.items()
        if forecast["resting"][row] and item not in given and (not named or item in named)
        if not business.items[item].discontinued
        if named or forecast["idle_days"][row] < _RESTING_NEWS  # older news is no news
    ]
    if resting:
        yield Note("forecast.resting_named" if named else "forecast.resting", items=resting)
    modelled = (expected.known & (expected.own == 0)).any(axis=1)
    modelled[[*expected.launched, *expected.estimated]] = False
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
    if (short := (days_known < SHORT_HISTORY) & ~forecast["is_back"][used]).any():
        yield Note("forecast.short", items=list(names[short]), days=int(days_known[short].max()))
    last = max(business.opening(expected.shop).traded)
    if expected.weekly:
        yield Note("forecast.weekly", weekday=last.weekday())
    stale_after = _STALE_DAYS_IF_WEEKLY if expected.weekly else STALE_DAYS
    if (business.today - last).days > stale_after:
        yield Note("forecast.stale", day=last, days=(business.today - last).days)
    if "outdated" in forecast.arrays:
        yield Note("forecast.refitting")
    if forecast["part_day"].any():
        yield Note("forecast.part_day")
    if "typo" in forecast.arrays:
        yield from _in_the_data(business, forecast, used, names)
        if not expected.weekly:
            yield from _days_ahead(business, expected, forecast, used)
    if far := [day for day in expected.days if (day - business.today).days >= HORIZON]:
        yield Note("forecast.far", day=far[0])


def _in_the_data(
    business: Business, forecast: ShopForecast, used: list[int], names: np.ndarray
) -> Iterator[Note]:
    typos = zip(names, forecast["typo"][used], forecast["typo_date"][used].tolist(), strict=True)
    recent = [
        (item, sold, day)
        for item, sold, day in typos
        if sold and (business.today - day).days <= _TYPO_DAYS
    ]
    for item, sold, day in recent[:3]:
        yield Note("forecast.typo", item=item, sold=float(sold), day=day, iso=day.isoformat())
    latest = np.where(forecast["is_back"][used, None], np.nan, forecast["recent"][used])
    idle = forecast["idle_days"][used]
    # A steady seller that stops has more often dropped out of the files than out of favour.
    silent = [
        name
        for name, sold, days in zip(names, latest, idle, strict=True)
        if (sold[len(sold) - days :] == 0).sum() >= 2 and days <= 14
        if (sold[:-days] >= 3).sum() >= max(0.9 * (sold[:-days] >= 0).sum(), 7)
    ]
    if silent:
        yield Note("forecast.silent", items=silent, item=silent[0])
    if (often := forecast["sellouts"][used] >= 4).any():
        yield Note("forecast.sellouts", items=list(names[often]))
    if (early := ~often & (forecast["lost_share"][used] >= 0.03)).any():
        yield Note("forecast.clock_sellouts", items=list(names[early]))


def _days_ahead(
    business: Business, expected: Expected, forecast: ShopForecast, used: list[int]
) -> Iterator[Note]:
    near = {day: n for day in expected.days if (n := (day - business.today).days) < HORIZON}
    with business.db.read() as session:
        events = [event for event in shop_events(session, expected.shop.id) if event.date in near]
        services = weather_services(session, expected.shop.id, list(near))
        failed = get_setting(session, failure_key(expected.shop.id))
    if events and not forecast["days_event"][used].any():
        yield Note("forecast.first_event", name=events[0].name, day=events[0].date)
    learnt = (forecast["days_warmth"] + forecast["days_rain"])[used].any()
    unknown = [day for day, n in near.items() if not forecast["weather_known"][used[0], n]]
    if failed and unknown:
        yield Note("forecast.weather_failed", days=unknown)
    elif unknown and (learnt or len(unknown) < len(near)):
        yield Note("forecast.typical_weather", days=unknown)
    elif unknown:
        yield Note(
            "forecast.no_weather" if expected.shop.latitude is None else "forecast.weather_soon"
        )
    elif near and not learnt:
        yield Note("forecast.no_past_weather")
    yield from (Note(f"forecast.credit_{service}") for service in services)
