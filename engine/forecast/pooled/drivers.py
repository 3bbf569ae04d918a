"""What is known in advance to move sales: the calendar, weather, promotions, prices, events."""

import datetime as dt
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from engine.forecast.history import USUAL_HUMIDITY, History, discomfort, number_of, weekdays
from engine.forecast.pooled.smoothing import around, carried, fading_sums
from engine.forecast.special_days import (
    is_near_payday,
    public_holidays,
    regional_holidays,
    shopping_season,
)

_YEARS, _FEAST_REACH = 3, 50
_OWN_DAYS = {(2, 14), (12, 23), (12, 24), (12, 30), (12, 31)}  # unlike the days around them


@dataclass(frozen=True, eq=False)
class Calendar:
    """Each array runs along the dates."""

    holiday: np.ndarray
    eve: np.ndarray
    after: np.ndarray
    season: np.ndarray
    long_break: np.ndarray  # a holiday or a Sunday, with another day off to follow
    regional: np.ndarray  # a holiday in some regions, where the shop's is not known
    payday: np.ndarray  # and the days just after it
    name: np.ndarray  # 0 for an ordinary day, else a number that recurs each year
    # The position of the matching past day in each earlier year, or -1: by the date, and by the
    # distance from a feast that moves, such as Easter or the lunar new year.
    same_date: np.ndarray
    same_feast: np.ndarray


def calendar(history: History) -> Calendar:
    return _calendar(tuple(history.dates.tolist()), history.past, history.country, history.step)


@lru_cache(maxsize=8)  # most shops of a chain have the same dates
def _calendar(days: tuple[dt.date, ...], past: int, country: str, step: int) -> Calendar:
    dates, one = np.array(days, dtype="datetime64[D]"), dt.timedelta(days=1)
    if step > 1:
        nothing = np.zeros(len(days), dtype=bool)
        never = np.full((1, len(days)), -1)
        return Calendar(
            nothing,
            nothing,
            nothing,
            nothing,
            nothing,
            nothing,
            nothing,
            nothing.astype(int),
            never,
            never,
        )
    years, weekday = range(days[0].year - 1, max(days).year + 2), weekdays(dates)
    holidays, regional = (
        public_holidays(country, years),
        regional_holidays(country, years),
    )
    holiday, eve, after = (np.array([d + n * one in holidays for d in days]) for n in (0, 1, -1))
    seasons = [shopping_season(country, day) for day in days]
    names = []
    for day, season in zip(days, seasons, strict=True):
        own = (day.month, day.day) if (day.month, day.day) in _OWN_DAYS else None
        beside = next(((n, holidays[d]) for n in (1, -1) if (d := day + n * one) in holidays), None)
        name = own or holidays.get(day) or season or beside
        names.append(number_of(str(name or "")))
    in_season = np.array([season is not None for season in seasons])
    return Calendar(
        holiday,
        eve & ~holiday,
        after & ~holiday,
        in_season & ~holiday,
        (holiday & (weekday < 5) & (eve | (weekday == 4))) | ((weekday == 6) & eve),
        np.array([day in regional for day in days]),
        np.array([is_near_payday(country, day) for day in days]),
        np.array(names),
        *_earlier_years(dates, past, holidays),
    )


def _earlier_years(
    dates: np.ndarray, past: int, holidays: dict[dt.date, str]
) -> tuple[np.ndarray, ...]:
    by_name: dict[str, dict[int, dt.date]] = {}
    for day, name in sorted(holidays.items(), reverse=True):
        by_name.setdefault(name, {})[day.year] = day
    moving = [
        (np.datetime64(day), years)
        for years in by_name.values()
        if 10 < np.ptp([d.timetuple().tm_yday for d in years.values()]) < 40
        for day in years.values()
    ]
    months = dates.astype("datetime64[M]")
    same_date, same_feast = np.full((2, _YEARS, len(dates)), -1)
    for back in range(1, _YEARS + 1):
        then = (months - 12 * back).astype("datetime64[D]") + (dates - months)
        same_date[back - 1] = (then - dates[0]).astype(int)
        nearest = np.full(len(dates), _FEAST_REACH)
        for feast, years in moving:
            if earlier := years.get(feast.item().year - back):
                distance = np.abs(dates - feast).astype(int)
                then = np.datetime64(earlier) + (dates - feast)
                same_feast[back - 1, distance < nearest] = (then - dates[0]).astype(int)[
                    distance < nearest
                ]
                nearest = np.minimum(nearest, distance)
    return tuple(np.where((at >= 0) & (at < past), at, -1) for at in (same_date, same_feast))


@dataclass(frozen=True, eq=False)
class Climate:
    """Shops × dates. Weather counts by how far it is from what is typical; unknown is typical."""

    typical_discomfort: np.ndarray
    typical_rain: np.ndarray  # of log(1 + mm)
    warmth: np.ndarray  # tens of points of the discomfort index
    wetness: np.ndarray
    summer: np.ndarray  # about -1 in midwinter and 1 in midsummer


def climate(history: History) -> Climate:
    temperature, humidity, rain = np.moveaxis(history.weather, 2, 0)
    index = discomfort(temperature, np.nan_to_num(humidity, nan=USUAL_HUMIDITY))
    wet = np.log1p(rain)
    typical, typical_wet = (
        carried(around(values, (~np.isnan(values)).astype(np.float32), width))
        for values, width in ((index, 31), (wet, 91))
    )
    return Climate(
        typical,
        typical_wet,
        np.nan_to_num(index - typical) / 10,
        np.nan_to_num(wet - typical_wet),
        np.nan_to_num(typical - 60) / 15,
    )


def price_moves(history: History) -> np.ndarray:
    """Series × dates → log of the price against its average of the weeks before."""
    if np.isnan(history.price).all():
        return np.zeros(history.price.shape, dtype=np.float32)
    price = np.log(carried(np.where(history.price > 0, history.price, np.nan)))
    sums, counts = (
        fading_sums(values, 0.96) for values in (np.nan_to_num(price), ~np.isnan(price))
    )
    moves = np.nan_to_num(price - sums / np.maximum(counts, 1e-9))
    return np.clip(moves, -0.7, 0.7).astype(np.float32)
