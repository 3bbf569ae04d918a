"""How long the last unit of an order stays, if its own period does not use it.

Stock is used oldest first, so that unit waits until demand has caught up with it, whatever is
ordered later. A fast seller's goes in the next period, and a slow seller's may wait for several.
Charging each unit for its whole stay is the marginal cost accounting of Levi, Pál, Roundy and
Shmoys (2007).
"""

import numpy as np

_PERIODS = 8
_ROUNDS = 3


def periods_held(need: np.ndarray, use: np.ndarray, margin: float, holding: float) -> float:
    """The number of period ends that it is held over, given that it is held over the first.

    `need` is what the order must meet and `use` a period's whole demand, both on the same sample
    paths. `holding` is for one unit and period.
    """
    if holding <= 0 or margin <= 0:
        return 1.0
    later = np.cumsum([np.roll(use, 2 * n + 2) for n in range(_PERIODS)], axis=0) + need
    periods = 1.0
    for _ in range(_ROUNDS):
        last_unit = np.quantile(need, margin / (margin + holding * periods), method="higher")
        last_unit = max(last_unit, 1e-6)
        left = (need < last_unit).sum()
        periods = 1 + (later < last_unit).sum() / left if left else 1.0
    return float(periods)
