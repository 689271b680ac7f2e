"""Seven short days on one problem, with and without arrears: how evenly the lots are served over the week."""

import argparse
import random
from collections import defaultdict
from dataclasses import replace
from statistics import pstdev

from benchmarks.measuring import print_head, print_row
from scheduling.solver import Problem, Sector, Stop, read_problem, solve
from scheduling.solver.arrears import Arrears, Cut
from scheduling.solver.times import HOUR

DAYS = 7


def dry_days(problem: Problem, water: float, asking: float) -> list[Problem]:
    """On each, some of the lots ask, and the volume is a part of what they ask."""
    rng = random.Random(0)
    days = []
    for _ in range(DAYS):
        sectors = [sector for lot in problem.sectors_by_property().values() if rng.random() < asking for sector in lot]
        asked_m3 = sum(sector.flow * sector.asked_minutes() for sector in sectors) / HOUR
        days.append(replace(problem, sectors=sectors, volume_limit=water * asked_m3))
    return days


def cuts_by_day(days: list[Problem], iterations: int, has_arrears: bool) -> list[list[Cut[str]]]:
    week: list[list[Cut[str]]] = []
    for number, problem in enumerate(days):
        arrears = Arrears[str]()
        for days_ago, cuts in enumerate(reversed(week) if has_arrears else (), 1):
            arrears.add_day(cuts, days_ago)
        sectors = [
            replace(sector, arrears=arrears.of(sector.property, sector.id, sector.priority))
            for sector in problem.sectors
        ]
        plan = solve(replace(problem, sectors=sectors), stop=Stop(iterations=iterations), seed=number)
        week.append([cut_of(sector, plan.unserved_minutes.get(sector.id, 0)) for sector in sectors])
    return week


def cut_of(sector: Sector, unserved: int) -> Cut[str]:
    served_m3 = sector.flow * (sector.asked_minutes() - unserved) / HOUR
    return Cut(sector.property, sector.id, sector.priority, served_m3, sector.flow * unserved / HOUR)


def print_week(title: str, week: list[list[Cut[str]]]) -> None:
    served: dict[str, float] = defaultdict(float)
    asked: dict[str, float] = defaultdict(float)
    for cuts in week:
        for cut in cuts:
            served[cut.property] += cut.served
            asked[cut.property] += cut.served + cut.lost
    shares = [100 * served[lot] / asked[lot] for lot in asked if asked[lot]]
    spread = f"{min(shares):.1f} %", f"{max(shares):.1f} %", f"{pstdev(shares):.2f} points"
    print_row(title, *spread, f"{sum(served.values()):,.0f} m³")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem", type=read_problem)
    parser.add_argument("--water", type=float, default=0.7, help="of each day's demand (default: %(default)s)")
    parser.add_argument("--asking", type=float, default=1, help="the part of the lots that ask on a day (default: 1)")
    parser.add_argument("--iterations", type=int, default=40, help="for each day (default: %(default)s)")
    options = parser.parse_args()
    days = dry_days(options.problem, options.water, options.asking)
    print_head("days", "least served lot", "most served", "standard deviation", "water")
    print_week("each by itself", cuts_by_day(days, options.iterations, has_arrears=False))
    print_week("with arrears", cuts_by_day(days, options.iterations, has_arrears=True))


if __name__ == "__main__":
    main()
