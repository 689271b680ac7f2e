"""One general solver on one problem: peer.py highs|cpsat PROBLEM SECONDS. The two cannot share a process.

It prints a line when the model is made, which the seconds do not count, and then the times of the best plan.
"""

import json
import sys
from itertools import accumulate
from pathlib import Path
from typing import Any

from benchmarks.peer_model import PeerModel

THOUSANDTHS = 1000  # CP-SAT takes whole numbers only
WORKERS = 8


def with_cpsat(model: PeerModel, seconds: float) -> list[int]:
    """Return the variables that are 1."""
    from ortools.sat.python import cp_model

    programme = cp_model.CpModel()
    variables = [programme.new_bool_var("") for _ in model.costs]
    for row in model.rows:
        total = cp_model.LinearExpr.weighted_sum(
            [variables[variable] for variable, _ in row.terms], [round(factor * THOUSANDTHS) for _, factor in row.terms]
        )
        programme.add_linear_constraint(total, round(row.lower * THOUSANDTHS), round(row.upper * THOUSANDTHS))
    programme.minimize(cp_model.LinearExpr.weighted_sum(variables, [round(cost * THOUSANDTHS) for cost in model.costs]))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = WORKERS
    print("ready", flush=True)
    if solver.solve(programme) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return []
    return [number for number, variable in enumerate(variables) if solver.value(variable)]


def with_highs(model: PeerModel, seconds: float) -> list[int]:
    import highspy

    highs: Any = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("time_limit", seconds)
    count = len(model.costs)
    highs.addCols(count, model.costs, [0] * count, [1] * count, 0, [], [], [])
    highs.changeColsIntegrality(count, list(range(count)), [1] * count)
    starts = list(accumulate((len(row.terms) for row in model.rows), initial=0))
    variables, factors = zip(*(term for row in model.rows for term in row.terms), strict=True)
    lower, upper = [row.lower for row in model.rows], [row.upper for row in model.rows]
    highs.addRows(len(model.rows), lower, upper, starts[-1], starts[:-1], variables, factors)
    print("ready", flush=True)
    highs.run()
    if highs.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return []
    return [number for number, value in enumerate(highs.getSolution().col_value) if round(value)]


def main() -> None:
    name, path, seconds = sys.argv[1:]
    model = PeerModel(json.loads(Path(path).read_bytes()))
    ones = {"highs": with_highs, "cpsat": with_cpsat}[name](model, float(seconds))
    print(json.dumps({"times": model.times(ones)}))


if __name__ == "__main__":
    main()
