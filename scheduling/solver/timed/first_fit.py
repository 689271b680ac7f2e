"""A timed plan by plain Python alone, for when the compiled search fails. It keeps every rule, at a higher cost."""

import math

from scheduling.solver.first_fit import FIRST_FIT, even_shares
from scheduling.solver.plan import MONEY_DIGITS, Plan
from scheduling.solver.problem import Problem
from scheduling.solver.timed.commitments import Commitments, PumpJob, pump_job
from scheduling.solver.timed.greedy import GreedyPlacer
from scheduling.solver.timed.pumps import PumpUnit
from scheduling.solver.timed.usage import TimedUsage, cost_of, volume_of
from scheduling.solver.times import HOUR, Block, Times, before, joined, minutes_of
from scheduling.solver.usage import NOISE

SHARE_THAT_PACKS = 0.9  # of an even share: with all of it, the last pumps to be placed would find next to nothing


def timed_first_fit(problem: Problem, commitments: Commitments) -> Plan:
    """Keep the previous times that fit. Give the other pumps their even share, and then top up."""
    fixed = commitments.fixed_times(problem)
    usage = TimedUsage(problem, fixed)
    jobs = [pump_job(problem, pump, fixed, commitments) for pump in usage.pumps]
    jobs = [job for job in jobs if job.sectors and not _try_previous_times(usage, job.pump, commitments)]
    jobs.sort(key=lambda job: _turn(job.pump))
    shares = {canal: share if share == 1 else SHARE_THAT_PACKS * share for canal, share in even_shares(usage).items()}
    for job in jobs:
        _place(usage, _scaled(job, shares[job.pump.sectors[0].canal], problem), fixed, commitments.begun)
    for job in sorted(jobs, key=lambda job: _served_share(usage, job.pump)):
        if any(map(usage.unserved_minutes, job.pump.sectors)):
            _place(usage, job, fixed, commitments.begun)
    return usage.plan(FIRST_FIT)


def _turn(pump: PumpUnit) -> tuple[bool, float]:
    """Those that have fewer times to choose from come first, and then the largest."""
    has_set_hours = pump.rules.quiet_stretches() or any(sector.allowed for sector in pump.sectors)
    return not has_set_hours, -max(sector.flow for sector in pump.sectors)


def _try_previous_times(usage: TimedUsage, pump: PumpUnit, commitments: Commitments) -> bool:
    previous = commitments.previous
    edge = commitments.begun * usage.problem.window_minutes
    for sector in pump.sectors:
        blocks = previous.get(sector.id, ())
        if minutes_of(blocks) != sector.asked_minutes() or before(blocks, edge) != usage.times[sector.id]:
            return False
    return usage.try_replace(pump, previous, edge) is None


def _served_share(usage: TimedUsage, pump: PumpUnit) -> float:
    asked = sum(sector.flow * sector.asked_minutes() for sector in pump.sectors) / HOUR
    return volume_of(pump, usage.times) / (asked or 1)


def _scaled(job: PumpJob, share: float, problem: Problem) -> PumpJob:
    step = problem.step_minutes
    sectors = [item._replace(minutes=math.floor(item.minutes * share / step) * step) for item in job.sectors]
    is_in_a_block = job.is_in_a_block and sectors[0].minutes > 0
    return job._replace(sectors=[item for item in sectors if item.minutes], is_in_a_block=is_in_a_block)


def _place(usage: TimedUsage, job: PumpJob, fixed: Times, begun: int) -> None:
    """Give the pump the times with most water, and of those the cheapest, unless what it has is as good."""
    problem, pump = usage.problem, job.pump
    width = problem.window_minutes
    old_times = usage.remove(pump)
    volume_left = usage.volume_left() - volume_of(pump, fixed)
    asked = sum(item.sector.flow * item.minutes for item in job.sectors) / HOUR
    if asked > volume_left:
        job = _scaled(job, max(volume_left, 0) / asked, problem)
    windows = range(begun, problem.window_count)
    usable = {
        sector.id: {window for window in windows if not usage.obstacle(sector, window)} for sector in pump.sectors
    }
    hour_costs = {sector.id: problem.hour_costs(sector) for sector in pump.sectors}

    def rank(times: Times) -> tuple[bool, float, int, float]:
        cost = sum(cost_of(hour_costs[sector_id], blocks, width) for sector_id, blocks in times.items())
        minutes = sum(map(minutes_of, times.values()))
        keeps_the_rules = not any(pump.faults(times, width))  # but for a running pump that must stop in quiet hours
        return keeps_the_rules, round(volume_of(pump, times) / NOISE), minutes, -round(cost, MONEY_DIGITS)

    candidates = [_after(fixed, times, pump) for times in GreedyPlacer(problem, job, usable, begun).placements()]
    usage.add(pump, max([old_times, *reversed(candidates)], key=rank))


def _after(fixed: Times, times: Times, pump: PumpUnit) -> dict[str, list[Block]]:
    return {sector.id: joined([*fixed.get(sector.id, ()), *times.get(sector.id, ())]) for sector in pump.sectors}
