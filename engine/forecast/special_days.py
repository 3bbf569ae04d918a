"""Public holidays, and the seasons in which people shop differently though no law says so."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

import holidays
from dateutil.easter import easter

# (month, day) of the first and last day.
_SEASONS = {
    "JP": {
        "new_year": ((1, 1), (1, 4)),
        "golden_week": ((4, 29), (5, 6)),
        "obon": ((8, 11), (8, 16)),
        "christmas": ((12, 23), (12, 25)),
        "year_end": ((12, 28), (12, 31)),
    }
}
_ELSEWHERE = {"year_end": ((12, 27), (12, 31))}
_MOST_REGIONS = 30  # each takes time to load
_A_DAY_OF_THE_OX = dt.date(2024, 7, 24)


def is_country(code: str) -> bool:
    """Whether holidays are known for a code such as JP or DE-BW."""
    country, _, region = code.partition("-")
    regions = holidays.list_supported_countries(include_aliases=False).get(country)
    return regions is not None and (not region or region in regions)


@lru_cache(maxsize=256)
def _year(code: str, year: int, language: str) -> dict[dt.date, str]:
    country, _, region = code.partition("-")
    spoken = "ja" if language == "ja" and country == "JP" else "en_US"
    found = holidays.country_holidays(country, subdiv=region or None, years=year, language=spoken)
    # Sweden's calendar lists every Sunday, which is a weekday's effect and no holiday's.
    return {day: name for day, name in found.items() if name != "Sunday"}


def public_holidays(code: str, years: Iterable[int], language: str = "en") -> dict[dt.date, str]:
    return {day: name for year in years for day, name in _year(code, year, language).items()}


def regional_holidays(code: str, years: Iterable[int]) -> set[dt.date]:
    """For a country that is given with no region: those that a sixth of its regions have."""
    return {day for year in years for day in _regional(code, year)}


@lru_cache(maxsize=64)
def _regional(code: str, year: int) -> frozenset[dt.date]:
    regions = () if "-" in code else holidays.country_holidays(code).subdivisions
    if len(regions) > _MOST_REGIONS:
        return frozenset()
    seen = Counter(day for region in regions for day in _year(f"{code}-{region}", year, "en"))
    common = {day for day, count in seen.items() if count >= max(2, len(regions) / 6)}
    return frozenset(common - _year(code, year, "en").keys())


def is_near_payday(code: str, day: dt.date) -> bool:
    return day.day >= 25 if code.startswith("JP") else day.day >= 30 or day.day <= 5


def feast(code: str, day: dt.date) -> str | None:
    """A day on which something particular is eaten or given, and whose date moves."""
    if code.startswith("JP"):
        if day == setsubun(day.year):
            return "setsubun"
        # The days of the Ox, each twelfth, in the 18 days before autumn begins.
        if (7, 20) <= (day.month, day.day) <= (8, 6) and (day - _A_DAY_OF_THE_OX).days % 12 == 0:
            return "eel_day" if day.month == 7 else "second_eel_day"
    easter_day = easter(day.year)
    if -52 <= (since := (day - easter_day).days) <= 1 and since in (
        -52,
        -48,
        -47,
        -21,
        -2,
        -1,
        0,
        1,
    ):
        return f"easter{since:+}"  # carnival, Mothering Sunday, and Easter itself
    return None


def setsubun(year: int) -> dt.date:
    """The eve of 立春, from 1985 to 2057."""
    return dt.date(year, 2, 2 if year >= 2021 and year % 4 == 1 else 3)


def shopping_season(code: str, day: dt.date) -> str | None:
    if code.startswith("JP") and day == setsubun(day.year):
        return "setsubun"
    seasons = _SEASONS.get(code.partition("-")[0], _ELSEWHERE)
    today = (day.month, day.day)
    return next((name for name, (first, last) in seasons.items() if first <= today <= last), None)
