"""What is learned once, from a sample of the shops, and shared by every shop's forecast."""

from dataclasses import dataclass

import numpy as np

from engine.forecast.history import History
from engine.forecast.pooled.chain import Chain
from engine.forecast.pooled.checkpoint import Checkpoint, checkpoint_after
from engine.forecast.pooled.examples import examples
from engine.forecast.pooled.learning import Learned, learn
from engine.forecast.pooled.peaks import find_peaks
from engine.forecast.pooled.signals import SEASONS, read_signals
from engine.forecast.pooled.smoothing import Arrays
from engine.forecast.settled_days import SERIES_TO_LEARN

_EXAMPLES = 60_000


@dataclass(frozen=True, eq=False)
class Shared:
    learned: Learned
    chain: Chain

    def arrays(self) -> Arrays:
        return self.learned.arrays() | {f"chain/{k}": v for k, v in vars(self.chain).items()}

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> "Shared":
        chain = {k.removeprefix("chain/"): v for k, v in arrays.items() if "/" in k}
        learned = {name: values for name, values in arrays.items() if "/" not in name}
        return cls(Learned.from_arrays(learned), Chain(**chain))


def study(history: History) -> Shared:
    """From all its past days."""
    lesson = find_peaks(_sample(history.with_lost_sales()).before(history.past, 0)).without_them
    checkpoint = checkpoint_after(lesson)
    chain = _chain(lesson, checkpoint)
    signals = read_signals(lesson, checkpoint, chain.without(range(len(lesson.open))))
    return Shared(learn(examples(signals, _EXAMPLES)), chain)


def _sample(history: History) -> History:
    """Of a chain, whole shops as far as it goes."""
    series = np.flatnonzero(~np.isnan(history.sold).all(axis=1))
    if len(series) > SERIES_TO_LEARN:
        random = np.random.default_rng(0)
        turn = random.permutation(history.shop.max() + 1)[history.shop[series]]
        series = np.sort(series[np.argsort(turn + random.random(len(series)))[:SERIES_TO_LEARN]])
    return history.only(series) if len(series) else history


def _chain(lesson: History, checkpoint: Checkpoint) -> Chain:
    days, weekday = checkpoint.days, np.ones(7, dtype=np.float32)
    weekday[lesson.weekday[-7:]] = days["all_weekday"][0, -7:]
    track = "category" if np.ptp(lesson.shop) else "shelf"
    return Chain(
        dates=lesson.dates,
        shop=lesson.shop,
        item=lesson.item,
        causes=checkpoint.effects["causes"],
        evidence=checkpoint.effects["evidence"],
        weekday=weekday,
        surprise=days["shop_surprise"],
        categories=np.unique(lesson.category),
        seasons=np.stack([days[f"{track}_{name}"] for name in SEASONS]),
    )
