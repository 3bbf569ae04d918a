"""Past forecasts to learn from: what was known on a day, and what then sold."""

import numpy as np

from engine.forecast.history import HORIZON
from engine.forecast.pooled.features import Rows, feature_rows
from engine.forecast.pooled.signals import Signals

_MOST_REPEATS = 6  # of one series' day, each seen from another distance
_FIRST_DAYS = 7


def examples(signals: Signals, wanted: int) -> Rows:
    """About `wanted` rows, more of them recent than old, and more near than far."""
    history, random = signals.history, np.random.default_rng(0)
    series, target = np.nonzero(~np.isnan(signals.drawn))
    chance = 0.5 ** ((history.past - target) / (2 * history.year))
    # A series that has long been dead teaches nothing.
    chance *= np.where(signals.own.zeros[series, target - 1] > 0.97, 0.1, 1.0)
    chance = np.minimum(chance * wanted / max(chance.sum(), 1), _MOST_REPEATS)
    picks = np.repeat(np.arange(len(target)), (chance + random.random(len(chance))).astype(int))
    series, target = series[picks], target[picks]
    near, farthest = (7, HORIZON) if history.step == 1 else (3, 8)
    reach = np.where(random.random(len(picks)) < 0.85, near, farthest)
    origin = target - 1 - (random.random(len(picks)) * reach).astype(int)
    kept = origin >= _FIRST_DAYS // history.step
    kept &= signals.seen[series, np.maximum(origin, 0)] > 0
    series, origin, target = series[kept], origin[kept], target[kept]
    rows = feature_rows(signals, series, origin, target)
    # Counts are spread over their rounding interval, so that quantiles fall between the steps.
    jitter = history.whole[series] * (random.random(len(series)) - 0.5)
    outcome = np.maximum(signals.drawn[series, target] + jitter, -0.5 * history.whole[series])
    known = {"outcome": outcome, "origin": origin, "target": target, "shop": history.shop[series]}
    item = np.unique(history.item, return_inverse=True)[1][series]
    return Rows(rows.columns | known | {"series": series, "item": item})
