"""Finds, for each kind of rule, the one with the least stock within the allowed stock-outs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from engine.ordering.rules import WARM_UP, Outcome, Rule, Supply, simulate

YEARS = 3000
# Each round narrows the range, and keeps the best few shapes: (years, points, shapes kept).
_ROUNDS = ((40, 16, 3), (400, 10, 1), (YEARS, 9, 1))
_MARGIN = 0.94  # of the allowance, so that the winner holds on fresh draws too
Shape = Callable[[float], Rule]  # from a safety factor, which raises stock as it rises


@dataclass(frozen=True)
class Search:
    best: list[Rule]  # one of each kind
    frontier: list[Outcome]  # rough figures for rules that no other beats on both counts


def search(supply: Supply, demand: np.ndarray, allowed: float, only: Sequence[str] = ()) -> Search:
    """Every kind of rule, or `only` some."""
    mean, sd = _until_next_delivery(supply, demand)
    step = _round_step(supply, float(mean.max()))

    def rounded(levels: Sequence[float] | np.ndarray) -> tuple[float, ...]:
        return tuple(round(max(float(np.ceil(level / step)), 0) * step, 6) for level in levels)

    def point(z: float) -> float:
        return float((mean + z * sd).max())

    def two_point(below: float) -> Shape:
        return lambda z: Rule("two_point", rounded([point(z), max(point(z) - below, step)]))

    def weekday_levels(tilt: np.ndarray) -> Shape:
        return lambda z: Rule("weekday_levels", rounded(mean + (z + tilt) * sd))

    tilts = [np.zeros(len(mean))] + [
        0.4 * sign * row for sign in (1, -1) for row in np.eye(len(mean))[: 3 * (len(mean) > 1)]
    ]
    kinds: dict[str, list[Shape]] = {
        "reorder_point": [lambda z: Rule("reorder_point", rounded([point(z)]))],
        "two_point": [two_point(share * supply.lot) for share in (0.25, 0.5, 0.75, 1.0, 1.25)],
        "weekday_levels": [weekday_levels(tilt) for tilt in tilts],
    }
    tried: list[Outcome] = []
    best = [
        _narrow(kinds[kind], supply, demand, allowed * _MARGIN, tried) for kind in only or kinds
    ]
    if np.isfinite(supply.storage) and not only:
        best.append(Rule("fill_up"))
    frontier: list[Outcome] = []
    for outcome in sorted(tried, key=lambda o: (o.stock_days, o.stockout_days)):
        if not frontier or outcome.stockout_days < frontier[-1].stockout_days:
            frontier.append(outcome)
    return Search(best, frontier)


def rank(outcome: Outcome, allowed: float) -> tuple[float, float]:
    """Lowest for the least stock within the allowance; failing that, for the fewest stock-outs."""
    over = outcome.stockout_days - allowed
    return (np.ceil(np.log1p(over) * 30) if over > 0 else 0.0), outcome.stock_days


def _narrow(
    shapes: list[Shape], supply: Supply, demand: np.ndarray, allowed: float, tried: list[Outcome]
) -> Rule:
    ranges = [(shape, -2.0, 8.5) for shape in shapes]
    for years, points, kept in _ROUNDS:
        grids = [np.linspace(low, high, points) for _, low, high in ranges]
        rules = [shape(z) for (shape, _, _), grid in zip(ranges, grids, strict=True) for z in grid]
        outcomes = simulate(rules, supply, demand[:, :years])
        tried += outcomes if years == _ROUNDS[0][0] else []
        found = []
        for number, ((shape, _, _), grid) in enumerate(zip(ranges, grids, strict=True)):
            own = outcomes[number * points : (number + 1) * points]
            at = min(range(points), key=lambda n: rank(own[n], allowed))
            gap, needs = grid[1] - grid[0], _stock_at(own[max(at - 1, 0)], own[at], allowed)
            found.append(
                (
                    (rank(own[at], allowed)[0], needs),
                    own[at].rule,
                    (shape, grid[at] - 1.3 * gap, grid[at] + 0.5 * gap),
                )
            )
        found.sort(key=lambda entry: entry[0])
        ranges = [entry[2] for entry in found[:kept]]
    return found[0][1]


def _stock_at(leaner: Outcome, enough: Outcome, allowed: float) -> float:
    """The stock at which a shape just meets the allowance, between two points of its grid."""
    outs = np.log(np.array([enough.stockout_days, leaner.stockout_days, allowed]) + 0.02)
    return float(np.interp(outs[2], outs[:2], [enough.stock_days, leaner.stock_days]))


def _until_next_delivery(supply: Supply, demand: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each order day, the demand from its closing until the following order has arrived."""
    sums = np.cumsum(demand[:, :200], axis=0, dtype=float)
    found = []
    for day in supply.order_days:
        span = min((other - day - 1) % 7 for other in supply.order_days) + max(supply.lead_days, 1)
        starts = np.arange(day, WARM_UP * 6, 7)
        amounts = sums[np.minimum(starts + span, len(sums) - 1)] - sums[starts]
        found.append((amounts.mean(), max(amounts.std(), 0.02 * amounts.mean(), 1e-6)))
    mean, sd = np.array(found).T
    return mean, sd


def _round_step(supply: Supply, size: float) -> float:
    """Levels have about three digits, so that a cook can remember them."""
    return max(10.0 ** np.floor(np.log10(max(size, 1e-3)) - 2), min(supply.pack, 1.0))
