"""What the sales so far say about the hours to come.

An item's day is off its forecast for three reasons: something that lasts all day, in the whole
shop or in that item; a rush or a lull that passes; and the chance of who buys what. Only the first
bears on the rest of the day, so the pace so far is shrunk by how much of it that can explain.
"""

from dataclasses import dataclass

import numpy as np

from engine.demand import Demand
from engine.inventory.carry_over import gamma_knots

LASTING = 0.6  # of the forecast's variance beyond chance
SHOP_WIDE = 0.4  # of that variance, lasting or passing
CHANCE = 1.0  # variance for each piece sold, at most
LEAST_SPREAD = 0.1  # of the mean, beyond chance
# The variance of the share of the day that has passed, over share × (1 − share).
LEARNED_CURVE, ASSUMED_CURVE = 0.01, 0.08
_TINY = 1e-9


@dataclass(frozen=True, eq=False)
class Pace:
    """Arrays run along the items."""

    shop: float  # sales against the forecast, once shrunk
    day: np.ndarray  # the whole day's demand at this pace
    doubt: np.ndarray  # the variance of that, over its square
    passing: np.ndarray  # the same for rushes and lulls, over a whole day
    chance: np.ndarray
    curve_doubt: float
    whole: np.ndarray

    def over(self, share: np.ndarray) -> Demand:
        """Demand in the last `share` of each item's day."""
        mean = self.day * share
        passing = self.passing + self.curve_doubt * (1 - share)
        variance = self.chance * mean + self.doubt * mean**2 + passing * mean * self.day
        return Demand(gamma_knots(mean, np.sqrt(variance)), self.whole)


def pace_of(
    morning: Demand, sold: np.ndarray, share: np.ndarray, ran_out: np.ndarray, curve_doubt: float
) -> Pace:
    """`sold` came in the first `share` of each item's day, and is NaN where nobody has said.
    An item that `ran_out` at an unknown time would have sold at least that many."""
    mean, variance = np.maximum(morning.mean, _TINY), morning.sd**2
    chance = np.where(morning.whole, np.minimum(CHANCE, variance / mean), 0.3 * variance / mean)
    beyond = np.maximum((variance - chance * mean) / mean**2, LEAST_SPREAD**2).clip(max=1.0)
    lasting, passing = LASTING * beyond, (1 - LASTING) * beyond

    usual = mean * share
    tells = ~np.isnan(sold) & (usual > 100 * _TINY) & ~(ran_out & (sold < usual))
    usual, share = np.where(tells, usual, 1.0), np.where(tells, share, 1.0)
    surprise = np.where(tells, sold / usual - 1, 0.0)
    own_lasting = (1 - SHOP_WIDE) * lasting
    own_noise = own_lasting + (1 - SHOP_WIDE) * passing / share + chance / usual
    weight = tells / own_noise

    # Two things move all the items together: the lasting pace, and a rush or a wrong curve.
    rush = SHOP_WIDE * passing / share + curve_doubt * (1 - share) / share
    loads = np.sqrt([SHOP_WIDE * lasting, rush])
    unsure = np.linalg.inv(np.eye(2) + (loads * weight) @ loads.T)
    common = unsure @ (loads * weight) @ surprise
    trust = own_lasting * weight
    shop, own = loads[0] * common[0], trust * (surprise - common @ loads)
    through = np.array([(1 - trust) * loads[0], -trust * loads[1]])
    doubt = (1 - trust) * own_lasting + np.einsum("ai,ab,bi->i", through, unsure, through)
    factor = np.maximum(1 + shop + own, 0.1)
    shop_pace = float(np.average(1 + shop, weights=mean))
    return Pace(shop_pace, mean * factor, doubt, passing, chance, curve_doubt, morning.whole)
