"""How much each driver moves each series, as factors that multiply.

A coefficient is estimated for the whole business first, and then adjusted for the shop, the
item and the series, each only as far as its own data bears out.
"""

from dataclasses import dataclass

import numpy as np

from engine.forecast.history import History
from engine.forecast.pooled.drivers import Calendar, Climate, price_moves
from engine.forecast.pooled.smoothing import TINY, around, usual_sales, weekday_pattern

PARTS = ("holiday", "event", "weather", "promotion", "price")
_ROUNDS = 3
_WIDTH = 31
_ALIKE = 0.5  # the correlation of two series' errors, which makes many series worth fewer


@dataclass(frozen=True, eq=False)
class _Driver:
    part: str
    values: np.ndarray  # series × dates
    doubt: float  # the standard deviation of its coefficient, before any data
    prior: float = 0.0
    most: float = np.inf


@dataclass(frozen=True, eq=False)
class Effects:
    factor: np.ndarray  # series × dates
    parts: dict[str, np.ndarray]  # each of PARTS → series × days ahead, in logs
    slopes: dict[str, np.ndarray]  # each driver → series
    evidence: dict[str, np.ndarray]  # some drivers → series → the days that bear on the slope
    surprise: np.ndarray  # series × past → the relative error that is left, 0 where unknown
    noise: np.ndarray  # series → the squared relative error of an ordinary day


def fit_effects(
    history: History, demand: np.ndarray, special: np.ndarray, days: Calendar, sky: Climate
) -> Effects:
    past, weekday = history.past, history.weekday[: history.past]
    known = ~np.isnan(demand)
    ordinary = known * np.where(special[:, :past], np.float32(0.2), np.float32(1))
    plain = np.where(special[:, :past], np.nan, demand)
    pattern = weekday_pattern(plain, around(demand, ordinary, _WIDTH), weekday)
    drivers = _drivers(history, days, sky, np.log(np.maximum(pattern, 0.1)))
    slopes = {name: np.full(len(demand), d.prior, dtype=np.float32) for name, d in drivers.items()}
    evidence = {
        name: ((np.abs(drivers[name].values[:, :past]) > 0.02) & known).sum(axis=1)
        for name in ("event", "promo", "price", "warmth", "summer_warmth", "rain")
    }
    drivers = {name: driver for name, driver in drivers.items() if driver.values.any()}
    total = np.zeros(history.promo.shape, dtype=np.float32)
    for name, driver in drivers.items():
        total += slopes[name][:, None] * driver.values
    for _ in range(_ROUNDS):
        factor = np.exp(total[:, :past])
        fitted = usual_sales(demand / factor, ordinary, weekday, _WIDTH) * factor
        error, weight, noise = _errors(demand, fitted, ordinary, history.whole)
        for name, driver in drivers.items():
            when = np.flatnonzero(driver.values[:, :past].any(axis=0))
            x = driver.values[:, when]
            weighted = weight[:, when] * x
            information = (weighted * x).sum(axis=1)
            score = (weighted * error[:, when]).sum(axis=1)
            score += information * (slopes[name] - driver.prior)
            slope = driver.prior + _shrunk(score, information, history, driver.doubt)
            change = (np.minimum(slope, driver.most) - slopes[name])[:, None] * driver.values
            slopes[name] = np.minimum(slope, driver.most).astype(np.float32)
            total += change
            error -= change[:, :past]
    parts = {part: np.zeros_like(total[:, past:]) for part in PARTS}
    for name, driver in drivers.items():
        parts[driver.part] += slopes[name][:, None] * driver.values[:, past:]
    events = history.event[history.shop]
    for part, names in (("holiday", np.broadcast_to(days.name, total.shape)), ("event", events)):
        by_name = _named_days(names, error, weight, history)
        total += by_name
        parts[part] += by_name[:, past:]
        error -= by_name[:, :past]
    surprise = np.clip(error, -1, 1) * (weight > 0)
    return Effects(np.exp(np.clip(total, -3, 3)), parts, slopes, evidence, surprise, noise)


def _drivers(
    history: History, days: Calendar, sky: Climate, week: np.ndarray
) -> dict[str, _Driver]:
    def shared(values: np.ndarray) -> np.ndarray:
        return np.broadcast_to(values.astype(np.float32), history.promo.shape)

    # A day off sells like the series' own Sunday, and the day before it like its Saturday.
    like_sunday, like_saturday = (week[:, [n]] - week[:, history.weekday] for n in (6, 5))
    workday = history.weekday < 5
    shop = history.shop
    like_friday = week[:, [4]] - week[:, history.weekday]
    sunday_to_saturday = week[:, [5]] - week[:, [6]]
    # Where shops trade on holidays, people go out before one as on a Friday. Where they shut,
    # people stock up as on a Saturday.
    in_japan = history.country.startswith("JP")
    of_the_country = {
        "like_friday": _Driver("holiday", like_friday * (days.eve & workday), 0.3, prior=0.7),
        "long_break": _Driver("holiday", sunday_to_saturday * days.long_break, 0.3, prior=0.7),
    }
    closing = _odd_closing_days(history, days)[shop]
    return (of_the_country if in_japan else {}) | {
        "day_off": _Driver("holiday", like_sunday * days.holiday, 0.3, prior=0.7),
        "holiday": _Driver("holiday", shared(days.holiday), 0.15),
        "like_saturday": _Driver(
            "holiday", like_saturday * (days.eve & workday), 0.3, prior=0.1 if in_japan else 0.3
        ),
        "payday": _Driver("holiday", shared(days.payday), 0.02),
        "regional": _Driver("holiday", like_sunday * days.regional, 0.1),
        "before_closing": _Driver("holiday", np.pad(closing[:, 1:], ((0, 0), (0, 1))), 0.1),
        "after_closing": _Driver("holiday", np.pad(closing[:, :-1], ((0, 0), (1, 0))), 0.1),
        "eve": _Driver("holiday", shared(days.eve), 0.1),
        "after": _Driver("holiday", shared(days.after), 0.07),
        "season": _Driver("holiday", like_sunday * (days.season & workday), 0.2, prior=0.4),
        "event": _Driver("event", shared(history.event[shop] > 0), 0.4),
        "promo": _Driver("promotion", history.promo, 0.3),
        "price": _Driver("price", price_moves(history), 0.5, most=0.0),
        "warmth": _Driver("weather", sky.warmth[shop], 0.15),
        "summer_warmth": _Driver("weather", (sky.warmth * sky.summer)[shop], 0.06),
        "rain": _Driver("weather", sky.wetness[shop], 0.05),
    }


def _odd_closing_days(history: History, days: Calendar) -> np.ndarray:
    """Shops × dates → 1 where it is shut on a working day on which it mostly trades."""
    on = np.eye(7, dtype=np.float32)[history.weekday]
    usually = (history.open @ on / np.maximum(on.sum(axis=0), 1))[:, history.weekday]
    is_odd = ~history.open & (usually > 0.5 * history.open.mean(axis=1, keepdims=True))
    return (is_odd & ~days.holiday & np.logical_or.accumulate(history.open, axis=1)).astype(
        np.float32
    )


def _errors(
    demand: np.ndarray, fitted: np.ndarray, ordinary: np.ndarray, whole: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each day's relative error and its weight, and each series' mean squared error."""
    usable = (fitted > 1e-4) & (ordinary > 0)
    fitted = np.where(usable, fitted, np.float32(1))
    # Like a logarithm for large errors, but finite at zero.
    error = np.where(usable, 1.3 * np.log((demand / fitted + 0.3) / 1.3), np.float32(0))
    size = usable * ordinary * fitted
    sizes = size.sum(axis=1) + TINY
    error -= ((size * error).sum(axis=1) / sizes)[:, None]
    days = usable.sum(axis=1)
    noise = ((size * error**2).sum(axis=1) / sizes * days + 0.3) / (days + 3) + 0.003
    typical = sizes / np.maximum(days, 1)
    quiet = np.sqrt(np.minimum(fitted / typical[:, None], 2))  # slow days say less
    variance = np.maximum(noise[:, None] / quiet, 0.5 * whole[:, None] / fitted)
    return error, (usable / variance).astype(np.float32), noise.astype(np.float32)


def _shrunk(
    score: np.ndarray, information: np.ndarray, history: History, doubt: float
) -> np.ndarray:
    """A coefficient for each series, from each one's own estimate `score / information`."""
    slope, everyone = np.zeros(len(score)), np.arange(len(score))
    for groups, share in (
        (np.zeros_like(everyone), 1.0),
        (history.item, 0.5),
        (history.shop, 0.4),
        (everyone, 0.4),
    ):
        worth = 1 / (1 + _ALIKE * np.maximum(np.bincount(groups, information > 0) - 1, 0))
        evidence = worth * np.bincount(groups, score - information * slope)
        weight = worth * np.bincount(groups, information)
        slope += (evidence / (weight + (share * doubt) ** -2))[groups]
    return slope


def _named_days(
    names: np.ndarray, error: np.ndarray, weight: np.ndarray, history: History
) -> np.ndarray:
    """What a day's name adds to its kind. A past day is judged only by the other occasions, as
    a future one must be; else the model would learn to trust these figures too much."""
    effect = np.zeros(names.shape, dtype=np.float32)
    dates = history.dates.astype(int)
    special = np.flatnonzero(names.any(axis=0))
    for name in np.setdiff1d(names[:, special], [0]):
        when = special[(names[:, special] == name).any(axis=0)]
        occasions = np.cumsum(np.diff(dates[when], prepend=dates[when[0]]) > 3)
        seen = when < history.past
        weights = weight[:, when[seen]] * (names[:, when[seen]] == name)
        scores = weights * error[:, when[seen]]
        for occasion in np.unique(occasions):
            others = occasions[seen] != occasion
            slope = _shrunk(scores @ others, weights @ others, history, 0.13)
            these = when[occasions == occasion]
            effect[:, these] += slope[:, None] * (names[:, these] == name)
    return effect
