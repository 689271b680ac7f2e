"""`auto` on the timed reference problems: how steady it keeps the times and how it scales."""

import argparse
import json
import random
import tempfile
from pathlib import Path
from typing import Any

from benchmarks.measuring import Reference, gap, print_head, print_row, solve_by_command

BASELINE = "timed-4-7360"
CHANGED_SHARE = 0.1  # of the pumps
CHANGES_MINUTES = (-30, -15, 15, 30)
COPIES = 10
GAP_TO_REACH = 0.0005

Json = dict[str, Any]


def written(folder: Path, name: str, data: Json) -> Path:
    (folder / name).write_text(json.dumps(data))
    return folder / name


def print_steadiness(reference: Reference, folder: Path, problem: Json, earlier: Json) -> None:
    rng = random.Random(0)
    pumps = [pump["id"] for pump in problem["pumps"]]
    changed = set(rng.sample(pumps, round(CHANGED_SHARE * len(pumps))))
    sectors = [
        sector | {"minutes": max(sector["minutes"] + rng.choice(CHANGES_MINUTES), 15)}
        if sector["pump"] in changed
        else sector
        for sector in problem["sectors"]
    ]
    problem = problem | {"sectors": sectors}
    path = written(folder, "changed.json", problem)
    print_head("a tenth of the pumps changed", "others that keep their times", "objective", "proven gap")
    for title, options in ("afresh", []), ("with --previous", ["--previous", written(folder, "plan.json", earlier)]):
        plan = solve_by_command(path, "--seconds", 10, *options).plan
        objective = reference.judge_times(problem, plan)["objective"]
        moved = {sector["pump"] for sector in sectors if plan["times"][sector["id"]] != earlier["times"][sector["id"]]}
        kept = 1 - len(moved - changed) / (len(pumps) - len(changed))
        print_row(title, f"{100 * kept:.1f} %", f"{objective:,.1f}", gap(plan))


def copied(problem: Json, copies: int) -> Json:
    """So many such districts, each with its own canals, under one outorga."""

    def renamed(records: list[Json], *keys: str) -> list[Json]:
        return [
            record | {key: f"{record[key]}/{copy}" for key in keys if record.get(key)}
            for copy in range(copies)
            for record in records
        ]

    return problem | {
        "flow_limit": [copies * limit for limit in problem["flow_limit"]],
        "sectors": renamed(problem["sectors"], "id", "property", "pump", "canal"),
        "pumps": renamed(problem["pumps"], "id"),
        "canals": renamed(problem["canals"], "id", "parent"),
    }


def print_scaling(reference: Reference, folder: Path, problem: Json) -> None:
    """Each size is solved for ever more iterations, until its gap is reached."""
    print_head("sectors", "iterations", "proven gap", "solve", "whole command", "memory")
    for copies in 1, COPIES:
        larger = copied(problem, copies)
        path = written(folder, "copied.json", larger)
        for iterations in range(25, 200, 10):
            plan, run = solve_by_command(path, "--iterations", iterations)
            if plan["lower_bound"] >= (1 - GAP_TO_REACH) * plan["objective"]:
                break
        reference.judge_times(larger, plan)
        timing = f"{plan['seconds']:.1f} s", f"{run.seconds:.1f} s", f"{run.megabytes:.0f} MB"
        print_row(f"{len(larger['sectors']):,}", iterations, gap(plan), *timing)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reference", type=Reference)
    reference = parser.parse_args().reference
    plan = solve_by_command(reference.path(BASELINE), "--seconds", 10).plan
    problem = reference.problem(BASELINE)
    with tempfile.TemporaryDirectory() as folder:
        print_steadiness(reference, Path(folder), problem, plan)
        print_scaling(reference, Path(folder), problem)


if __name__ == "__main__":
    main()
