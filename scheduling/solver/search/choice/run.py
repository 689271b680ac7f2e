"""Plan a problem that has tariff choices."""

import pkgutil
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from scheduling.solver.methods import CATALOGUE
from scheduling.solver.plan import MONEY_DIGITS, Plan, Progress, Status
from scheduling.solver.problem import Problem
from scheduling.solver.search.choice.state import ChoosingSearch
from scheduling.solver.search.model import Ints
from scheduling.solver.search.state import Search, is_closed
from scheduling.solver.search.timed.model import ASKED
from scheduling.solver.search.timed.run import pump_jobs, run_sweeps, run_timed_search
from scheduling.solver.stop import Stop
from scheduling.solver.timed.commitments import Commitments
from scheduling.solver.timed.usage import TimedUsage
from scheduling.solver.times import HOUR, before, minutes_of, windows_touched

CHOOSING_SHARE = 0.6  # in whole hours, of the time and of the iterations. The rest is for the hourly search
SHORT_DAY_SHARE = 0.85  # of the time, after which the hours that the hourly search serves are bounded

OnProgress = Callable[[Progress], None] | None


def run_choosing_search(
    problem: Problem, commitments: Commitments, stop: Stop, seed: int, on_progress: OnProgress
) -> Plan:
    jobs = pump_jobs(TimedUsage(problem, {}), commitments)
    if not jobs:
        return run_timed_search(problem, commitments, stop, seed, on_progress)
    search = ChoosingSearch(problem, jobs, lambda sector: problem.tariff_choices, commitments, seed, stop)
    search.try_every_option(search.uncontended, search.charges(search.no_prices), search.all_lots)
    if problem.is_timed:
        return run_sweeps(search, stop, seed, on_progress)
    chosen = run_sweeps(search, _part_of(stop, CHOOSING_SHARE), seed, on_progress)
    if chosen.status == "optimal" or stop.reached(chosen.iterations):
        return chosen
    return _with_the_bound(search, chosen, _plan_hours(search, chosen, on_progress))


def _part_of(stop: Stop, share: float) -> Stop:
    iterations = stop.iterations and max(round(stop.iterations * share), 1)
    return replace(stop, seconds=stop.seconds and stop.seconds * share, iterations=iterations)


def _plan_hours(search: ChoosingSearch, chosen: Plan, on_progress: OnProgress) -> Plan:
    """With the tariffs fixed. That search's own bound holds for those alone, so it is never reported."""
    problem = search.problem.with_tariffs(chosen.chosen_tariffs)
    stop = _part_of(search.stop, SHORT_DAY_SHARE) if chosen.unserved_hours else search.stop
    stop = replace(stop, iterations=search.stop.iterations and search.stop.iterations - chosen.iterations)
    previous = {
        name: windows_touched(before(blocks, problem.day_minutes), HOUR)
        for name, blocks in search.commitments.previous.items()
    }

    def report(progress: Progress) -> None:
        if on_progress:
            bound = None if chosen.unserved_hours else chosen.lower_bound
            on_progress(replace(progress, iterations=chosen.iterations + progress.iterations, lower_bound=bound))

    hourly = Search(problem, stop, chosen.seed, chosen, report, previous)
    hourly.run(pkgutil.resolve_name(f"scheduling.solver.search.{CATALOGUE['auto'].code}"))
    return hourly.plan("auto")


def _with_the_bound(search: ChoosingSearch, chosen: Plan, plan: Plan) -> Plan:
    assert plan.objective is not None
    bound = chosen.lower_bound
    if plan.unserved_hours != chosen.unserved_hours or bound is None:
        prices = search.window_prices
        bound = max(search.least_paid(_minutes_by_turn(search, plan), prices) - float(np.sum(prices * search.room)), 0)
    is_proven = is_closed(plan.objective, bound)
    status: Status = "optimal" if is_proven else "feasible"
    return replace(
        plan,
        status="short" if plan.unserved_hours else status,
        lower_bound=plan.objective if is_proven else round(bound, MONEY_DIGITS),
        iterations=chosen.iterations + plan.iterations,
        window_prices=None if plan.unserved_hours else chosen.window_prices,
        chosen_tariffs=chosen.chosen_tariffs,
        search_gap=None,
    )


def _minutes_by_turn(search: ChoosingSearch, plan: Plan) -> Ints:
    """What the plan serves, as the model numbers its sectors. A sector's turns are filled in their order."""
    left = {sector.id: minutes_of(plan.times[sector.id]) for sector in search.sectors}
    minutes = []
    for sector, asked in zip(search.sectors, search.model.sectors[:, ASKED].tolist(), strict=True):
        minutes.append(min(left[sector.id], asked))
        left[sector.id] -= minutes[-1]
    return np.array(minutes, np.int64)
