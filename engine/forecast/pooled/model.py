"""History → signals → examples → what is learned → a forecast."""

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from engine.forecast.history import History, Memo, Prediction
from engine.forecast.models import POOLED
from engine.forecast.pooled.examples import examples
from engine.forecast.pooled.features import Rows, feature_rows
from engine.forecast.pooled.learning import Learned, learn
from engine.forecast.pooled.peaks import find_peaks
from engine.forecast.pooled.signals import Signals, read_signals

_EXAMPLES = 60_000
_SERIES_AT_ONCE = 1000  # bounds the memory
_SERIES_TO_LEARN = 600
_LONG = 120  # days of history, from which on the last few add nothing to what is learned
_RECENT = 28


def forecast(history: History, memo: Memo | None = None) -> Prediction:
    """`memo` saves learning again from the same data. It changes no result."""
    lesson = _to_learn_from(history)

    def study() -> dict[str, np.ndarray]:
        return learn(examples(read_signals(find_peaks(lesson).without_them), _EXAMPLES)).arrays()

    learned = Learned.from_arrays(memo(lesson.fingerprint(), study) if memo else study())

    def answer(series: np.ndarray) -> dict[str, np.ndarray]:
        peaks = find_peaks(history.only(series))
        signals = read_signals(peaks.without_them)
        found = _extras(signals) | _answers(learned, _rows_ahead(signals), history)
        found["knots"], lift = peaks.lifted(found["knots"])
        return found | {"why_holiday": found["why_holiday"] + lift, "peak": lift > 0}

    batches = list(_batches(history.shop))
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:  # NumPy lets other threads run
        parts = list(pool.map(answer, batches))
    order = np.argsort(np.concatenate(batches))
    arrays = {name: np.concatenate([part[name] for part in parts])[order] for name in parts[0]}
    knots = arrays.pop("knots")
    knots[~(history.sold > 0).any(axis=1)] = 0
    return Prediction(knots, np.full(len(knots), POOLED), arrays)


def _to_learn_from(history: History) -> History:
    """Up to the last Sunday, so that it stays the same all week; of a chain, a few whole shops."""
    end = history.past
    if history.step == 1 and end >= _LONG:
        end -= int(history.weekday[end - 1] + 1) % 7
    series = np.flatnonzero(~np.isnan(history.sold[:, :end]).all(axis=1))
    if len(series) > _SERIES_TO_LEARN:
        random = np.random.default_rng(0)
        turn = random.permutation(history.shop.max() + 1)[history.shop[series]]
        series = np.sort(series[np.argsort(turn + random.random(len(series)))[:_SERIES_TO_LEARN]])
    return (history.only(series) if len(series) else history).before(end, 0)


def _batches(shop: np.ndarray) -> Iterator[np.ndarray]:
    """Series in batches that keep each shop together, unless it is very large."""
    batch = np.zeros(0, dtype=int)
    for number in np.unique(shop):
        own = np.flatnonzero(shop == number)
        for part in np.array_split(own, -(-len(own) // _SERIES_AT_ONCE)):
            if len(batch) + len(part) > _SERIES_AT_ONCE:
                yield batch
                batch = batch[:0]
            batch = np.concatenate([batch, part])
    yield batch


def _rows_ahead(signals: Signals) -> Rows:
    history = signals.history
    series, ahead = np.indices((len(history.sold), len(history.ahead))).reshape(2, -1)
    # A day is forecast from the days before it, even if its own sales are already in.
    origin = np.searchsorted(history.dates[: history.past], history.ahead)[ahead] - 1
    origin = np.where(signals.seen[series, origin.clip(0)] > 0, origin.clip(0), history.past - 1)
    return feature_rows(signals, series, origin, history.past + ahead)


def _answers(learned: Learned, rows: Rows, history: History) -> dict[str, np.ndarray]:
    shape = (-1, len(history.ahead))
    knots = learned.knots(rows).astype(np.float32)
    return {
        "knots": knots.reshape(*shape, knots.shape[1]),
        "why_weekday": rows["weekday_factor"].reshape(shape),
        "why_season": learned.seasonal(rows).astype(np.float32).reshape(shape),
        # With an axis more, so that its fields are never taken for as many days ahead.
        "dependence": np.tile(learned.dependence, (len(rows) // shape[1], 1, 1)),
    }


def _extras(signals: Signals) -> dict[str, np.ndarray]:
    """What `why`, what-ifs and the notes under a forecast need to know."""
    history, effects, sky = signals.history, signals.effects, signals.climate
    past, shop, recent = history.past, history.shop, slice(-_RECENT, None)
    typo = past - 1 - np.argmax(signals.typos[:, ::-1], axis=1)
    known = ~np.isnan(signals.plain)
    return {
        "usual": signals.own.levels.each[-1, 3],
        **{f"why_{part}": values for part, values in effects.parts.items()},
        **{f"slope_{name}": effects.slopes[name] for name in effects.evidence},
        **{f"days_{name}": days for name, days in effects.evidence.items()},
        **{name: values[shop, past:] for name, values in vars(sky).items()},
        "weather_known": ~np.isnan(history.weather[shop, past:]).all(axis=2),
        "promo": history.promo[:, past:],
        "typo_date": history.dates[typo],
        "typo": np.where(signals.typos.any(axis=1), history.sold[np.arange(len(typo)), typo], 0),
        "sellouts": (history.capped & known)[:, recent].sum(axis=1),
    }
