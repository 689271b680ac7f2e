"""The same problem day after day, with the ledger, beside the least-cost plan of every day."""

import argparse
import json
from collections import Counter
from dataclasses import replace
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from benchmarks.measuring import print_head, print_row
from scheduling.solver import Plan, Problem, Stop, fairness, read_problem, solve


class Summary(NamedTuple):
    jain_index: float  # of the properties' shares over all the days
    worst_share: float  # over their mean
    mean_cost: float


def with_the_ledger(problem: Problem, days: int, seconds: float) -> list[Plan]:
    credits: dict[str, float] = {}
    plans = []
    for day in range(days):
        weights = {property: fairness.weight(credit) for property, credit in credits.items()}
        plans.append(solve(replace(problem, weights=weights), stop=Stop(seconds), seed=day))
        actual = fairness.discounts(problem, plans[-1].times)
        full = fairness.full_discounts(problem, plans[-1].times)
        credits = fairness.next_credits(
            credits, {property: fairness.share(actual[property], full[property]) for property in actual}
        )
    return plans


def summary(problem: Problem, plans: list[Plan]) -> Summary:
    actual: Counter[str] = Counter()
    full: Counter[str] = Counter()
    for plan in plans:
        actual.update(fairness.discounts(problem, plan.times))
        full.update(fairness.full_discounts(problem, plan.times))
    shares = [actual[property] / full[property] for property in full if full[property]]
    jain = fmean(shares) ** 2 / fmean(share**2 for share in shares)
    return Summary(jain, min(shares) / fmean(shares), fmean(plan.cost or 0 for plan in plans))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem", type=read_problem)
    parser.add_argument("--days", type=int, default=30)
    parser.add_argument("--seconds", type=float, default=1.5, help="for each day (default: %(default)s)")
    parser.add_argument("--plans", type=Path, help="a folder for each day's plan file")
    options = parser.parse_args()
    solve(options.problem, stop=Stop(iterations=50))  # so that no day's time goes into loading the solver
    plans = with_the_ledger(options.problem, options.days, options.seconds)
    if options.plans:
        options.plans.mkdir(parents=True, exist_ok=True)
        for day, plan in enumerate(plans, 1):
            (options.plans / f"day-{day:03}.json").write_text(json.dumps(vars(plan)))
    least = summary(options.problem, plans[:1])  # the first day has no weights
    print_head("plans", "Jain's index", "worst share, of the mean", "cost a day")
    for title, (jain, worst, cost) in ("least cost", least), ("with the ledger", summary(options.problem, plans)):
        extra_cost = cost / least.mean_cost - 1
        print_row(title, f"{jain:.4f}", f"{100 * worst:.1f} %", f"{cost:,.0f} ({100 * extra_cost:+.2f} %)")


if __name__ == "__main__":
    main()
