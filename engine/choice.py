"""Picks one option from each group, at least cost, within shared limits, with a proof.

Plans and orders are both this problem (a multiple-choice knapsack): a group is an item, and
its options are the quantities that may be made or bought.

Put a price λ ≥ 0 on each limit. Every feasible pick then costs at least

    bound(λ) = Σ over groups of min(cost + λ·use) − λ·limits,

and a pick that includes an option costs at least that plus the option's `regret`: how far its
cost + λ·use is above the least in its group. So once a good pick is known, only options whose
regret is under its gap to the bound can improve on it. That leaves a small integer programme.
"""

import time
from dataclasses import dataclass
from functools import cached_property

import numpy as np

SECONDS = 20.0
_EXACT_GROUPS = 20  # up to here, prove the very optimum
_CLOSE_ENOUGH = 8e-4  # past it, stop at this relative gap
_NODES = 3000  # unlike a time limit, a node limit gives the same answer on every run
_WINDOWS = (40, 160, 640, 2560, 10240)
_SLACK = 1e-9


@dataclass(frozen=True, eq=False)
class Options:
    group: np.ndarray  # of each option: 0, 0, 0, 1, 1, …; earlier options win ties
    cost: np.ndarray
    use: np.ndarray  # limits × options
    limits: np.ndarray

    @cached_property
    def starts(self) -> np.ndarray:
        return np.flatnonzero(np.diff(self.group, prepend=-1))

    def cheapest(self, values: np.ndarray) -> np.ndarray:
        """In each group, the first option with the least value."""
        least = np.flatnonzero(values == np.minimum.reduceat(values, self.starts)[self.group])
        return least[np.searchsorted(least, self.starts)]

    def room(self, picks: np.ndarray) -> np.ndarray:
        return self.limits - self.use[:, picks].sum(axis=1)

    def fits(self, picks: np.ndarray) -> bool:
        return bool((self.room(picks) >= -_SLACK).all())


@dataclass(frozen=True, eq=False)
class Choice:
    picks: np.ndarray  # one option for each group
    gap: float  # the optimum is at most this share better
    prices: np.ndarray  # about what one more unit of each limit would save
    timed_out: bool = False


class OutOfTime(Exception):
    """The search stopped with no pick that fits, and no proof that there is none."""


def choose(options: Options, seconds: float = SECONDS) -> Choice | None:
    """The best pick, or None when nothing fits."""
    deadline = time.monotonic() + seconds
    # Every limit and the cost are brought to a size near 1, so that tolerances mean the same.
    spans = np.maximum.reduceat(np.abs(options.use), options.starts, axis=1).sum(axis=1)
    sizes = np.maximum(np.maximum(np.abs(options.limits), spans * 1e-3), 1e-12)
    worst = max(float(np.maximum.reduceat(np.abs(options.cost), options.starts).sum()), 1e-12)
    problem = Options(
        options.group, options.cost / worst, options.use / sizes[:, None], options.limits / sizes
    )
    free = problem.cheapest(problem.cost)
    if problem.fits(free):
        return Choice(free, 0.0, np.zeros(len(sizes)))
    prices, bound = _best_prices(problem, free)
    if bound > 1 + 1e-6:  # dearer than the dearest pick
        return None
    found = _search(problem, prices, bound, deadline)
    return found and Choice(found.picks, found.gap, prices * worst / sizes, found.timed_out)


def _best_prices(problem: Options, picks: np.ndarray) -> tuple[np.ndarray, float]:
    """Maximises bound(λ) by cutting planes: each pick seen so far caps it from above."""
    from ortools.linear_solver import pywraplp  # slow to load, and needed only if a limit binds

    solver = pywraplp.Solver.CreateSolver("GLOP")
    height = solver.NumVar(-solver.infinity(), 2.0, "")
    variables = [solver.NumVar(0.0, 1e6, "") for _ in problem.limits]
    solver.Maximize(height)
    best, bound = np.zeros(len(variables)), float(problem.cost[picks].sum())
    for _ in range(60 + 40 * len(variables)):
        cut = solver.Constraint(-solver.infinity(), float(problem.cost[picks].sum()))
        cut.SetCoefficient(height, 1.0)
        for variable, room in zip(variables, problem.room(picks), strict=True):
            cut.SetCoefficient(variable, float(room))
        if solver.Solve() != solver.OPTIMAL:
            break
        if height.solution_value() - bound <= 1e-7 * abs(bound) + 1e-11 or bound > 1.5:
            break
        prices = np.maximum([variable.solution_value() for variable in variables], 0.0)
        picks = problem.cheapest(problem.cost + prices @ problem.use)
        value = float(problem.cost[picks].sum() - prices @ (problem.room(picks) + _SLACK))
        if value > bound:
            best, bound = prices, value
    return best, bound


def _search(problem: Options, prices: np.ndarray, bound: float, deadline: float) -> Choice | None:
    """Solves over the options of least regret, taking in more until the rest are ruled out."""
    priced = problem.cost + prices @ problem.use
    base = problem.cheapest(priced)
    regret = priced - priced[base][problem.group]
    regret[base] = np.inf
    others = np.argpartition(regret, min(_WINDOWS[-1], len(regret) - 1))[: _WINDOWS[-1] + 1]
    others = others[np.lexsort((others, regret[others]))]
    others = others[np.isfinite(regret[others])]
    tolerance = 1e-9 if len(base) <= _EXACT_GROUPS else _CLOSE_ENOUGH

    best = _greedy(problem, base, others[: max(_WINDOWS[2], min(len(base), _WINDOWS[3]))], regret)
    cost = np.inf if best is None else float(problem.cost[best].sum())
    proved, searched = bound, 0
    for size in _WINDOWS:
        if best is not None and cost - proved <= tolerance * abs(cost) + 1e-12:
            break
        window = others[:size][regret[others[:size]] <= cost - bound]
        if time.monotonic() >= deadline or (searched and len(window) <= searched):
            break
        searched = len(window)
        picks, floor = _solve_window(problem, base, window, best, tolerance, deadline)
        if picks is not None and problem.cost[picks].sum() < cost:
            best, cost = picks, float(problem.cost[picks].sum())
        outside = bound + regret[others[searched]] if searched < len(others) else np.inf
        proved = max(proved, min(floor, outside))
        if floor < min(outside, cost - 2 * tolerance * abs(cost)) and best is not None:
            break  # the window itself was too hard, so a wider one would be too
    if best is None:
        if proved > 1 + 1e-6:
            return None
        raise OutOfTime
    gap = max(cost - proved, 0.0) / max(abs(cost), abs(proved), 1e-9)
    late = time.monotonic() >= deadline and gap > tolerance
    return Choice(best, gap if gap > 1e-7 else 0.0, prices, late)


def _greedy(
    problem: Options, base: np.ndarray, window: np.ndarray, regret: np.ndarray
) -> np.ndarray | None:
    """Changes one group at a time: first until the pick fits, then while it gets cheaper."""
    picks = base.copy()
    window = np.concatenate([window, base[np.unique(problem.group[window])]])
    groups, pain = problem.group[window], np.nan_to_num(regret[window], posinf=0.0)
    for _ in range(len(window)):
        room = problem.room(picks)[:, None] + _SLACK
        after = room - problem.use[:, window] + problem.use[:, picks[groups]]
        excess, now = np.maximum(-after, 0).sum(axis=0), np.maximum(-room, 0).sum()
        if now > 0:
            relief = now - excess
            score = np.where(relief > 1e-13, -relief / (pain + 1e-12), 0.0)
        else:
            score = np.where(excess == 0, problem.cost[window] - problem.cost[picks[groups]], 0.0)
        move = int(np.argmin(score))
        if score[move] >= -1e-15:
            break
        picks[groups[move]] = window[move]
    return picks if problem.fits(picks) else None


def _solve_window(
    problem: Options,
    base: np.ndarray,
    window: np.ndarray,
    hint: np.ndarray | None,
    tolerance: float,
    deadline: float,
) -> tuple[np.ndarray | None, float]:
    """The best pick that leaves `base` only for options in `window`, and a floor on its cost."""
    from ortools.linear_solver import pywraplp

    solver = pywraplp.Solver.CreateSolver("SCIP")
    solver.SetSolverSpecificParametersAsString(
        f"limits/nodes = {_NODES}\nseparating/maxrounds = 0\nseparating/maxroundsroot = 0\n"
        "presolving/maxrounds = 0\npresolving/maxrestarts = 0\nconflict/enable = FALSE\n"
        "branching/pscost/priority = 100000\n"
    )
    solver.SetTimeLimit(max(1, int(1000 * (deadline - time.monotonic()))))
    switches = [solver.BoolVar("") for _ in window]
    replaced = base[problem.group[window]]
    for group in np.unique(problem.group[window]):
        at_most_one = solver.Constraint(0, 1)
        for position in np.flatnonzero(problem.group[window] == group):
            at_most_one.SetCoefficient(switches[position], 1)
    scale = 1e4  # lifts small differences above the solver's own tolerances
    objective = solver.Objective()
    objective.SetOffset(scale * float(problem.cost[base].sum()))
    rows = [solver.Constraint(-solver.infinity(), scale * room) for room in problem.room(base)]
    for row, values in zip([objective, *rows], [problem.cost, *problem.use], strict=True):
        for switch, change in zip(switches, values[window] - values[replaced], strict=True):
            row.SetCoefficient(switch, scale * float(change))
    if hint is not None:
        solver.SetHint(switches, np.isin(window, hint).astype(float).tolist())
    parameters = pywraplp.MPSolverParameters()
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, tolerance / 2)
    parameters.SetDoubleParam(parameters.PRIMAL_TOLERANCE, 1e-9)
    status = solver.Solve(parameters)
    if status == solver.INFEASIBLE:
        return None, np.inf
    if status not in (solver.OPTIMAL, solver.FEASIBLE):
        return None, -np.inf
    taken = window[[switch.solution_value() > 0.5 for switch in switches]]
    picks = base.copy()
    picks[problem.group[taken]] = taken
    return (picks if problem.fits(picks) else None), objective.BestBound() / scale
