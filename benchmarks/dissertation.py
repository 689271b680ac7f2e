"""The comparison of chapter 5 of Araújo (2010): every method on ten samples of each of ten sizes of the Jaíba sheet."""

import argparse
import math
import random
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from itertools import product, repeat
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from benchmarks.measuring import ROOT, print_head, print_row
from irrigation.spreadsheets.demand_sheet import read_demand
from scheduling.solver import METHODS, Problem, Sector, Stop, solve
from scheduling.solver.usage import block_count
from scheduling.solver.warm_up import compile_kernels

SIZES = (10, 30, 50, 100, 200, 500, 700, 1000, 1300, 2000)
WINDOWS = 24
ENERGY = [0.4] * 6 + [1.0] * 15 + [0.4] * 3
M3_SECONDS = 60


class Result(NamedTuple):
    seconds: float
    percent_below_m3: float
    blocks_a_sector: float


TITLES = {"seconds": "seconds", "percent_below_m3": "cost below M3, %", "blocks_a_sector": "blocks a sector"}
Results = dict[tuple[str, int], list[Result]]  # by method and size


def sample(size: int, number: int) -> Problem:
    """Real sectors, repeated only beyond the sheet's size, under a limit 2 % above a level one-block plan's peak."""
    sheet = read_demand((ROOT / "irrigation/district/samples/jaiba-sectors.csv").read_bytes(), "m3/h")
    rows = [row for row in sheet.rows if row.hours]
    drawn = random.Random(size * 100 + number).sample(rows * math.ceil(size / len(rows)), size)
    sectors = [
        Sector(str(index), str(index), float(row.flow_m3h), float(row.power_kw), row.hours or 0)
        for index, row in enumerate(drawn)
    ]
    limit = round(level_peak(sectors) * 1.02 + 0.001, 3)
    return Problem(ENERGY, [0] * WINDOWS, [limit] * WINDOWS, sectors)


def level_peak(sectors: list[Sector]) -> float:
    """Return the peak flow when each sector, the largest first, runs in one block where the load is lowest."""
    load = np.zeros(WINDOWS)
    for sector in sorted(sectors, key=lambda sector: -sector.flow * sector.hours):
        blocks = [load[first : first + sector.hours] for first in range(WINDOWS + 1 - sector.hours)]
        lowest = min(blocks, key=lambda block: (block.max(), block.sum()))
        lowest += sector.flow
    return float(load.max())


def compare(case: tuple[int, int], seconds: float) -> dict[str, Result]:
    """The figures of each method that served every hour."""
    problem = sample(*case)
    limits = {"auto": seconds, "m1": seconds, "m2": seconds, "m3": M3_SECONDS}
    plans = {method: solve(problem, method, Stop(limits.get(method))) for method in METHODS}
    figures: dict[str, Result] = {}
    for method, plan in plans.items():
        if plan.cost and plans["m3"].cost and not plan.unserved_hours:
            blocks = fmean(block_count(windows) for windows in plan.windows.values())
            figures[method] = Result(plan.seconds, 100 * (1 - plan.cost / plans["m3"].cost), blocks)
    return figures


def mean(results: Results, method: str, size: int, figure: str) -> float:
    values = [getattr(result, figure) for result in results[method, size]]
    return fmean(values) if values else math.nan


def print_tables(results: Results, samples: int) -> None:
    for figure, title in TITLES.items():
        print_head(title, *SIZES)
        for method in METHODS:
            cells = []
            for size in SIZES:
                value = mean(results, method, size, figure)
                cell = "–" if math.isnan(value) else f"{value:.2f}"
                cells.append(cell if len(results[method, size]) == samples else f"{cell}*")
            print_row(f"`{method}`", *cells)
    print("\n\\* Some samples got no plan that serves every hour, and are left out.")


def plot(results: Results, path: Path) -> None:
    picture = Figure(figsize=(12, 4), layout="constrained")
    for (figure, title), axes in zip(TITLES.items(), picture.subplots(1, 3), strict=True):
        for method, marker in zip(METHODS, "o.+x123^vsDP", strict=True):
            style = {"color": "black", "linewidth": 2.2, "zorder": 3} if method == "auto" else {"linewidth": 1}
            axes.plot(
                SIZES, [mean(results, method, size, figure) for size in SIZES], marker=marker, label=method, **style
            )
        axes.set(title=title, xlabel="sectors", xscale="log", yscale="log" if figure == "seconds" else "linear")
    picture.legend(*picture.axes[0].get_legend_handles_labels(), loc="outside right center", frameon=False)
    picture.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=10)
    parser.add_argument("--seconds", type=float, default=1, help="for auto, m1 and m2 (default: %(default)s)")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--plot", type=Path, default=ROOT / "docs/images/dissertation.png")
    options = parser.parse_args()
    cases = list(product(SIZES, range(options.samples)))
    results: Results = defaultdict(list)
    with ProcessPoolExecutor(options.jobs, initializer=compile_kernels) as pool:
        for (size, _), figures in zip(cases, pool.map(compare, cases, repeat(options.seconds)), strict=True):
            for method, values in figures.items():
                results[method, size].append(values)
    print_tables(results, options.samples)
    plot(results, options.plot)


if __name__ == "__main__":
    main()
