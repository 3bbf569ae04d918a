"""A coefficient is estimated for the whole business first, and then adjusted for the item, the shop
and the series, each only as far as its own data bears out."""

import numpy as np

from engine.forecast.history import History
from engine.forecast.pooled.chain import Chain
from engine.forecast.pooled.smoothing import Arrays

_ALIKE = 0.5  # the correlation of two series' errors, which makes many series worth fewer


class Pool:
    """A history's series, with those of the chain's other shops behind them."""

    def __init__(self, history: History, chain: Chain | None) -> None:
        item, shop = history.item, history.shop
        self._count, self._own = len(item), dict[str, np.ndarray]()
        self.others: Arrays = {}  # a cause → the other shops' (score, information) × series
        if chain is not None:
            self.others = dict(zip(chain.causes.tolist(), chain.evidence, strict=True))
            item, shop = np.append(item, chain.item), np.append(shop, chain.shop + shop.max() + 1)
        everyone, item = np.arange(len(item)), np.unique(item, return_inverse=True)[1]
        self._groups = (np.zeros_like(everyone), 1.0), (item, 0.5), (shop, 0.4), (everyone, 0.4)
        self._nothing = np.zeros((2, len(item) - self._count))

    def others_know(self, cause: str) -> bool:
        return cause in self.others and bool(self.others[cause].any())

    def shrunk(
        self, cause: str, score: np.ndarray, information: np.ndarray, doubt: float
    ) -> np.ndarray:
        """A coefficient for each series, from each one's own estimate `score / information`."""
        self._own[cause] = own = np.stack([score, information])
        score, information = np.hstack([own, self.others.get(cause, self._nothing)])
        slope = np.zeros(len(score))
        for groups, share in self._groups:
            worth = 1 / (1 + _ALIKE * np.maximum(np.bincount(groups, information > 0) - 1, 0))
            evidence = worth * np.bincount(groups, score - information * slope)
            weight = worth * np.bincount(groups, information)
            slope += (evidence / (weight + (share * doubt) ** -2))[groups]
        return slope[: self._count]

    def own_evidence(self) -> Arrays:
        """For each cause, what `shrunk` was last given, as a Chain holds it."""
        evidence = np.array(list(self._own.values()), dtype=np.float32)
        causes = np.array(list(self._own), dtype=str)
        return {"causes": causes, "evidence": evidence.reshape(-1, 2, self._count)}
