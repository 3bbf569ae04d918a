"""Finds sell-outs from the times of sale alone, and how much they probably lost.

An item's receipts come at a rate in step with the shop's other trade, which allows for short days
and lunch breaks, times its own share of that trade at that hour, which allows for breakfast. Its
level on one day is a gamma. After its last receipt, either nobody wanted it, with chance

    quiet = ((k + before) / (k + before + after)) ** (k + n)

for `n` receipts, where `before` and `after` are the receipts expected on each side; or that receipt
took the last one. How likely that is depends on how much is usually made, for which a few habits
are weighed against each other, from "never runs out" to "makes less than an average day sells".
All of it is fitted by expectation-maximisation, so a day counts as a sell-out only in part.
"""

from dataclasses import dataclass

import numpy as np
import scipy  # whose parts load when they are first used
from scipy.special import ndtr

from engine.forecast.pooled.smoothing import TINY, usual_sales

_ROUNDS, _WIDTH = 10, 21
# Chosen on the earlier half of a cafe's receipts, and on made-up receipts.
_STEADINESS = 1.5  # k
_BLUR = 2.0  # slots
_HABITS = np.array([1.7, 1.3, 1.0, 0.75])  # what is made, against an average day's demand
_SPREAD, _PLENTY = 0.3, 0.05  # of that from day to day, in logs; and the share of days with plenty
_SURPRISE = 1e-3  # no one day is taken as less likely than this
_NEVER = 3.0  # items that never run out, imagined beside a shop's own
# A slot's usual trade counts this much beside its own, between a day's first sale and its last.
# Its own is thin just when it matters: once other items have sold out.
_USUAL_TRADE = 8.0


@dataclass(frozen=True)
class Receipts:
    """An entry for each item, day and slot with a sale."""

    item: np.ndarray
    day: np.ndarray
    slot: np.ndarray
    count: np.ndarray
    sold: np.ndarray

    def only(self, kept: np.ndarray) -> "Receipts":
        return Receipts(*(values[kept] for values in vars(self).values()))


@dataclass(frozen=True, eq=False)
class ClockSellouts:
    """Items × days."""

    chance: np.ndarray
    lost: np.ndarray  # the amount, weighed by that chance
    last_slot: np.ndarray  # -1 with no sale


def find_sellouts(receipts: Receipts, weekday: np.ndarray, said: np.ndarray) -> ClockSellouts:
    """`said` is items × days: 1 where it is known to have sold out, 0 where it is known not to
    have, and NaN elsewhere."""
    r, shape = receipts.only(receipts.count > 0), said.shape
    last = np.full(shape, -1)
    np.maximum.at(last, (r.item, r.day), r.slot)
    if not len(r.item):
        return ClockSellouts(np.zeros(shape), np.zeros(shape), last)
    count, sold = (_table((r.item, r.day), values, shape) for values in (r.count, r.sold))
    trade = _trade(r, shape[1])
    is_on_sale = (trade.sum(axis=1) > 0) & _within_its_life(count > 0)
    is_open_question = (count > 0) & np.isnan(said)
    chance, missed = np.nan_to_num(said) * (count > 0), np.zeros(shape)
    level = np.ones(shape)
    for _ in range(_ROUNDS):
        before, after = _expected(r, trade, weekday >= 5, last, level * is_on_sale, chance)
        usual = before + after
        ratio = np.where(
            is_on_sale & (usual > 0), (count + missed) / np.maximum(usual, TINY), np.nan
        )
        level = np.nan_to_num(usual_sales(ratio, usual * is_on_sale, weekday, _WIDTH))
        usual, before, after = level * usual, level * before + _STEADINESS, level * after
        quiet = (before / (before + after)) ** (_STEADINESS + count)
        chance = np.where(is_open_question, _chance(count, usual, quiet, said), chance)
        missed = chance * after * (_STEADINESS + count) / before
    each = sold.sum(axis=1) / np.maximum(count.sum(axis=1), 1)
    return ClockSellouts(chance, missed * each[:, None], last)


def _chance(
    count: np.ndarray, usual: np.ndarray, quiet: np.ndarray, said: np.ndarray
) -> np.ndarray:
    """That the last receipt took the last one, over the habits that the item may have."""
    made = _HABITS[:, None, None] * np.maximum(usual, 0.3)
    more, at_least = (
        ndtr(np.log(made / np.maximum(count + end, TINY)) / _SPREAD) for end in (0.5, -0.5)
    )
    ran_out = (1 - _PLENTY) * np.maximum(at_least - more, 0) + TINY
    lasted = _PLENTY + (1 - _PLENTY) * more
    # Each day's likelihood, against that of an item that never runs out.
    against = np.select(
        [said == 1, said == 0],
        [ran_out / _SURPRISE, lasted],
        ran_out / np.maximum(quiet, _SURPRISE) + lasted,
    )
    logs = np.vstack([np.zeros(len(count)), (np.log(against) * (count > 0)).sum(axis=2)])
    likelihood, shares = np.exp(logs - logs.max(axis=0)), np.full(len(logs), 1 / len(logs))
    imagined = np.array([_NEVER, *np.full(len(_HABITS), 0.25)])
    for _ in range(10):  # a shop's items tend to share a habit
        belief = shares[:, None] * likelihood
        belief /= belief.sum(axis=0)
        shares = belief[:, count.any(axis=1)].sum(axis=1) + imagined
    return (belief[1:, :, None] * ran_out / (ran_out + lasted * quiet)).sum(axis=0)


def _table(cells: tuple[np.ndarray, ...], values: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    return np.bincount(np.ravel_multi_index(cells, shape), values, np.prod(shape)).reshape(shape)


def _within_its_life(sold: np.ndarray) -> np.ndarray:
    return (
        np.logical_or.accumulate(sold, axis=1)
        & np.logical_or.accumulate(sold[:, ::-1], axis=1)[:, ::-1]
    )


def _trade(r: Receipts, days: int) -> np.ndarray:
    """Days × slots → the receipts of all items."""
    trade = _table((r.day, r.slot), r.count, (days, r.slot.max() + 1))
    return trade + _USUAL_TRADE * trade.sum(axis=0) / np.maximum(
        trade.any(axis=1).sum(), 1
    ) * _within_its_life(trade > 0)


def _expected(
    r: Receipts,
    trade: np.ndarray,
    is_weekend: np.ndarray,
    last: np.ndarray,
    level: np.ndarray,
    chance: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Items × days → the receipts to expect at a level of 1, up to its last slot and after it."""
    shape, kind = (len(last), 2, trade.shape[1]), is_weekend.astype(int)
    cells, kinds = (r.item, kind[r.day], r.slot), np.eye(2)[kind]
    slots = np.flatnonzero(trade.any(axis=0))
    open_to = np.zeros(shape)  # the other items' receipts, while it was on the shelf
    for slot in slots:
        open_to[:, :, slot] = (level * (1 - chance * (last < slot))) @ (kinds * trade[:, [slot]])
    open_to -= _table(cells, level[r.item, r.day] * r.count, shape)
    bought, open_to = (
        scipy.ndimage.gaussian_filter1d(values, _BLUR, axis=2, mode="constant")
        for values in (_table(cells, r.count, shape), np.maximum(open_to, 0))
    )
    # Weekends and working days each lean on the share of both.
    both = bought.sum(axis=1, keepdims=True) / (open_to.sum(axis=1, keepdims=True) + TINY)
    imagined = 0.15 * open_to.sum(axis=1, keepdims=True) + TINY
    share = (bought + imagined * both) / (open_to + imagined)
    whole, after = np.zeros((2, *last.shape))
    for slot in slots:
        expected = share[:, kind, slot] * trade[:, slot]
        whole += expected
        after += expected * (last < slot)
    whole -= _table((r.item, r.day), share[cells] * r.count, last.shape)
    return np.maximum(whole - after, 0), after
