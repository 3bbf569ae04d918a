"""What a model is given, and what it gives back."""

import datetime as dt
import hashlib
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

HORIZON = 42
USUAL_HUMIDITY = 60.0  # taken where only the temperature is known
# For a numbered part of a shop: gives what was stored under a key, or works it out and stores it.
Memo = Callable[[int, str, Callable[[], dict[str, np.ndarray]]], dict[str, np.ndarray]]
_BY_SERIES = ("shop", "item", "category", "whole", "sold", "capped", "price", "promo")
_BY_SHOP = ("open", "weather", "event")
_UNKNOWN = {"sold": np.nan, "price": np.nan, "weather": np.nan}
_UNKNOWN |= dict.fromkeys(("capped", "promo", "open", "event", "lost"), 0)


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
    item: np.ndarray  # series → a number, the same for one item in any shop
    category: np.ndarray  # series → likewise
    whole: np.ndarray  # series → whether it sells in whole pieces
    sold: np.ndarray  # series × past; NaN where the day says nothing of demand
    capped: np.ndarray  # series × past; True where it ran out, so demand was at least `sold`
    price: np.ndarray  # series × dates; NaN where unknown
    promo: np.ndarray  # series × dates
    open: np.ndarray  # shops × dates
    weather: np.ndarray  # shops × dates × (temperature, humidity, rain); NaN where unknown
    event: np.ndarray  # shops × dates → 0 for none, else a number for each event's name
    step: int = 1  # days from one date to the next: 7 for sales that are kept by the week
    # series × past: demand that the times of sale show to have been turned away
    lost: np.ndarray | None = None

    @property
    def past(self) -> int:
        return self.sold.shape[1]

    @property
    def ahead(self) -> np.ndarray:
        return self.dates[self.past :]

    @cached_property
    def weekday(self) -> np.ndarray:
        return weekdays(self.dates)

    @cached_property
    def shelf(self) -> np.ndarray:
        """Series → 0, 1, …, for each category in each shop."""
        return np.unique(self.shop.astype(np.int64) << 32 | self.category, return_inverse=True)[1]

    @property
    def year(self) -> int:
        """Steps back to the same weekday a year ago."""
        return 364 // self.step

    @property
    def cycle(self) -> int:
        """Steps back to the same weekday."""
        return 7 // self.step

    def with_lost_sales(self) -> "History":
        return self if self.lost is None else replace(self, sold=self.sold + self.lost, lost=None)

    def only(self, series: np.ndarray) -> "History":
        lost = None if self.lost is None else self.lost[series]
        return replace(
            self, lost=lost, **{name: getattr(self, name)[series] for name in _BY_SERIES}
        )

    def of_shop(self, shop: int) -> "History":
        own = self.only(self.shop == shop)
        by_shop = {name: getattr(self, name)[[shop]] for name in _BY_SHOP}
        return replace(own, shop=np.zeros_like(own.shop), **by_shop)

    def between(self, first: np.datetime64, last: np.datetime64) -> "History":
        """With a past that reaches further, over days of which nothing is known."""
        gaps = self.dates[0] - first, last - self.dates[self.past - 1]
        early, late = (int(gap.astype(int)) // self.step for gap in gaps)
        if not early and not late:
            return self
        at, longer = [0] * early + [self.past] * late, dict[str, Any]()
        for name, unknown in _UNKNOWN.items():
            values = getattr(self, name)
            longer[name] = None if values is None else np.insert(values, at, unknown, axis=1)
        past = self.dates[0] + self.step * np.arange(-early, self.past + late)
        return replace(self, dates=np.concatenate([past, self.ahead]), **longer)

    @classmethod
    def of_all(cls, shops: Sequence["History"]) -> "History":
        """From one for each shop, with the same days ahead."""
        first, last = min(h.dates[0] for h in shops), max(h.dates[h.past - 1] for h in shops)
        parts = [history.between(first, last) for history in shops]
        joined: dict[str, Any] = {
            name: np.concatenate([getattr(h, name) for h in parts])
            for name in _BY_SERIES + _BY_SHOP
        }
        joined["shop"] = np.repeat(np.arange(len(parts)), [len(h.sold) for h in parts])
        if any(h.lost is not None for h in parts):
            lost = [np.zeros_like(h.sold) if h.lost is None else h.lost for h in parts]
            joined["lost"] = np.concatenate(lost)
        return replace(parts[0], **joined)

    def before(self, start: int, days: int) -> "History":
        """What could be known ahead of the `days` past days from position `start`."""
        end = start + days
        price = self.price[:, :end].copy()
        price[:, start:] = np.nan
        whole = {
            name: getattr(self, name)[:, :end] for name in ("promo", "open", "weather", "event")
        }
        sold, capped = self.sold[:, :start], self.capped[:, :start]
        whole["lost"] = None if self.lost is None else self.lost[:, :start]
        return replace(self, dates=self.dates[:end], sold=sold, capped=capped, price=price, **whole)


@dataclass(frozen=True, eq=False)
class Prediction:
    knots: np.ndarray  # series × days ahead × engine.demand.SCORES
    model: np.ndarray  # series → the name of the model that answered, fallbacks included
    # Whatever else the model can tell, by name. Each array's first axis is the series.
    extras: dict[str, np.ndarray] = field(default_factory=dict)


def fingerprint(arrays: Any) -> str:
    """Of a dataclass that holds arrays."""
    digest = hashlib.sha256()
    for value in (getattr(arrays, each.name) for each in fields(arrays)):
        digest.update(b"" if value is None else np.ascontiguousarray(value).tobytes())
    return digest.hexdigest()[:32]


def number_of(name: str) -> int:
    """The same in every history. It is 0 for no name."""
    return zlib.crc32(name.encode())


def weekdays(dates: np.ndarray) -> np.ndarray:
    """Monday is 0."""
    return (dates.astype("datetime64[D]").astype(int) + 3) % 7


def days_from(first: dt.date, count: int) -> np.ndarray:
    return np.datetime64(first, "D") + np.arange(count)


def discomfort(temperature: np.ndarray, humidity: np.ndarray) -> np.ndarray:
    """DI = 0.81 T + 0.01 H (0.99 T − 14.3) + 46.3, with T in °C and H in %."""
    return 0.81 * temperature + 0.01 * humidity * (0.99 * temperature - 14.3) + 46.3
