"""Everything that the pooled model reads from a history, for any day to forecast from."""

from dataclasses import dataclass

import numpy as np

from engine.forecast.history import History
from engine.forecast.pooled import drivers
from engine.forecast.pooled.effects import Effects, fit_effects
from engine.forecast.pooled.levels import Levels, Ruler, run_levels, weekday_factors
from engine.forecast.pooled.sellouts import uncensored
from engine.forecast.pooled.smoothing import TINY, around, fading_sums, group_sums
from engine.forecast.pooled.typos import find_typos


@dataclass(frozen=True, eq=False)
class Track:
    """Some series, with weekdays and drivers taken out."""

    ruler: Ruler
    levels: Levels
    near: np.ndarray  # series × days → the mean of the week around; read only a year later
    wide: np.ndarray  # and of the month around


@dataclass(frozen=True, eq=False)
class Signals:
    history: History
    calendar: drivers.Calendar
    climate: drivers.Climate
    effects: Effects
    typos: np.ndarray
    plain: np.ndarray  # series × past: demand, with weekdays and drivers taken out
    drawn: np.ndarray  # series × past: sales, with a draw of demand on sold-out days
    weekday: np.ndarray  # series × past → the factor for that day's weekday, as known then
    recent_weekday: np.ndarray
    shop_weekday: np.ndarray  # shops × past → log of the recent factor over the usual one
    seen: np.ndarray  # series × past → how many days have had a figure
    last_seen: np.ndarray  # series × past → the latest such day
    price: np.ndarray  # series × dates → its move
    last_sale: np.ndarray
    shop_surprise: np.ndarray  # shops × past → the mean of the effects' surprise
    own: Track
    shops: Track
    categories: Track
    # Means of square roots, which one large party moves less: of all days at two half-lives, and of
    # each day's own weekday at two.
    steady: dict[str, np.ndarray]


def read_signals(history: History) -> Signals:
    past, days, sky = history.past, drivers.calendar(history), drivers.climate(history)
    special = (days.name > 0) | (history.event[history.shop] > 0)
    typos = find_typos(history.sold, special[:, :past] | (history.promo[:, :past] > 0))
    sold = np.where(typos, np.float32(np.nan), history.sold).astype(np.float32)
    known, weekday = ~np.isnan(sold), history.weekday[:past]
    demand, _ = uncensored(sold, history.capped, history.whole, np.ones_like(sold), weekday)
    effects = fit_effects(history, demand, special, days, sky)
    factor = effects.factor[:, :past]
    demand, drawn = uncensored(sold, history.capped, history.whole, factor, weekday)
    weight = np.where(special[:, :past], np.float32(0.25), np.float32(1))
    week, recent_week = (
        weekday_factors(demand / factor, weight / effects.noise[:, None], history, life)
        for life in (30, 2)
    )
    factor = factor * week
    return Signals(
        history,
        days,
        sky,
        effects,
        typos,
        demand / factor,
        drawn,
        week,
        recent_week,
        group_sums(np.log(recent_week / week), history.shop)
        / np.maximum(np.bincount(history.shop), 1)[:, None],
        np.cumsum(known, axis=1, dtype=np.int16),
        np.maximum.accumulate(known * np.arange(past, dtype=np.int16), axis=1),
        drivers.price_moves(history),
        np.maximum.accumulate((sold > 0) * np.arange(past, dtype=np.int16), axis=1),
        _shop_surprise(effects, known, history.shop),
        _track(demand, drawn, factor, weight, history.whole, history.step),
        _totals(demand, factor, weight, history.shop, history.step),
        _totals(demand, factor, weight, history.category, history.step),
        {f"root_{life}": _root_mean(demand / factor, weight, life, 1) for life in (10, 45)}
        | {
            f"day_{life}": _root_mean(demand * week / factor, weight, life, history.cycle)
            for life in (4, 16)
        },
    )


def _root_mean(values: np.ndarray, weight: np.ndarray, half_life: float, lag: int) -> np.ndarray:
    weight, kept = weight * ~np.isnan(values), 0.5 ** (1 / half_life)
    sums, weights = (
        fading_sums(v, kept, lag) for v in (weight * np.sqrt(np.nan_to_num(values)), weight)
    )
    return np.where(weights > 1e-3, (sums / np.maximum(weights, TINY)) ** 2, np.float32(np.nan))


def _shop_surprise(effects: Effects, known: np.ndarray, shop: np.ndarray) -> np.ndarray:
    weight = known / effects.noise[:, None]
    sums, weights = (group_sums(values, shop) for values in (weight * effects.surprise, weight))
    return (sums + 0.3 * sums.sum(axis=0)) / (weights + 0.3 * weights.sum(axis=0) + 10)


def _track(
    demand: np.ndarray,
    drawn: np.ndarray,
    factor: np.ndarray,
    weight: np.ndarray,
    whole: np.ndarray,
    step: int,
) -> Track:
    size = np.nansum(demand, axis=1) / np.maximum((demand > 0).sum(axis=1), 1)
    ruler = Ruler(np.where(whole, 0.5, 0.03 * size + TINY).astype(np.float32), whole)
    mass = ~np.isnan(demand) * weight * factor
    near, wide = (around(demand / factor, mass, max(days // step, 1)) for days in (7, 21))
    return Track(ruler, run_levels(demand, drawn, factor, weight, ruler), near, wide)


def _totals(
    demand: np.ndarray, factor: np.ndarray, weight: np.ndarray, groups: np.ndarray, step: int
) -> Track:
    """A group's sales against what its series usually sell, so that gaps do not lower it."""
    known = ~np.isnan(demand)
    usual = np.nansum(demand, axis=1) / np.maximum((known * factor).sum(axis=1), TINY)
    share = 1 / np.sqrt(np.maximum(usual, TINY))[:, None]  # no one series speaks for the group
    size = group_sums(known * usual[:, None] * share * factor, groups)
    ratio = group_sums(np.nan_to_num(demand) * share, groups) / np.where(size > 0, size, np.nan)
    weight = group_sums(weight, groups) / np.maximum(np.bincount(groups), 1)[:, None]
    ratio, weight = ratio.astype(np.float32), weight.astype(np.float32)
    return _track(ratio, ratio, np.ones_like(ratio), weight, np.zeros(len(ratio), dtype=bool), step)
