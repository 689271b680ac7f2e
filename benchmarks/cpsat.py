"""The linearised M2 on OR-Tools CP-SAT, which cannot share a process with highspy: cpsat.py PROBLEM SECONDS."""

import json
import sys
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

THOUSANDTHS = 1000


def solve(problem: dict[str, Any], seconds: float) -> dict[str, list[int]]:
    """For problems with the outorga as their one rule. The seconds do not count the making of the model."""
    model, windows, sectors = cp_model.CpModel(), range(len(problem["flow_limit"])), problem["sectors"]
    runs, terms, costs = {}, [], []
    for sector in sectors:
        runs[sector["id"]] = run = [model.new_bool_var("") for _ in windows]
        model.add(sum(run) == sector["hours"])
        for j in windows:
            start = model.new_bool_var("")
            model.add(start >= run[j] - (run[j - 1] if j else 0))
            cost = problem["water_price"][j] * sector["flow"] + problem["energy_price"][j] * sector["power"]
            terms += [run[j], start]
            costs += [round(cost * THOUSANDTHS)] * 2
    flows = [round(sector["flow"] * THOUSANDTHS) for sector in sectors]
    for j, limit in enumerate(problem["flow_limit"]):
        model.add(
            cp_model.LinearExpr.weighted_sum([run[j] for run in runs.values()], flows) <= round(limit * THOUSANDTHS)
        )
    model.minimize(cp_model.LinearExpr.weighted_sum(terms, costs))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 8
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return {}
    return {name: [j for j in windows if solver.value(run[j])] for name, run in runs.items()}


if __name__ == "__main__":
    print(json.dumps({"windows": solve(json.loads(Path(sys.argv[1]).read_bytes()), float(sys.argv[2]))}))
