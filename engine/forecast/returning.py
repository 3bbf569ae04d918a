"""Items that come back: when they are due, and what their past seasons say of the next.

A day's mean is that of the same time of year in past seasons, by weekday, scaled by how this season
has gone so far. From its second week the daily model has a growing share.
"""

from dataclasses import dataclass

import numpy as np

from engine.forecast.history import History, weekdays
from engine.inventory.carry_over import gamma_knots

REST = 42  # trading days with no sale, which part one season from the next
_YEAR = 365.25
_LONGEST = 270  # days, of a season
_EARLY = 30  # days before its past start, at which it is still the same season
_PAUSE = 7  # days with no sale, after which a resumed item starts anew
_LAPSES = 28  # trading days, after which a resumed item that has not sold is given up
_SMOOTHING = 4.0  # days
_OLDER = 0.7  # the weight of a season against the next
_WORTH = 3.0  # the past counts as this many of this season's days
_HALF_LIFE = 7.0  # days, of this season's sales
_LEADS, _HANDED_OVER = (
    7,
    21,
)  # days of this season; from kiel_bakery's and vegetables' tuning windows
_LEVEL_DOUBT = 0.25
_SAME_END = 14  # days
_NEVER = np.datetime64("NaT", "D")


@dataclass(frozen=True, eq=False)
class Season:
    """The days from its first sale to its last that say something of demand."""

    dates: np.ndarray
    sold: np.ndarray

    @property
    def length(self) -> int:
        return int((self.dates[-1] - self.dates[0]).astype(int)) + 1

    def moved_to(self, day: np.datetime64) -> np.ndarray | None:
        """Its dates in a later year, if `day` falls in or just before them."""
        years = int(((day - self.dates[0]).astype(int) + _EARLY) // _YEAR)
        dates = self.dates + round(years * _YEAR)
        return dates if years > 0 and day <= dates[-1] and self.length <= _LONGEST else None


@dataclass(frozen=True, eq=False)
class Comeback:
    past: list[Season]
    start: np.datetime64
    current: Season | None  # None until it sells

    @property
    def days(self) -> int:
        return len(self.current.sold) if self.current else 0

    @property
    def weight(self) -> float:
        """Against the daily model."""
        return float(np.clip((_HANDED_OVER - self.days) / (_HANDED_OVER - _LEADS), 0, 1))

    @property
    def alike(self) -> list[tuple[Season, np.ndarray]]:
        """The past seasons at this time of year, with their dates moved to this one."""
        moved = ((season, season.moved_to(self.start)) for season in self.past)
        return [(season, dates) for season, dates in moved if dates is not None]

    @property
    def end(self) -> np.datetime64:
        """Its last day, where past seasons agree on one and this one has not outlasted it."""
        ends = [dates[-1] for _, dates in self.alike]
        if len(ends) < 2 or (max(ends) - min(ends)).astype(int) > _SAME_END:
            return _NEVER
        has_outlasted = self.current and self.current.sold[self.current.dates > max(ends)].any()
        return _NEVER if has_outlasted else max(ends)

    def forecast(self, dates: np.ndarray) -> tuple[np.ndarray, float]:
        """Each day's mean, and the spread about it as a share."""
        mean, spread = self._as_before(dates)
        doubt = _LEVEL_DOUBT**2
        if self.current:
            expected = self._as_before(self.current.dates)[0]
            recency = 0.5 ** (np.arange(self.days)[::-1] / _HALF_LIFE)
            prior = _WORTH * recency[0] * expected.mean()
            mean *= (prior + recency @ self.current.sold) / (prior + recency @ expected)
            doubt *= _WORTH / (_WORTH + recency.sum())
        return mean, float(np.sqrt(spread**2 + doubt))

    def _as_before(self, wanted: np.ndarray) -> tuple[np.ndarray, float]:
        alike = self.alike
        if not alike:  # at another time of year, or no seasonal item: as when it last sold
            last = Season(self.past[-1].dates[-28:], self.past[-1].sold[-28:])
            alike = [(last, np.full(len(last.dates), self.start))]
        sold = np.concatenate([season.sold for season, _ in alike])
        weekday = np.concatenate([weekdays(season.dates) for season, _ in alike])
        dates = np.concatenate([dates for _, dates in alike])
        weight = np.repeat(_OLDER ** np.arange(len(alike))[::-1], [len(d) for _, d in alike])

        def smooth(days: np.ndarray) -> np.ndarray:
            apart = ((days[:, None] - dates).astype(float) / _SMOOTHING) ** 2 / 2
            near = weight * np.exp(apart.min(axis=1, keepdims=True) - apart)
            return np.maximum(near @ sold / near.sum(axis=1), 0.05 * sold.mean())

        level = smooth(dates)
        prior = 2 * sold.mean()
        week = (np.bincount(weekday, sold, 7) + prior) / (np.bincount(weekday, level, 7) + prior)
        fitted = level * week[weekday]
        spread = np.sqrt(((sold - fitted) ** 2).sum() / (fitted**2).sum())
        return smooth(wanted.clip(dates.min(), dates.max())) * week[weekdays(wanted)], spread


def seasons_of(history: History) -> dict[int, list[Season]]:
    """Series → its seasons, for those that have been away for REST trading days, or still are."""
    found = {}
    for shop in np.unique(history.shop) if history.step == 1 else ():
        series = np.flatnonzero(history.shop == shop)
        selling = history.sold[series] > 0
        clock = np.cumsum(selling.any(axis=0))
        for row, own in zip(series.tolist(), selling, strict=True):
            days = np.flatnonzero(own)
            if len(days) and (rests := np.diff(clock[days], append=clock[-1] + 1) > REST).any():
                runs = np.split(days, np.flatnonzero(rests[:-1]) + 1)
                found[row] = [_season(history, row, run[0], run[-1]) for run in runs]
    return found


def comeback(
    history: History, series: int, seasons: list[Season], resumed: np.datetime64 | None
) -> Comeback | None:
    """For an item that the owner has resumed, or that sells again at its time of year."""
    dates, sales = history.dates[: history.past], np.flatnonzero(history.sold[series] > 0)
    if resumed is not None and len(before := sales[dates[sales] < resumed]):
        since = sales[len(before) :]
        idle = (min(resumed, dates[-1] + 1) - dates[before[-1]]).astype(int)
        waited = (history.open[history.shop[series], : history.past] & (dates >= resumed)).sum()
        past = [s for s in seasons if s.dates[-1] < resumed]
        past = past or [_season(history, series, before[0], before[-1])]
        if idle > _PAUSE and not len(since) and waited < _LAPSES:
            return Comeback(past, resumed, None)
        is_this_season = len(since) and (not seasons or seasons[-1].dates[0] <= dates[since[0]])
        if idle > _PAUSE and is_this_season:
            return _under_way(history, series, past, since)
    if len(seasons) < 2:
        return None
    found = _under_way(history, series, seasons[:-1], sales[dates[sales] >= seasons[-1].dates[0]])
    return found if found and found.alike else None


def due_back(seasons: list[Season], first_day: np.datetime64) -> np.datetime64:
    """A year on from the start of its last season, unless that is not known or was no season."""
    last = seasons[-1]
    was_seen_to_start = (last.dates[0] - first_day).astype(int) >= _PAUSE
    is_a_season = last.length <= _LONGEST and (last.sold > 0).mean() >= 0.25
    is_a_season &= (last.sold > 0).sum() >= 7 or any(
        season.moved_to(last.dates[0]) is not None for season in seasons[:-1]
    )
    if not (was_seen_to_start and is_a_season):
        return _NEVER
    month = last.dates[0].astype("datetime64[M]")
    return (month + 12) + (last.dates[0] - month)


def blended(
    knots: np.ndarray, mean: np.ndarray, spread: float, weight: float, whole: bool
) -> np.ndarray:
    """The daily model's knots for some days, with those of past seasons laid over them."""
    variance = np.maximum((spread * mean) ** 2, whole * mean)
    return weight * gamma_knots(mean, np.sqrt(variance)) + (1 - weight) * knots


def _under_way(
    history: History, series: int, past: list[Season], sales: np.ndarray
) -> Comeback | None:
    if history.past - sales[-1] > REST:
        return None
    found = Comeback(past, history.dates[sales[0]], _season(history, series, sales[0], sales[-1]))
    if history.dates[history.past - 1] > found.end:  # so the days with no sale are no surprise
        return found
    return Comeback(past, found.start, _season(history, series, sales[0], history.past - 1))


def _season(history: History, series: int, first: int, last: int) -> Season:
    days = first + np.flatnonzero(~np.isnan(history.sold[series, first : last + 1]))
    return Season(history.dates[days], history.sold[series, days].astype(float))
