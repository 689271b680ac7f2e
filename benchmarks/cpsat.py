"""The linearised M2 on OR-Tools CP-SAT, which cannot share a process with highspy: cpsat.py PROBLEM SECONDS."""

import json
import sys
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

THOUSANDTHS = 1000  # CP-SAT takes whole numbers only
WORKERS = 8


def solve(problem: dict[str, Any], seconds: float) -> dict[str, list[int]]:
    """For problems with the outorga as their one rule. The seconds do not count the making of the model."""
    model = cp_model.CpModel()
    windows = range(len(problem["flow_limit"]))
    sectors = problem["sectors"]
    runs = {}
    terms = []
    costs = []
    for sector in sectors:
        runs[sector["id"]] = run = [model.new_bool_var("") for _ in windows]
        model.add(sum(run) == sector["hours"])
        for window in windows:
            start = model.new_bool_var("")
            model.add(start >= run[window] - (run[window - 1] if window else 0))
            cost = problem["water_price"][window] * sector["flow"] + problem["energy_price"][window] * sector["power"]
            terms += [run[window], start]
            costs += [round(cost * THOUSANDTHS)] * 2
    flows = [round(sector["flow"] * THOUSANDTHS) for sector in sectors]
    for window, limit in enumerate(problem["flow_limit"]):
        model.add(
            cp_model.LinearExpr.weighted_sum([run[window] for run in runs.values()], flows)
            <= round(limit * THOUSANDTHS)
        )
    model.minimize(cp_model.LinearExpr.weighted_sum(terms, costs))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = WORKERS
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return {}
    return {name: [window for window in windows if solver.value(run[window])] for name, run in runs.items()}


if __name__ == "__main__":
    print(json.dumps({"windows": solve(json.loads(Path(sys.argv[1]).read_bytes()), float(sys.argv[2]))}))
