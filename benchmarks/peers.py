"""`auto` beside HiGHS and CP-SAT, one after the other and with the same time limit."""

import argparse
import json
import subprocess
import sys
from pathlib import Path
from typing import Any

from benchmarks.measuring import ROOT, Reference, print_head, print_row, solve_by_command

PROBLEMS = [
    *("mixed-95-7360", "rules-40", "rules-1300", "canals-240-7360", "pumps-6-7360", "pumps-10-7360"),
    *("timed-4-200", "timed-4-7360", "timed-by-hand-7360"),
]
OVERRUN = 1.5  # a peer is ended after this many times its limit, which it does not heed while it presolves


def solve_with_peer(peer: str, problem: Path, seconds: float) -> dict[str, Any] | None:
    command = [sys.executable, "-m", "benchmarks.peer", peer, str(problem), str(seconds)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=ROOT, bufsize=0) as process:
        assert process.stdout
        process.stdout.readline()
        try:
            output = process.communicate(timeout=OVERRUN * seconds)[0]
        except subprocess.TimeoutExpired:
            process.kill()
            return None
    if process.returncode:
        sys.exit(f"{peer} failed on {problem}")
    plan: dict[str, Any] = json.loads(output.splitlines()[-1])
    return plan if plan["times"] else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reference", type=Reference)
    parser.add_argument("problems", nargs="*", default=PROBLEMS)
    parser.add_argument("--seconds", type=float, default=10)
    options = parser.parse_args()
    reference = options.reference
    print_head("above the bound that `auto` proves", "`auto`", "HiGHS", "CP-SAT, 8 workers")
    for name in options.problems:
        path = reference.path(name)
        ours = solve_by_command(path, "--seconds", options.seconds, "--seed", 7).plan
        cells = []
        for plan in ours, *(solve_with_peer(peer, path, options.seconds) for peer in ("highs", "cpsat")):
            objective = reference.judge_times(reference.problem(name), plan)["objective"] if plan else None
            cells.append(f"{100 * (objective / ours['lower_bound'] - 1):.3f} %" if objective else "no plan")
        print_row(f"`{name}`", *cells)


if __name__ == "__main__":
    main()
