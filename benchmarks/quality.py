"""`auto` on the reference problems, through the `solve` command, against the best plans known."""

import argparse
import fnmatch

from benchmarks.measuring import Reference, gap, print_head, print_row, solve_by_command

USUAL_SECONDS = 10
SECONDS = {"mixed-95-7360": 1, "rules-7360": 3, "choice-4-7360": 15, "rules-73600": 20, "mixed-85-73600": 20}
ONE_OF_EACH_KIND = [
    *("jaiba-easy-1300", "jaiba-tight-7360", "mixed-95-7360", "rules-40", "rules-1300", "rules-7360", "rules-73600"),
    *("canals-240-7360", "pumps-6-7360", "pumps-10-7360", "timed-4-7360", "timed-10-7360", "timed-by-hand-7360"),
    "choice-4-7360",
]


def print_served(reference: Reference, names: list[str]) -> None:
    print_head("problem", "limit", "proven gap", "above best known", "whole command", "memory")
    for name in names:
        seconds = SECONDS.get(name, USUAL_SECONDS)
        plan, run = solve_by_command(reference.path(name), "--seconds", seconds, "--seed", 7)
        objective = reference.judge_times(reference.problem(name), plan)["objective"]
        assert not plan["unserved_minutes"]
        assert plan["lower_bound"] <= min(objective, float(reference.known[name]["best_known"])) + 1e-3
        timing = f"{run.seconds:.1f} s", f"{run.megabytes:.0f} MB"
        print_row(f"`{name}`", f"{seconds} s", gap(plan), reference.above_best(name, objective), *timing)


def print_shortages(reference: Reference, names: list[str]) -> None:
    print_head("problem", "of the permitted volume", "worst shortfall", "proven gap")
    for name in names:
        problem = reference.problem(name)
        plan = solve_by_command(reference.path(name)).plan
        figures = reference.judge(name, plan)
        permitted = problem.get("volume_limit", sum(problem["flow_limit"]))
        volume = f"{100 * figures['served_m3'] / permitted:.3f} %"
        print_row(name, volume, f"{figures['worst_shortfall_hours']} h", gap(plan))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reference", type=Reference)
    parser.add_argument("--only", help="a pattern for the problems' names, such as *; the default is one of each kind")
    options = parser.parse_args()
    names = fnmatch.filter(options.reference.known, options.only) if options.only else ONE_OF_EACH_KIND
    print_served(options.reference, names)
    print_shortages(options.reference, fnmatch.filter(["short-flow-1300", "short-volume-1300"], options.only or "*"))


if __name__ == "__main__":
    main()
