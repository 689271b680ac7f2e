"""`auto` beside HiGHS and CP-SAT on the linearised M2, one after the other and with the same time limit."""

import argparse
import json

from benchmarks.measuring import Reference, measure, print_head, print_row, solve_by_command

PROBLEMS = ["mixed-95-200", "jaiba-easy-1300", "mixed-95-1300", "mixed-95-7360"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reference", type=Reference)
    parser.add_argument("problems", nargs="*", default=PROBLEMS)
    parser.add_argument("--seconds", type=float, default=10)
    options = parser.parse_args()
    reference = options.reference
    seconds = options.seconds
    print_head("objective above best known", "`auto`", "HiGHS (`m2`)", "CP-SAT, 8 workers")
    for name in options.problems:
        path = reference.path(name)
        plans = [solve_by_command(path, "--method", method, "--seconds", seconds).plan for method in ("auto", "m2")]
        plans.append(json.loads(measure("-m", "benchmarks.cpsat", path, seconds).output))
        objectives = [reference.judge(name, plan)["objective"] if plan["windows"] else None for plan in plans]
        print_row(
            name, *(reference.above_best(name, objective) if objective else "no plan" for objective in objectives)
        )


if __name__ == "__main__":
    main()
