"""`auto` on the reference problems, through the `solve` command, against the best plans known."""

import argparse
import fnmatch
import json

from benchmarks.measuring import Reference, gap, print_head, print_row, solve_by_command


def print_served(reference: Reference, names: list[str]) -> None:
    print_head("problem", "limit", "above best known", "proven gap", "whole command", "memory")
    for name in names:
        seconds = 20 if name.startswith("rules") or name.endswith("73600") else 10
        plan, run = solve_by_command(reference.path(name), "--seconds", seconds)
        objective = reference.judge(name, plan)["objective"]
        assert not plan["unserved_hours"]
        assert plan["lower_bound"] <= min(objective, float(reference.known[name]["best_known"])) + 1e-3
        timing = f"{run.seconds:.1f} s", f"{run.megabytes:.0f} MB"
        print_row(name, f"{seconds} s", reference.above_best(name, objective), gap(plan), *timing)


def print_shortages(reference: Reference, names: list[str]) -> None:
    print_head("problem", "of the permitted volume", "worst shortfall", "proven gap")
    for name in names:
        problem = json.loads(reference.path(name).read_bytes())
        plan = solve_by_command(reference.path(name)).plan
        figures = reference.judge(name, plan)
        permitted = problem.get("volume_limit", sum(problem["flow_limit"]))
        volume = f"{100 * figures['served_m3'] / permitted:.3f} %"
        print_row(name, volume, f"{figures['worst_shortfall_hours']} h", gap(plan))


def print_single_runs(reference: Reference) -> None:
    print_head("problem", "options", "status", "cost", "objective", "lower bound", "whole command")
    for name, *options in [
        *(("table-3-1", "--method", method) for method in ("m1", "m2", "m3")),
        *(("jaiba-easy-1300", "--method", method) for method in ("m3", "grasp")),
        ("jaiba-easy-1300", "--seconds", "2"),
        ("mixed-95-7360", "--seconds", "1.3"),
    ]:
        plan, run = solve_by_command(reference.path(name), *options)
        if plan["windows"]:
            reference.judge(name, plan)
        figures = ("" if plan[key] is None else f"{plan[key]:,.1f}" for key in ("cost", "objective", "lower_bound"))
        print_row(name, " ".join(options), plan["status"], *figures, f"{run.seconds:.1f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reference", type=Reference)
    parser.add_argument("--only", default="*", help="a pattern for the problems' names")
    options = parser.parse_args()
    in_hours = [name for name in options.reference.known if not name.startswith(("timed", "choice"))]
    print_served(options.reference, fnmatch.filter(in_hours, options.only))
    print_shortages(options.reference, fnmatch.filter(["short-flow-1300", "short-volume-1300"], options.only))
    if options.only == "*":
        print_single_runs(options.reference)


if __name__ == "__main__":
    main()
