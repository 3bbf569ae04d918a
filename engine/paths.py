"""Sample paths: demand over days, items and shops, drawn so that what moves together still does.

Daily bounds do not add up to a weekly bound, nor shops' bounds to a chain's. So each item's demand
on each day is Q(Z), with

    Z = √shop·S + √day·S(d) + √item·S(i) + √rest·S(i, d)

where the S are independent standard normals. Each S is in turn √c·(the chain's) + √(1 − c)·(the
shop's own), with a c of its own. Each day keeps its own distribution.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from engine.demand import Demand

DRAWS = 2000
_CHAIN, _EVERY_ITEM = 0, 0  # in place of a shop's id, and of an item's


@dataclass(frozen=True)
class Dependence:
    """Shares of a forecast error's variance. The defaults are what is assumed before any data."""

    shop: float = 0.05  # common to the whole shop, and lasting
    day: float = 0.15  # common to the whole shop on one day
    item: float = 0.10  # one item's own, and lasting
    # Of each of those, and of the rest, the part that all shops have in common.
    shop_in_chain: float = 0.4
    day_in_chain: float = 0.5
    item_in_chain: float = 0.3
    rest_in_chain: float = 0.1

    @property
    def rest(self) -> float:
        return max(1 - self.shop - self.day - self.item, 0.0)


class Paths:
    """Draws for one shop, on `days` that are in order and numbered as in the calendar.

    An item's draws on a day do not depend on which other items, days or shops are asked for. So
    shops that are drawn apart with one seed can be added up, path by path.
    """

    def __init__(
        self, dependence: Dependence, shop: int, days: np.ndarray, seed: int = 0, draws: int = DRAWS
    ) -> None:
        self._dependence, self._shop, self._days = dependence, shop, days
        self._seed, self._draws = seed, draws
        lasting, daily = self._mixed(
            self._normals(shop, _EVERY_ITEM),
            _EVERY_ITEM,
            (dependence.shop_in_chain, dependence.day_in_chain),
        )
        self._shared = np.sqrt(dependence.shop) * lasting + np.sqrt(dependence.day) * daily

    def draw(
        self, item: int, demand: Demand, own: np.ndarray, periods: np.ndarray, untried: float = 0.0
    ) -> np.ndarray:
        """Days × draws. Days move as one if they share a period, such as a week of weekly sales,
        or if they share an `own` above 0, which is one figure of the user's.

        `untried` is the share of the error that comes of not knowing how a new item will be
        liked, which is the same on every day and in every shop.
        """
        shares, noise = self._dependence, self._normals(self._shop, item)
        lasting, daily = self._mixed(noise, item, (shares.item_in_chain, shares.rest_in_chain))
        scores = self._shared + np.sqrt(shares.item) * lasting + np.sqrt(shares.rest) * daily
        if untried:
            liking = self._generator(_CHAIN, item, stream=2).standard_normal(self._draws // 2)
            scores = _blend(scores, liking, untried)
        alone, together = noise[1:][_firsts(own)], scores[_firsts(periods)]
        half = np.where((own > 0)[:, None], alone, together)
        return demand.at_scores(np.hstack([half, -half]))  # mirrored pairs, for a steadier mean

    def _mixed(
        self, own: np.ndarray, item: int, in_chain: tuple[float, float]
    ) -> tuple[np.ndarray, np.ndarray]:
        """The shop's lasting and daily normals, each with its share of the chain's."""
        if not any(in_chain):
            return own[0], own[1:]
        chain = self._normals(_CHAIN, item)
        return _blend(own[0], chain[0], in_chain[0]), _blend(own[1:], chain[1:], in_chain[1])

    def _normals(self, shop: int, item: int) -> np.ndarray:
        """A lasting row, then a row for each day. A day's row is found by skipping ahead in the
        stream, which needs uniform numbers: a normal one takes no fixed amount of it."""
        generator, width = self._generator(shop, item, stream=1), self._draws // 2
        lasting = generator.random((1, width))
        first = int(self._days[0]) if len(self._days) else 0
        generator.bit_generator.advance(first * width)  # type: ignore[attr-defined]
        daily = generator.random((self._days.max(initial=first) - first + 1, width))
        return ndtri(np.vstack([lasting, daily[self._days - first]]))

    def _generator(self, shop: int, item: int, stream: int) -> np.random.Generator:
        return np.random.Generator(np.random.PCG64([self._seed, shop, item, stream]))


def _blend(own: np.ndarray, common: np.ndarray, share: float) -> np.ndarray:
    return np.sqrt(1 - share) * own + np.sqrt(share) * common


def _firsts(groups: np.ndarray) -> np.ndarray:
    _, first, group = np.unique(groups, return_index=True, return_inverse=True)
    return first[group]
