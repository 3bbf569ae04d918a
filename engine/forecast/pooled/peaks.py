"""An item's own peak days, such as 恵方巻 on 節分 or heart tarts on 14 February.

The rest of the model shrinks what it sees on a few days towards what other items do, which is right
for a holiday's 20% and wrong for one item's 400%. So a peak that comes each year is taken out of
the history that the model sees, and forecast from the earlier years' own figures.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from engine.demand import SCORES
from engine.forecast.history import History
from engine.forecast.pooled.smoothing import around
from engine.forecast.special_days import feast, public_holidays, shopping_season

_REACH = 21  # days each way, which say what is usual
_WEEKS = np.array([-21, -14, -7, 7, 14, 21])
# How many times the usual a day must be, and how many of its errors above it.
_TIMES, _TIMES_IF_SEEN_ONCE, _ERRORS = 2.0, 3.0, 4.0
_DOUBT, _DOUBT_IF_SEEN_ONCE = 0.15, 0.3  # of a peak's height, in logs
_SOLD_OUT_BY = 1.2  # demand against sales, where a peak sold out
# Dates that are well enough known for one year's peak to be believed.
_KNOWN_DATES = {(1, 6), (1, 7), (2, 14), (3, 3), (3, 14), (5, 5), (7, 7), (10, 31), (11, 11)}
_KNOWN_DATES |= {(12, day) for day in (23, 24, 25, 30, 31)}
_KNOWN_SUNDAYS = {("weekday", 5, 2, 6), ("weekday", 6, 3, 6)}  # Mother's Day and Father's Day


@dataclass(frozen=True)
class Peak:
    series: int
    ahead: int  # the day, among those to forecast
    height: float  # in earlier years, the latest counting most
    usual: float  # what sold around it then
    doubt: float


@dataclass(frozen=True, eq=False)
class Peaks:
    without_them: History
    coming: list[Peak]

    def lifted(self, knots: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The forecast with the peaks in it, and the log of what they add. A peak grows with the
        item's ordinary trade, but less than in step."""
        lift = np.zeros(knots.shape[:2], dtype=np.float32)
        ordinary = np.maximum(knots[:, :, len(SCORES) // 2], 0)
        now = np.median(ordinary, axis=1)
        for peak in self.coming:
            cell, floor = (peak.series, peak.ahead), 0.05 * peak.height
            height = peak.height * ((now[peak.series] + floor) / (peak.usual + floor)) ** 0.7
            if height > ordinary[cell] and not lift[cell]:
                noise = self.without_them.whole[peak.series] / height
                knots[cell] = height * np.exp(np.sqrt(peak.doubt**2 + noise) * SCORES)
                lift[cell] = np.log((height + floor) / (ordinary[cell] + floor))
        return knots, lift


def find_peaks(history: History) -> Peaks:
    if history.step > 1 or history.past < 300:
        return Peaks(history, [])
    sold, known = history.sold, ~np.isnan(history.sold)
    is_high = sold > _TIMES * 0.8 * around(sold, known.astype(np.float32), _REACH)
    is_high &= (sold >= np.where(history.whole, 10, 0)[:, None]) & ~(
        history.promo[:, : history.past] > 0
    )
    rows, days = np.nonzero(is_high)
    times, usual = np.zeros((2, *sold.shape), dtype=np.float32)
    times[rows, days], usual[rows, days] = _against_the_usual(history, rows, days)
    is_a_peak, coming = np.zeros(sold.shape, dtype=bool), []
    high_days = set(np.flatnonzero((times >= _TIMES).any(axis=0)).tolist())
    for days_of_it, is_well_known in _anniversaries(tuple(history.dates.tolist()), history.country):
        if high_days.isdisjoint(days_of_it):
            continue
        past = np.array([day for day in days_of_it if day < history.past], dtype=int)
        high = times[:, past] >= _TIMES
        for series in np.flatnonzero(high.any(axis=1)).tolist():
            seen = past[known[series, past]]
            once = (
                len(seen) == 1 and is_well_known and times[series, seen[0]] >= _TIMES_IF_SEEN_ONCE
            )
            recurs = len(seen) > 1 and (times[series, seen[-2:]] >= _TIMES).all()
            if once or recurs:
                seen = seen[times[series, seen] >= _TIMES]
                is_a_peak[series, seen] = True
                facts = _height(history, series, seen, usual[series, seen])
                ahead = (day - history.past for day in days_of_it if day >= history.past)
                coming += [Peak(series, day, *facts) for day in ahead]
    if not is_a_peak.any():
        return Peaks(history, [])
    coming.sort(key=lambda peak: peak.doubt)
    return Peaks(replace(history, sold=np.where(is_a_peak, np.float32(np.nan), sold)), coming)


def _against_the_usual(history: History, rows: np.ndarray, days: np.ndarray) -> np.ndarray:
    """How many times the same weekday of the weeks around each sold, and the usual for any day. It
    is 0 times where the item's ordinary ups and downs could explain it."""
    padded = np.pad(history.sold, ((0, 0), (_REACH, _REACH)), constant_values=np.nan)
    found = np.zeros((2, len(rows)), dtype=np.float32)
    for start in range(0, len(rows), 100_000):
        part = slice(start, start + 100_000)
        near = padded[rows[part, None], days[part, None] + np.arange(2 * _REACH + 1)]
        sold, count = near[:, _REACH], (~np.isnan(near)).sum(axis=1)
        ranked = np.sort(near, axis=1)
        middle, high = (
            ranked[np.arange(len(near)), (share * count).astype(int)] for share in (0.5, 0.84)
        )
        weekday = np.sort(near[:, _REACH + _WEEKS], axis=1)
        same = weekday[np.arange(len(near)), (~np.isnan(weekday)).sum(axis=1) // 2]
        expected = np.fmax(same, middle)
        error = np.maximum(high - middle, np.sqrt(history.whole[rows[part]] * (expected + 1)))
        is_clear = (count >= _REACH // 2) & (sold > expected + _ERRORS * error)
        found[:, part] = is_clear * sold / np.maximum(expected, 0.01 * sold), middle
    return found


def _height(
    history: History, series: int, seen: np.ndarray, usual: np.ndarray
) -> tuple[float, float, float]:
    heights = np.log(
        history.sold[series, seen] * np.where(history.capped[series, seen], _SOLD_OUT_BY, 1)
    )
    weights = 0.7 ** np.arange(len(seen))[::-1]
    middle = np.average(heights, weights=weights)
    doubt = np.sqrt((((heights - middle) ** 2).sum() + 2 * _DOUBT**2) / (len(seen) + 1))
    doubt = doubt if len(seen) > 1 else _DOUBT_IF_SEEN_ONCE
    return float(np.exp(middle)), float(np.average(usual, weights=weights)), float(doubt)


@lru_cache(maxsize=8)  # most shops of a chain have the same dates
def _anniversaries(days: tuple[dt.date, ...], country: str) -> list[tuple[list[int], bool]]:
    """The positions of each day that comes round yearly, and whether it is a well-known one."""
    holidays = public_holidays(country, range(days[0].year, max(days).year + 1))
    positions: dict[Hashable, list[int]] = defaultdict(list)
    for position, day in enumerate(days):
        for key in _keys(day, country, holidays):
            positions[key].append(position)
    known = _KNOWN_DATES | _KNOWN_SUNDAYS
    return [(own, isinstance(key, str) or key in known) for key, own in positions.items()]


def _keys(day: dt.date, country: str, holidays: dict[dt.date, str]) -> Iterator[Hashable]:
    if name := feast(country, day):
        yield name
    if shopping_season(country, day) != "setsubun":  # which moves between two dates
        yield day.month, day.day
        yield "weekday", day.month, (day.day + 6) // 7, day.weekday()
    for ahead in (0, 1, 2):
        then = day + dt.timedelta(days=ahead)
        if then in holidays and holidays.get(then - dt.timedelta(days=1)) != holidays[then]:
            yield "holiday", holidays[then], ahead
