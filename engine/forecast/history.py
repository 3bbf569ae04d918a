"""What a model is given, and what it gives back."""

import datetime as dt
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

HORIZON = 42


@dataclass(frozen=True, eq=False)
class History:
    """Sales of every series (an item in a shop), and what is known of the days ahead.

    `dates` is the past, day by day up to the last sale, followed by the days to forecast.
    Today may be in both parts. Arrays marked "dates" run along all of it; the others stop
    with the past.
    """

    dates: np.ndarray  # datetime64[D]
    country: str
    shop: np.ndarray  # series → 0, 1, …
    category: np.ndarray  # series → 0, 1, …
    whole: np.ndarray  # series → whether it sells in whole pieces
    sold: np.ndarray  # series × past; NaN where the day says nothing of demand
    capped: np.ndarray  # series × past; True where it ran out, so demand was at least `sold`
    price: np.ndarray  # series × dates; NaN where unknown
    promo: np.ndarray  # series × dates
    open: np.ndarray  # shops × dates
    weather: np.ndarray  # shops × dates × (temperature, humidity, rain); NaN where unknown
    event: np.ndarray  # shops × dates → 0 for none, else a number for each event's name

    @property
    def past(self) -> int:
        return self.sold.shape[1]

    @property
    def ahead(self) -> np.ndarray:
        return self.dates[self.past :]

    @cached_property
    def weekday(self) -> np.ndarray:
        return weekdays(self.dates)

    def only(self, series: np.ndarray) -> "History":
        names = ("shop", "category", "whole", "sold", "capped", "price", "promo")
        return replace(self, **{name: getattr(self, name)[series] for name in names})


@dataclass(frozen=True, eq=False)
class Prediction:
    knots: np.ndarray  # series × days ahead × engine.demand.SCORES
    model: np.ndarray  # series → the name of the model that answered, fallbacks included
    # Whatever else the model can tell, by name. Each array's first axis is the series.
    extras: dict[str, np.ndarray] = field(default_factory=dict)


def weekdays(dates: np.ndarray) -> np.ndarray:
    """Monday is 0."""
    return (dates.astype("datetime64[D]").astype(int) + 3) % 7


def days_from(first: dt.date, count: int) -> np.ndarray:
    return np.datetime64(first, "D") + np.arange(count)


def discomfort(temperature: np.ndarray, humidity: np.ndarray) -> np.ndarray:
    """DI = 0.81 T + 0.01 H (0.99 T − 14.3) + 46.3, with T in °C and H in %."""
    return 0.81 * temperature + 0.01 * humidity * (0.99 * temperature - 14.3) + 46.3
