"""The owner's estimate as a prior, from which real sales take over.

The estimate gives the weekdays' shape. Its level is scaled by the days on record, among which it
counts as three. From the fourth day the model has a growing share, and from the 28th all of it.
"""

import numpy as np

from engine.demand import Demand
from engine.inventory.carry_over import gamma_knots
from engine.services.shop.expected import Expected
from storage.estimates import Week

TAKEN_OVER = 28  # days of sales
_WORTH = 3
_LEVEL_DOUBT = 0.3  # how far out an owner's figure may be, as a share of it
_DAILY_SPREAD = 0.18  # on top of Poisson noise


def lay_usual(expected: Expected, position: int, week: Week) -> None:
    forecast, usual = expected.forecast, np.array(week, dtype=float)
    row = forecast.rows().get(expected.items[position].id) if forecast else None
    days, ratios = 0, np.zeros(0)
    if forecast and row is not None:
        days = int(forecast["days_known"][row])
        weekdays = [day.weekday() for day in forecast["recent_dates"][row].tolist()]
        ratios = _against(usual[weekdays], forecast["recent"][row], forecast["recent_capped"][row])
    if days >= TAKEN_OVER:
        return
    weight = _WORTH + len(ratios)
    mean = usual[[day.weekday() for day in expected.days]] * (_WORTH + ratios.sum()) / weight
    given = ~np.isnan(mean)
    prior = _knots(mean[given], _WORTH / weight, expected.fractional[position])
    share = max(days - _WORTH, 0) / (TAKEN_OVER - _WORTH) * expected.known[position, given, None]
    expected.knots[position, given] = (1 - share) * prior + share * expected.knots[position, given]
    expected.known[position, given] = True
    if given.any():
        expected.estimated[position] = days


def _knots(mean: np.ndarray, doubt: float, fractional: bool) -> np.ndarray:
    spread = _DAILY_SPREAD**2 + doubt * _LEVEL_DOUBT**2
    return gamma_knots(mean, np.sqrt(mean * (not fractional) + spread * mean**2))


def _against(usual: np.ndarray, sold: np.ndarray, capped: np.ndarray) -> np.ndarray:
    """Each known day's demand as a share of the usual. A sell-out stands for what lies past it."""
    known = (usual > 0) & ~np.isnan(sold)
    usual, sold = usual[known], sold[known].astype(float)
    wider = np.maximum(usual, sold)
    demand = Demand(_knots(wider, 1.0, False), np.zeros(len(usual), dtype=bool))
    beyond = (demand.mean - demand.sold(sold)) / np.maximum(demand.sellout_chance(sold), 1e-9)
    return (sold + beyond * capped[known]) / usual
