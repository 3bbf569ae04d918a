"""Public holidays, and the seasons in which people shop differently though no law says so."""

import datetime as dt
from collections.abc import Iterable
from functools import lru_cache

import holidays

# (month, day) of the first and last day.
_SEASONS = {
    "JP": {
        "new_year": ((1, 1), (1, 4)),
        "setsubun": ((2, 3), (2, 3)),
        "golden_week": ((4, 29), (5, 6)),
        "obon": ((8, 11), (8, 16)),
        "christmas": ((12, 23), (12, 25)),
        "year_end": ((12, 28), (12, 31)),
    }
}
_ELSEWHERE = {"year_end": ((12, 27), (12, 31))}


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


def shopping_season(code: str, day: dt.date) -> str | None:
    seasons = _SEASONS.get(code.partition("-")[0], _ELSEWHERE)
    today = (day.month, day.day)
    return next((name for name, (first, last) in seasons.items() if first <= today <= last), None)
