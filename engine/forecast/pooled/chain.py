"""What the shops that were learned from have shown, for any shop's forecast to lean on."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np


@dataclass(frozen=True, eq=False)
class Chain:
    dates: np.ndarray
    shop: np.ndarray  # of each series
    item: np.ndarray
    causes: np.ndarray  # the drivers, and the days that have a name
    evidence: np.ndarray  # causes × (score, information) × series
    weekday: np.ndarray  # weekday → its factor
    surprise: np.ndarray  # (weighted sum, weight) × shops × dates
    categories: np.ndarray
    seasons: np.ndarray  # (blend, near, wide) × categories × dates

    def without(self, shops: Collection[int]) -> "Chain":
        """So that a shop's own sales do not count twice."""
        kept = ~np.isin(self.shop, list(shops))
        others = ~np.isin(np.arange(self.surprise.shape[1]), list(shops))
        return replace(
            self,
            shop=self.shop[kept],
            item=self.item[kept],
            evidence=self.evidence[:, :, kept],
            surprise=self.surprise[:, others],
        )

    def on(self, dates: np.ndarray, values: np.ndarray) -> np.ndarray:
        """Values that run along our dates, for other dates. They are 0 where we have none."""
        at = np.searchsorted(self.dates, dates).clip(max=len(self.dates) - 1)
        return np.where(self.dates[at] == dates, values[..., at], np.float32(0))
