"""What a leftover that keeps will earn.

Sold on a later day, it saves making one then. So it is worth what a sold unit costs to supply,
less a day's holding; but only if it sells before it expires, behind all that is older.
"""

import numpy as np

from engine.demand import SCORES, Demand


def demand_over_life(
    means: np.ndarray, sds: np.ndarray, lasting: np.ndarray, life: int
) -> tuple[np.ndarray, np.ndarray]:
    """For a lot of each day: the mean and the sd of demand until it expires.

    Each argument runs along calendar days. `lasting` is the share of a day's variance that it has
    in common with the other days. Days past the end are taken to be like the average one.
    """
    days = len(means)

    def sums(values: np.ndarray) -> np.ndarray:
        running = np.cumsum([0.0, *values, *np.full(life, values.mean())])
        return running[life : life + days] - running[:days]

    variance = sums((1 - lasting) * sds**2) + sums(np.sqrt(lasting) * sds) ** 2
    return sums(means), np.sqrt(variance)


def gamma_knots(mean: np.ndarray, sd: np.ndarray) -> np.ndarray:
    """Knots of a gamma distribution, by Wilson and Hilferty's cube. A sum of days is near one."""
    spread = (sd / np.maximum(mean, 1e-9))[:, None] / 3
    return mean[:, None] * np.maximum(1 - spread**2 + spread * SCORES, 0) ** 3


def worth_if_sold_later(
    lifetime: Demand, price: np.ndarray, cost: np.ndarray, salvage: np.ndarray, batch: np.ndarray
) -> np.ndarray:
    """The cost of a batch, less what its spoiled part brings, for each one of it that sells."""
    sold = np.maximum(lifetime.sold(batch), 1e-9)
    return np.minimum((cost * batch - salvage * (batch - sold)) / sold, price)
