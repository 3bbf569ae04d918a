"""The launch paper's method: groups of past launches, day coefficients, a chain, and keywords."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.launch.likeness import name_likeness
from engine.launch.past import DAYS, Launch

USUAL_D = 3.0
MOST = 40  # launches to group; the latest, since first days drift over the years
_SCALE = 1000


@dataclass(frozen=True, eq=False)
class Grouping:
    groups: list[list[Launch]]  # from the highest first day to the lowest
    widest: float  # range of any group on day 1
    d: float  # the range on day 28 that was allowed: the least that works, if more than was asked


def group_values(first: np.ndarray, last: np.ndarray, count: int, d: float) -> np.ndarray | None:
    """Each launch's group: least widest range of `first`, with each range of `last` within d."""
    from ortools.sat.python import cp_model  # slow to load

    model = cp_model.CpModel()
    member = [[model.new_bool_var("") for _ in range(count)] for _ in first]
    widest = model.new_int_var(0, round(_SCALE * np.ptp(first)) + 1, "")
    for values, width in ((first, widest), (last, int(np.floor(_SCALE * d + 1e-6)))):
        scaled = np.round(_SCALE * values).astype(int).tolist()
        lows = [model.new_int_var(min(scaled), max(scaled), "") for _ in range(count)]
        for value, choices in zip(scaled, member, strict=True):
            for low, chosen in zip(lows, choices, strict=True):
                model.add(low <= value).only_enforce_if(chosen)
                model.add(value <= low + width).only_enforce_if(chosen)
    for low, higher in itertools.pairwise(lows):  # groups are interchangeable
        model.add(low <= higher)
    for choices in member:
        model.add_exactly_one(choices)
    model.minimize(widest)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_deterministic_time = 1, 10
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    return np.array([[solver.value(chosen) for chosen in choices].index(1) for choices in member])


def least_d(last: np.ndarray, count: int) -> float:
    values = np.sort(np.round(_SCALE * last))

    def fits(width: float) -> bool:
        at = 0
        for _ in range(count):
            at = int(np.searchsorted(values, values[min(at, len(values) - 1)] + width, "right"))
        return at == len(values)

    return float(next(w for w in np.unique(np.abs(values[:, None] - values)) if fits(w))) / _SCALE


def group_launches(launches: Sequence[Launch], count: int | None, d: float) -> Grouping:
    """On the first delivery run, where there are runs."""
    launches = sorted(launches, key=lambda launch: launch.start)[-MOST:]
    count = count or min(max(len(launches) // 5, 2), 4)
    curves = np.array(
        [_filled(next(iter(x.runs.values()), x.sold)[:DAYS] / x.reach) for x in launches]
    )
    d = max(d, least_d(curves[:, -1], count))
    labels = group_values(curves[:, 0], curves[:, -1], count, d)
    assert labels is not None
    order = sorted(set(labels), key=lambda label: -curves[labels == label, 0].mean())
    groups = [
        [launch for launch, own in zip(launches, labels, strict=True) if own == label]
        for label in order
    ]
    return Grouping(groups, max(float(np.ptp(curves[labels == label, 0])) for label in order), d)


def coefficients(group: Sequence[Launch]) -> np.ndarray:
    """c(1) is the mean of q(1), and c(n) the mean of q(n) / q(n − 1), where that is defined."""
    curves = np.array([_filled(launch.per_store[:DAYS]) for launch in group])
    defined = curves[:, :-1] > 0
    ratios = np.where(defined, curves[:, 1:], 0) / np.where(defined, curves[:, :-1], 1)
    means = np.where(
        defined.any(axis=0), ratios.sum(axis=0) / np.maximum(defined.sum(axis=0), 1), 1
    )
    return np.concatenate([[curves[:, 0].mean()], means])


def pooled_coefficients(group: Sequence[Launch]) -> np.ndarray:
    """As `coefficients`, but c(n) is the mean of q(n) over the mean of q(n − 1).

    A halving and a doubling average 1.25, so a chain of the paper's mean ratios climbs on noise
    alone. These multiply out to the group's own average curve.
    """
    curve = np.maximum(_mean_curve(group), 1e-9)  # so that the chain gets past a day of no sales
    return np.concatenate([curve[:1], curve[1:] / curve[:-1]])


def chain(factors: np.ndarray, actual: np.ndarray) -> np.ndarray:
    """Each day is c(n) × the day before: its actual if that is above zero, else its forecast."""
    days = [factors[0]]
    for day in range(1, len(factors)):
        known = day <= len(actual) and actual[day - 1] > 0
        days.append(factors[day] * (actual[day - 1] if known else days[-1]))
    return np.array(days)


def paper_forecast(new: Launch, grouping: Grouping) -> tuple[np.ndarray, list[Launch]]:
    """For one store, and the group used. Launches that share a keyword set day 1. The group is
    the one nearest day 1's actual, else nearest that, else most alike by name and price."""
    launches = [launch for group in grouping.groups for launch in group]
    shared = name_likeness([launch.name for launch in (*launches, new)])[-1, :-1]
    prices = np.nan_to_num(
        np.abs(np.log([(x.price or np.nan) / (new.price or np.nan) for x in launches]))
    )
    nearness = dict(zip(launches, shared + np.exp(-3 * prices), strict=True))
    group = max(
        grouping.groups, key=lambda group: (np.mean([nearness[x] for x in group]), len(group))
    )
    keyworded = [x.per_store[0] for x, share in zip(launches, shared, strict=True) if share > 0.25]
    if len(new.sold) or keyworded:
        first = new.per_store[0] if len(new.sold) else np.mean(keyworded)
        group = min(grouping.groups, key=lambda group: abs(_mean_curve(group)[0] - first))
    factors = pooled_coefficients(group)
    if keyworded:
        factors[0] = np.mean(keyworded)
    actual = new.per_store[:DAYS]
    # A day on which the group sold nothing gives no ratio to carry an actual forward by.
    return chain(factors, actual * (_mean_curve(group)[: len(actual)] > 0)), group


def _mean_curve(group: Sequence[Launch]) -> np.ndarray:
    return np.mean([_filled(launch.per_store[:DAYS]) for launch in group], axis=0)


def _filled(curve: np.ndarray) -> np.ndarray:
    """A closed day repeats the day before."""
    return curve[np.maximum.accumulate(np.where(np.isnan(curve), 0, np.arange(len(curve))))]
