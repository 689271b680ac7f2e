"""Plot the proven gap against time, on one problem of each family. The solver is loaded first, as in a worker."""

import argparse
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter

from benchmarks.measuring import ROOT, Reference, print_head, print_row
from scheduling.solver import Progress, Stop, read_problem, solve
from scheduling.solver.warm_up import compile_kernels

PROBLEMS = [
    *("rules-40", "canals-240-7360", "timed-4-7360", "rules-7360", "pumps-6-7360", "mixed-95-7360", "rules-73600"),
]
TABLE_SECONDS = (0.5, 1, 3, 10, 60, 300)
LEAST_SHOWN = 5e-4  # in per cent, since the scale is logarithmic


def gap_curve(path: Path, seconds: float) -> list[tuple[float, float]]:
    """Seconds and per cent."""
    seen: list[Progress] = []
    stop = Stop(seconds)
    solve(read_problem(path), stop=stop, seed=7, on_progress=seen.append)
    return [(at.seconds, 100 * (1 - at.lower_bound / at.objective)) for at in seen if at.objective and at.lower_bound]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reference", type=Reference)
    parser.add_argument("problems", nargs="*", default=PROBLEMS)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--plot", type=Path, default=ROOT / "docs/images/gap.png")
    options = parser.parse_args()
    compile_kernels()
    picture = Figure(figsize=(8, 4.2), layout="constrained")
    axes = picture.subplots()
    moments = [seconds for seconds in TABLE_SECONDS if seconds <= options.seconds]
    print_head("proven gap after", *(f"{seconds} s" for seconds in moments))
    for name, marker in zip(options.problems, "osD^vPX" * len(options.problems), strict=False):
        curve = gap_curve(options.reference.path(name), options.seconds)
        reached = ([gap for at, gap in curve if at <= seconds] for seconds in moments)
        print_row(name, *(f"{gaps[-1]:.4f} %" if gaps else "" for gaps in reached))
        times, gaps = [at for at, _ in curve], [max(gap, LEAST_SHOWN) for _, gap in curve]
        axes.step(times, gaps, where="post", label=name, marker=marker, markevery=[0, -1])
    axes.set(xlabel="seconds, from the reading of the file", ylabel="proven gap, %", xscale="log", yscale="log")
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_formatter(FormatStrFormatter("%g"))
    axes.grid(alpha=0.3)
    picture.legend(loc="outside right center", frameon=False)
    picture.savefig(options.plot, dpi=100)


if __name__ == "__main__":
    main()
