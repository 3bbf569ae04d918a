"""Sample paths: demand over days and items, drawn so that what moves together still does.

Daily bounds do not add up to a weekly bound. So each item's demand on each day is Q(Z), with

    Z = √shop·S + √day·S(d) + √item·S(i) + √rest·ε(i, d)

where the S and ε are independent standard normals. Each day keeps its own distribution.
"""

from dataclasses import dataclass

import numpy as np

from engine.demand import Demand

DRAWS = 2000


@dataclass(frozen=True)
class Dependence:
    """Shares of a forecast error's variance."""

    shop: float = 0.05  # common to the whole shop, and lasting
    day: float = 0.15  # common to the whole shop on one day
    item: float = 0.10  # one item's own, and lasting


class Paths:
    """Draws for one shop. An item's draws do not depend on which others are asked for."""

    def __init__(self, dependence: Dependence, days: int, seed: int, draws: int = DRAWS) -> None:
        self._dependence, self._seed, self._draws = dependence, seed, draws
        shared = self._normals(np.random.default_rng([seed]), days + 1)
        self._shared = np.sqrt(dependence.shop) * shared[0] + np.sqrt(dependence.day) * shared[1:]

    def draw(self, item: int, demand: Demand, own: np.ndarray, periods: np.ndarray) -> np.ndarray:
        """Days × draws. Days move as one if they share a period, such as a week of weekly sales,
        or if they share an `own` above 0, which is one figure of the user's."""
        shares = self._dependence
        noise = self._normals(np.random.default_rng([self._seed, item + 1]), len(own) + 1)
        rest = max(1 - shares.shop - shares.day - shares.item, 0.0)
        scores = self._shared + np.sqrt(shares.item) * noise[0] + np.sqrt(rest) * noise[1:]
        alone, together = noise[1:][_firsts(own)], scores[_firsts(periods)]
        return demand.at_scores(np.where((own > 0)[:, None], alone, together))

    def _normals(self, generator: np.random.Generator, rows: int) -> np.ndarray:
        half = generator.standard_normal((rows, self._draws // 2))
        return np.hstack([half, -half])  # mirrored pairs, for a steadier mean


def _firsts(groups: np.ndarray) -> np.ndarray:
    _, first, group = np.unique(groups, return_index=True, return_inverse=True)
    return first[group]
