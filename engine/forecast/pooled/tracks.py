"""All that runs from day to day. It can stop after any day, and go on from there."""

import numpy as np

from engine.forecast.history import History
from engine.forecast.pooled.levels import Ruler, run_levels, weekday_factors
from engine.forecast.pooled.smoothing import TINY, Arrays, Standing, around, group_sums

STEADY = {"root_10": 10, "root_45": 45, "day_4": 4, "day_16": 16}  # → the half-life


def run_tracks(
    history: History,
    days: slice,
    demand: np.ndarray,
    drawn: np.ndarray,
    effect: np.ndarray,
    is_special: np.ndarray,
    noise: np.ndarray,
    standing: Standing,
) -> Arrays:
    """The arrays that it takes and gives run along these `days`. `standing` moves to their end."""
    weight = np.where(is_special, np.float32(0.25), np.float32(1))
    found = weekday_factors(demand / effect, weight / noise[:, None], history, days, standing)
    week, recent_week = found["weekday"], found["recent_weekday"]
    factor = effect * week
    found["plain"] = demand / factor
    found["shop_weekday"] = (
        group_sums(np.log(recent_week / week), history.shop)
        / np.maximum(np.bincount(history.shop), 1)[:, None]
    ).astype(np.float32)
    for name, life in STEADY.items():
        values, lag = (demand / effect, history.cycle) if "day" in name else (found["plain"], 1)
        found[name] = _root_mean(name, values, weight, life, lag, standing)

    tracks: dict[str, tuple[np.ndarray, ...]] = {
        "own": (demand, drawn, factor, weight, history.whole)
    }
    known = ~np.isnan(demand)
    usual = np.nansum(demand, axis=1) / np.maximum((known * factor).sum(axis=1), TINY)
    usual = standing.first("usual", usual)
    groups = {"shop": history.shop, "shelf": history.shelf}
    if np.ptp(history.shop):
        groups["category"] = np.unique(history.category, return_inverse=True)[1]
    for name, members in groups.items():
        ratio, weights = _totals(demand, factor, weight, usual, members)
        tracks[name] = ratio, ratio, np.ones_like(ratio), weights, np.zeros(len(ratio), dtype=bool)
    return found | _levels(tracks, history.step, standing)


def _levels(tracks: dict[str, tuple[np.ndarray, ...]], step: int, standing: Standing) -> Arrays:
    """All tracks in one run, since a day costs nearly the same for few rows as for many."""
    demand, drawn, factor, weight, whole = map(np.concatenate, zip(*tracks.values(), strict=True))
    size = np.nansum(demand, axis=1) / np.maximum((demand > 0).sum(axis=1), 1)
    offset = np.where(whole, 0.5, 0.03 * standing.first("size", size) + TINY).astype(np.float32)
    every = run_levels(demand, drawn, factor, weight, Ruler(offset, whole), standing)
    mass = ~np.isnan(demand) * weight * factor
    for name, days in (("near", 7), ("wide", 21)):
        every[name] = around(demand / factor, mass, max(days // step, 1))
    found, start = Arrays(), 0
    for track, (own, *_) in tracks.items():
        rows, start = slice(start, start + len(own)), start + len(own)
        standing[f"{track}_offset"] = offset[rows]
        found |= {f"{track}_{name}": values[..., rows, :] for name, values in every.items()}
    return found


def _root_mean(
    name: str, values: np.ndarray, weight: np.ndarray, life: float, lag: int, standing: Standing
) -> np.ndarray:
    weight, kept = weight * ~np.isnan(values), 0.5 ** (1 / life)
    sums = standing.fading(name, weight * np.sqrt(np.nan_to_num(values)), kept, lag)
    weights = standing.fading(f"{name}_weight", weight, kept, lag)
    return np.where(weights > 1e-3, (sums / np.maximum(weights, TINY)) ** 2, np.float32(np.nan))


def _totals(
    demand: np.ndarray,
    factor: np.ndarray,
    weight: np.ndarray,
    usual: np.ndarray,
    groups: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """A group's sales against what its series usually sell, so that gaps do not lower it."""
    share = 1 / np.sqrt(np.maximum(usual, TINY))[:, None]  # no one series speaks for the group
    size = group_sums(~np.isnan(demand) * usual[:, None] * share * factor, groups)
    ratio = group_sums(np.nan_to_num(demand) * share, groups) / np.where(size > 0, size, np.nan)
    weight = group_sums(weight, groups) / np.maximum(np.bincount(groups), 1)[:, None]
    return ratio.astype(np.float32), weight.astype(np.float32)
