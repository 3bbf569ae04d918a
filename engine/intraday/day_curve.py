"""How each item's sales usually spread over the hours of a day."""

from dataclasses import dataclass

import numpy as np
import scipy  # whose parts load when they are first used

_ROUNDS = 8
_TOO_EARLY = 0.05  # the chance of so early a last sale, below which the item had run out
_BLUR = 3.0  # slots over which a weekday or an item differs from the shop
_WEEKDAY_PRIOR, _ITEM_PRIOR = 20.0, 1.0  # receipts in a slot that the shop's own curve counts for
_OWN_HOURS = 3  # days after which a weekday has its own opening and closing times
_TINY = 1e-12

Minutes = float | list[int] | np.ndarray


@dataclass(frozen=True, eq=False)
class DayCurve:
    edges: np.ndarray  # minutes of the day, from opening to closing
    passed: np.ndarray  # items × edges: the share of the day's sales, from 0 to 1

    @classmethod
    def even(cls, items: int, opens: int, closes: int) -> "DayCurve":
        return cls(np.array([opens, closes]), np.tile([0.0, 1.0], (items, 1)))

    @property
    def opens(self) -> int:
        return int(self.edges[0])

    @property
    def closes(self) -> int:
        return int(self.edges[-1])

    def by(self, minutes: Minutes) -> np.ndarray:
        """Each item's share, by one minute or by a minute of its own."""
        at = np.asarray(np.interp(minutes, self.edges, np.arange(len(self.edges))))
        below, rows = np.minimum(at.astype(int), len(self.edges) - 2), np.arange(len(self.passed))
        low, high = self.passed[rows, below], self.passed[rows, below + 1]
        return np.clip(low + (high - low) * (at - below), 0.0, 1.0)

    def within(self, opens: int | None, closes: int | None) -> "DayCurve":
        """For a short day. Hours that the curve knows nothing of are taken to sell evenly."""
        first = self.opens if opens is None else max(opens, self.opens)
        last = self.closes if closes is None else min(closes, self.closes)
        if last <= first:
            first = min(first, last - 60) if opens is None else opens
            return DayCurve.even(len(self.passed), first, max(closes or 0, first + 60))
        edges = np.unique(np.clip(self.edges, first, last))
        sales = np.diff([self.by(minute) for minute in edges], axis=0).T
        return DayCurve(edges, _running_share(sales))


@dataclass(frozen=True, eq=False)
class PastReceipts:
    """A line for each item, day and slot with a sale. Items and days are positions."""

    item: np.ndarray
    day: np.ndarray
    slot: np.ndarray
    receipts: np.ndarray
    weekday: np.ndarray  # of each day
    sold_out: np.ndarray  # items × days: staff said so


def learn_curve(past: PastReceipts, weekday: int, slot_minutes: int) -> DayCurve:
    """The shop's curve, times a factor for the weekday and one for the item.

    On a day when an item ran out, the hours after its last sale say nothing about it. So each
    factor is the receipts that came, over those expected in the hours when there was stock.
    """
    first, (items, days) = int(past.slot.min()), past.sold_out.shape
    slot = past.slot - first
    slots = int(slot.max()) + 1
    seen = np.zeros((items, 7, slots))
    np.add.at(seen, (past.item, past.weekday[past.day], slot), past.receipts)
    counts, last = np.zeros((items, days)), np.zeros((items, days), dtype=int)
    np.add.at(counts, (past.item, past.day), past.receipts)
    np.maximum.at(last, (past.item, past.day), slot)
    cells, closing = (np.arange(items)[:, None], past.weekday), last.max(axis=0)

    by_weekday, by_item = np.ones((1, 7, slots)), np.ones((items, 1, slots))
    shop, ran_out = seen.sum(axis=(0, 1)), past.sold_out
    for round_ in range(_ROUNDS):
        passed = np.cumsum(shop * by_weekday * by_item, axis=2) + _TINY
        if round_ > 1:  # by now, an item that is only served at breakfast has its own curve
            chance = (passed[(*cells, last)] / passed[(*cells, closing)]) ** counts
            ran_out = past.sold_out | (chance < _TOO_EARLY)
        until = np.where(ran_out, last, slots - 1)
        levels = np.zeros_like(seen)
        np.add.at(levels, (*cells, until), counts / passed[(*cells, until)])
        in_stock = np.cumsum(levels[:, :, ::-1], axis=2)[:, :, ::-1]
        shop = seen.sum(axis=(0, 1)) / ((in_stock * by_weekday * by_item).sum(axis=(0, 1)) + _TINY)
        by_item = _factor(seen, in_stock * shop * by_weekday, 1, _ITEM_PRIOR)
        by_weekday = _factor(seen, in_stock * shop * by_item, 0, _WEEKDAY_PRIOR)

    alike = past.weekday == weekday
    traded = seen[:, weekday].sum(axis=0) if alike.sum() >= _OWN_HOURS else seen.sum(axis=(0, 1))
    start, end = _trading_slots(traded)
    sales = (scipy.ndimage.gaussian_filter1d(shop, 1.0) * by_weekday * by_item)[
        :, weekday, start:end
    ]
    return DayCurve(slot_minutes * (first + np.arange(start, end + 1)), _running_share(sales))


def _factor(seen: np.ndarray, expected: np.ndarray, over: int, prior: float) -> np.ndarray:
    got, wanted = (
        scipy.ndimage.gaussian_filter1d(values.sum(axis=over, keepdims=True), _BLUR, axis=2)
        for values in (seen, expected)
    )
    weight = prior * np.clip(_share_of_peak(seen), 0.05, 0.5)
    return np.asarray((got + weight) / (wanted + weight))


def _share_of_peak(seen: np.ndarray) -> np.ndarray:
    """Quiet hours have fewer receipts to outweigh the prior with."""
    shop = scipy.ndimage.gaussian_filter1d(seen.sum(axis=(0, 1)), _BLUR)
    return np.asarray(shop / shop.max())


def _trading_slots(receipts: np.ndarray) -> tuple[int, int]:
    """Without the stray sale at an odd hour."""
    share = np.cumsum(receipts) / receipts.sum()
    return int(np.searchsorted(share, 0.002)), int(np.searchsorted(share, 0.995)) + 1


def _running_share(sales: np.ndarray) -> np.ndarray:
    running = np.cumsum(sales + _TINY, axis=1)
    return np.hstack([np.zeros((len(sales), 1)), running / running[:, -1:]])
