"""The same problem day after day, with the ledger, beside the least-cost plan of every day."""

import argparse
import json
from collections import Counter
from dataclasses import replace
from pathlib import Path
from statistics import fmean

from benchmarks.measuring import print_head, print_row
from scheduling.solver import Plan, Problem, Stop, fairness, read_problem, solve


def with_the_ledger(problem: Problem, days: int, seconds: float) -> list[Plan]:
    credits: dict[str, float] = {}
    plans = []
    for day in range(days):
        weights = {lot: fairness.weight(credit) for lot, credit in credits.items()}
        plans.append(solve(replace(problem, weights=weights), stop=Stop(seconds), seed=day))
        got, full = (each(problem, plans[-1].windows) for each in (fairness.discounts, fairness.full_discounts))
        credits = fairness.next_credits(credits, {lot: fairness.share(got[lot], full[lot]) for lot in got})
    return plans


def summary(problem: Problem, plans: list[Plan]) -> tuple[float, float, float]:
    """Jain's index of the shares over all the days, the worst over their mean, and the mean cost."""
    got: Counter[str] = Counter()
    full: Counter[str] = Counter()
    for plan in plans:
        got.update(fairness.discounts(problem, plan.windows))
        full.update(fairness.full_discounts(problem, plan.windows))
    shares = [got[lot] / full[lot] for lot in full if full[lot]]
    jain = fmean(shares) ** 2 / fmean(share**2 for share in shares)
    return jain, min(shares) / fmean(shares), fmean(plan.cost or 0 for plan in plans)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem", type=read_problem)
    parser.add_argument("--days", type=int, default=30)
    parser.add_argument("--seconds", type=float, default=1.5, help="for each day (default: %(default)s)")
    parser.add_argument("--plans", type=Path, help="a folder for each day's plan file")
    options = parser.parse_args()
    solve(options.problem, stop=Stop(iterations=50))  # so that no day's time goes into loading the solver
    plans = with_the_ledger(options.problem, options.days, options.seconds)
    for day, plan in enumerate(plans if options.plans else [], 1):
        options.plans.mkdir(parents=True, exist_ok=True)
        (options.plans / f"day-{day:03}.json").write_text(json.dumps(vars(plan)))
    least = summary(options.problem, plans[:1])  # the first day has no weights
    print_head("plans", "Jain's index", "worst share, of the mean", "cost a day")
    for title, (jain, worst, cost) in ("least cost", least), ("with the ledger", summary(options.problem, plans)):
        print_row(title, f"{jain:.4f}", f"{100 * worst:.1f} %", f"{cost:,.0f} ({100 * (cost / least[2] - 1):+.2f} %)")


if __name__ == "__main__":
    main()
