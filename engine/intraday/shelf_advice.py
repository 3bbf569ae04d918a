"""What to do about the shelf before closing: bake again, or mark down."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy  # whose parts load when they are first used
from scipy.special import ndtri

from engine.demand import Demand

DISCOUNT, UPLIFT = 0.3, 2.0  # assumed: so much off sells so many times as fast
_DRAWS = 400
_SCORES = ndtri((np.arange(_DRAWS) + 0.5) / _DRAWS)
_MOST_BATCHES = 2000
_SECONDS = 2.0


@dataclass(frozen=True, eq=False)
class ItemShelf:
    """One item, from when its stock was last known until closing."""

    stock: float
    demand: np.ndarray  # draws
    whole: bool
    price: float
    cost: float
    left_worth: float  # of one that is not sold today
    owed: float = 0.0  # pre-orders that the stock does not cover, and that wait for a batch

    def left(self, more: float, before_ready: float) -> np.ndarray:
        """Draws of what is left at closing, if `more` are made."""
        stock, later = self.split(before_ready)
        return np.maximum(stock + more - later, 0.0)

    def split(self, share: float) -> tuple[np.ndarray, np.ndarray]:
        """Draws of the stock once this share of the demand has come, and of the demand after."""
        early = self.demand * share
        if self.whole:
            early = np.random.default_rng(0).binomial(self.demand.astype(int), share).astype(float)
        return np.maximum(self.stock - early, 0.0), self.demand - early + self.owed


def draws_of(demand: Demand) -> np.ndarray:
    return demand.at_scores(np.tile(_SCORES, (len(demand), 1)))


def batch_gains(shelf: ItemShelf, before_ready: float, batch: float, most: float) -> np.ndarray:
    """What each further batch earns, for as long as one earns anything. Whoever finds the shelf
    empty before it is ready is lost."""
    stock, later = shelf.split(before_ready)
    short = np.maximum(later - stock, 0.0)
    count = min(np.ceil(short.max() / batch), most / batch + 1e-9, _MOST_BATCHES)
    amounts = batch * np.arange(int(max(count, 0)) + 1)
    sold = np.minimum(short, amounts[:, None]).mean(axis=1)
    gains = np.diff(shelf.price * sold + shelf.left_worth * (amounts - sold) - shelf.cost * amounts)
    return gains[np.logical_and.accumulate(gains > 1e-9)]


def best_batches(gains: Sequence[np.ndarray], use: np.ndarray, spare: np.ndarray) -> np.ndarray:
    """How many batches of each item earn most. `use` is limits × items, for one batch."""
    wanted = np.array([len(own) for own in gains], dtype=int)
    if (use @ wanted <= spare + 1e-9).all():
        return wanted
    item = np.repeat(np.arange(len(gains)), wanted)
    found = scipy.optimize.milp(
        -np.concatenate(gains),
        integrality=np.ones(len(item)),
        bounds=scipy.optimize.Bounds(0, 1),
        constraints=scipy.optimize.LinearConstraint(use[:, item], ub=spare + 1e-9),
        options={"time_limit": _SECONDS},
    )
    chosen = np.zeros(len(item)) if found.x is None else found.x.round()
    return np.bincount(item, chosen, minlength=len(gains)).astype(int)


def markdown_gains(shelf: ItemShelf, shares: np.ndarray) -> np.ndarray:
    """What a discount earns, if it starts once each of these shares of the demand has come."""
    gains = []
    for share in shares:
        stock, later = shelf.split(share)
        plain, marked = np.minimum(stock, later).mean(), np.minimum(stock, UPLIFT * later).mean()
        lower = (1 - DISCOUNT) * shelf.price
        gains.append((lower - shelf.left_worth) * marked - (shelf.price - shelf.left_worth) * plain)
    return np.array(gains)
