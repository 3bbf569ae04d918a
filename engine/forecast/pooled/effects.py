"""How much each driver moves each series, as factors that multiply."""

from dataclasses import dataclass

import numpy as np

from engine.forecast.history import History
from engine.forecast.pooled.chain import Chain
from engine.forecast.pooled.drivers import Calendar, Climate, price_moves
from engine.forecast.pooled.named_days import fit_named_days, named_days_from
from engine.forecast.pooled.pooling import Pool
from engine.forecast.pooled.smoothing import TINY, Arrays, around, usual_sales, weekday_pattern

PARTS = ("holiday", "event", "weather", "promotion", "price")
_ROUNDS = 3
_WIDTH = 31
_COUNTED = ("event", "promo", "price", "warmth", "summer_warmth", "rain")


@dataclass(frozen=True, eq=False)
class _Driver:
    part: str
    values: np.ndarray  # series × dates
    doubt: float  # the standard deviation of its coefficient, before any data
    prior: float = 0.0
    most: float = np.inf


@dataclass(frozen=True, eq=False)
class Effects:
    factor: np.ndarray  # series × the dates that were asked for
    parts: Arrays  # each of PARTS → series × days ahead, in logs
    slopes: Arrays  # each driver → series
    evidence: Arrays  # some drivers → series → the days that bear on the slope


def fit_effects(
    history: History,
    demand: np.ndarray,
    special: np.ndarray,
    days: Calendar,
    sky: Climate,
    chain: Chain | None,
) -> tuple[Arrays, np.ndarray, np.ndarray]:
    """What `effects_from` takes; and for each day, its factor and the relative error that is left.

    `history` has no days ahead.
    """
    known, pool = ~np.isnan(demand), Pool(history, chain)
    ordinary = known * np.where(special, np.float32(0.2), np.float32(1))
    plain = np.where(special, np.nan, demand)
    pattern = weekday_pattern(plain, around(demand, ordinary, _WIDTH), history.weekday)
    week = np.log(np.maximum(pattern, 0.1))
    drivers = _drivers(history, days, sky, price_moves(history), week, 0)
    slopes: Arrays = {
        name: np.full(len(demand), d.prior, dtype=np.float32) for name, d in drivers.items()
    }
    fitted = {f"days_{name}": _days_bearing(drivers[name].values, known) for name in _COUNTED}
    # Most drivers are 0 on most days.
    on = {name: np.flatnonzero(driver.values.any(axis=0)) for name, driver in drivers.items()}
    on = {name: when for name, when in on.items() if len(when) or pool.others_know(name)}
    values = {name: drivers[name].values[:, when] for name, when in on.items()}
    total = np.zeros(demand.shape, dtype=np.float32)
    for name, when in on.items():
        total[:, when] += slopes[name][:, None] * values[name]
    for _ in range(_ROUNDS):
        factor = np.exp(total)
        usual = usual_sales(demand / factor, ordinary, history.weekday, _WIDTH) * factor
        error, weight, noise = _errors(demand, usual, ordinary, history.whole)
        for name, when in on.items():
            driver, weighted = drivers[name], weight[:, when] * values[name]
            information = (weighted * values[name]).sum(axis=1)
            score = (weighted * error[:, when]).sum(axis=1)
            score += information * (slopes[name] - driver.prior)
            slope = driver.prior + pool.shrunk(name, score, information, driver.doubt)
            slope = np.minimum(slope, driver.most).astype(np.float32)
            change, slopes[name] = (slope - slopes[name])[:, None] * values[name], slope
            total[:, when] += change
            error[:, when] -= change
    for part, names in _names(history, days, 0).items():
        by_name, learned = fit_named_days(part, names, error, weight, history, pool)
        total += by_name
        error -= by_name
        fitted |= learned
    fitted |= {"week": week, "noise": noise, "slopes": np.stack(list(slopes.values()))}
    surprise = np.clip(error, -1, 1) * (weight > 0)
    return fitted | pool.own_evidence(), np.exp(np.clip(total, -3, 3)), surprise


def effects_from(
    fitted: Arrays,
    history: History,
    days: Calendar,
    sky: Climate,
    price: np.ndarray,
    start: int,
    fitted_on: int,
) -> Effects:
    """For the dates from position `start` on. The fit was to the first `fitted_on` of them all."""
    drivers = _drivers(history, days, sky, price, fitted["week"], start)
    slopes = dict(zip(drivers, fitted["slopes"], strict=True))
    parts = {part: np.zeros_like(price[:, start:]) for part in PARTS}
    for name, driver in drivers.items():
        parts[driver.part] += slopes[name][:, None] * driver.values
    for part, names in _names(history, days, start).items():
        parts[part] += named_days_from(fitted, part, names, history.dates[start:])
    since, known = (
        slice(fitted_on - start, history.past - start),
        ~np.isnan(history.sold[:, fitted_on:]),
    )
    evidence = {
        name: fitted[f"days_{name}"] + _days_bearing(drivers[name].values[:, since], known)
        for name in _COUNTED
    }
    factor = np.exp(np.clip(np.sum(list(parts.values()), axis=0), -3, 3))
    ahead = {part: values[:, history.past - start :] for part, values in parts.items()}
    return Effects(factor, ahead, slopes, evidence)


def _days_bearing(values: np.ndarray, known: np.ndarray) -> np.ndarray:
    return ((np.abs(values) > 0.02) & known).sum(axis=1)


def _names(history: History, days: Calendar, start: int) -> Arrays:
    events = history.event[history.shop, start:]
    return {"holiday": np.broadcast_to(days.name[start:], events.shape), "event": events}


def _drivers(
    history: History, days: Calendar, sky: Climate, price: np.ndarray, week: np.ndarray, start: int
) -> dict[str, _Driver]:
    """For the dates from position `start` on."""
    shop, promo, weekday = history.shop, history.promo[:, start:], history.weekday[start:]
    closing = _odd_closing_days(history, days)
    before_closing = np.pad(closing[:, 1:], ((0, 0), (0, 1)))[shop, start:]
    after_closing = np.pad(closing[:, :-1], ((0, 0), (1, 0)))[shop, start:]
    days = Calendar(**{name: values[..., start:] for name, values in vars(days).items()})
    sky = Climate(**{name: values[:, start:] for name, values in vars(sky).items()})

    def shared(values: np.ndarray) -> np.ndarray:
        return np.broadcast_to(values.astype(np.float32), promo.shape)

    # A day off sells like the series' own Sunday, and the day before it like its Saturday.
    like_sunday, like_saturday, like_friday = ((week[:, [n]] - week)[:, weekday] for n in (6, 5, 4))
    workday = weekday < 5
    sunday_to_saturday = week[:, [5]] - week[:, [6]]
    # Where shops trade on holidays, people go out before one as on a Friday. Where they shut,
    # people stock up as on a Saturday.
    in_japan = history.country.startswith("JP")
    of_the_country = {
        "like_friday": _Driver("holiday", like_friday * (days.eve & workday), 0.3, prior=0.7),
        "long_break": _Driver("holiday", sunday_to_saturday * days.long_break, 0.3, prior=0.7),
    }
    return (of_the_country if in_japan else {}) | {
        "day_off": _Driver("holiday", like_sunday * days.holiday, 0.3, prior=0.7),
        "holiday": _Driver("holiday", shared(days.holiday), 0.15),
        "like_saturday": _Driver(
            "holiday", like_saturday * (days.eve & workday), 0.3, prior=0.1 if in_japan else 0.3
        ),
        "payday": _Driver("holiday", shared(days.payday), 0.02),
        "regional": _Driver("holiday", like_sunday * days.regional, 0.1),
        "before_closing": _Driver("holiday", before_closing, 0.1),
        "after_closing": _Driver("holiday", after_closing, 0.1),
        "eve": _Driver("holiday", shared(days.eve), 0.1),
        "after": _Driver("holiday", shared(days.after), 0.07),
        "season": _Driver("holiday", like_sunday * (days.season & workday), 0.2, prior=0.4),
        "event": _Driver("event", shared(history.event[shop, start:] > 0), 0.4),
        "promo": _Driver("promotion", promo, 0.3),
        "price": _Driver("price", price[:, start:], 0.5, most=0.0),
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
