"""Proves made-up plans with two limits, beside one Boolean for each quantity in SCIP."""

from dataclasses import replace

import numpy as np
from ortools.linear_solver import pywraplp

from benchmarks.report import show, timed
from engine.demand import Demand
from engine.production.problem import Limit, Measure, PlanProblem, Product
from engine.production.solve import most_profit, quantities_to_try

_PATIENCE = 60


def made_up(count: int) -> PlanProblem:
    random = np.random.default_rng(count)
    mean, price, flour = (random.uniform(*ends, count) for ends in ((8, 80), (150, 700), (20, 300)))
    products = [
        Product("", p, 0.3 * p, least=int(0.6 * m), most=int(1.6 * m))
        for p, m in zip(price, mean, strict=True)
    ]
    limits = [
        Limit("flour", Measure.use(flour), 0.85 * flour @ mean),
        Limit("waste", Measure.waste(flour), 0.02 * flour @ mean),
    ]
    return PlanProblem(
        products, replace(Demand.normal(mean, 0.2 * mean), whole=np.ones(count, dtype=bool)), limits
    )


def plain_model(problem: PlanProblem) -> float:
    """The gap that SCIP proves, when asked for 0.1%."""
    menu, solver = quantities_to_try(problem), pywraplp.Solver.CreateSolver("SCIP")
    ones = [solver.Constraint(1, 1) for _ in problem.products]
    rows = [
        (solver.Constraint(-solver.infinity(), x.most), x.measure.of(menu)) for x in problem.limits
    ]
    for option, product in enumerate(menu.rows):
        switch = solver.BoolVar("")
        ones[product].SetCoefficient(switch, 1)
        for row, values in (*rows, (solver.Objective(), menu.profit)):
            row.SetCoefficient(switch, float(values[option]))
    solver.Objective().SetMaximization()
    solver.SetTimeLimit(1000 * _PATIENCE)
    parameters = pywraplp.MPSolverParameters()
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, 1e-3)
    if solver.Solve(parameters) not in (solver.OPTIMAL, solver.FEASIBLE):
        return np.inf
    return solver.Objective().BestBound() / solver.Objective().Value() - 1


def main() -> None:
    rows = []
    for problem in map(made_up, (200, 2000)):
        plan, ours = timed(lambda problem=problem: most_profit(problem))
        gap, theirs = timed(lambda problem=problem: plain_model(problem))
        rows.append(
            [
                len(plan.make),
                f"{ours:.2f} s",
                f"{plan.gap:.3%}",
                f"{theirs:.1f} s",
                f"{gap:.3%}",
                f"{ours / theirs:.3f}",
            ]
        )
    show("Plans", ["Items", "Shikomi", "Gap", "Plain model", "Gap", "Time ratio"], rows)


if __name__ == "__main__":
    main()
