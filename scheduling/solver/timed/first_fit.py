"""A timed plan by plain Python alone, for when the compiled search fails. It keeps every rule, at a higher cost."""

import math
from collections.abc import Set

from scheduling.solver.claims import even_minutes, standing
from scheduling.solver.first_fit import FIRST_FIT
from scheduling.solver.plan import MONEY_DIGITS, Plan
from scheduling.solver.problem import Problem
from scheduling.solver.timed.commitments import Commitments, PumpJob, SectorJob, pump_job
from scheduling.solver.timed.greedy import GreedyPlacer
from scheduling.solver.timed.pumps import PumpUnit
from scheduling.solver.timed.usage import TimedUsage, cost_of, volume_of
from scheduling.solver.times import HOUR, Block, Times, before, joined, minutes_of
from scheduling.solver.usage import NOISE

SHARE_THAT_PACKS = 0.9  # of an even share: with all of it, the last pumps to be placed would find next to nothing
SHARES_BESIDE_PRIORITY = (0.75, 0.5, 0.25)  # tried for a pump's other sectors, which might take a priority's time


def timed_first_fit(problem: Problem, commitments: Commitments) -> Plan:
    """Plan the sectors with priority, and then the rest around them."""
    fixed = commitments.fixed_times(problem)
    usage = TimedUsage(problem, fixed)
    jobs = [pump_job(problem, pump, fixed, commitments) for pump in usage.pumps]
    jobs.sort(key=lambda job: _turn(job.pump))
    for priority in (True, False):
        _plan_tier(usage, jobs, priority, fixed, commitments)
    return usage.plan(FIRST_FIT)


def _plan_tier(usage: TimedUsage, jobs: list[PumpJob], priority: bool, fixed: Times, commitments: Commitments) -> None:
    """Keep the previous times that fit where water is not short. Give the other pumps their even share; then top up."""
    problem = usage.problem
    sectors = [sector for sector in problem.sectors if sector.priority == priority]
    even = even_minutes(usage, sectors, usage.placed_minutes(), commitments.begun)
    short = {sector.id for sector in sectors if even[sector.id] < usage.unserved_minutes(sector)}

    def lacks_water(job: PumpJob) -> bool:
        return any(item.sector.id in even and usage.unserved_minutes(item.sector) for item in job.sectors)

    def minutes_for(item: SectorJob, part_of_even: float | None) -> float:
        sector_id = item.sector.id
        if sector_id not in even:
            return minutes_of(usage.times[sector_id]) - minutes_of(fixed.get(sector_id, ()))
        return part_of_even * even[sector_id] if sector_id in short and part_of_even else item.minutes

    def place(job: PumpJob, part_of_even: float | None) -> None:
        """With None, all that it asks for."""
        minutes = [minutes_for(item, part_of_even) for item in job.sectors]
        _place(usage, _with_minutes(job, minutes, problem), fixed, commitments.begun)

    def standing_of(job: PumpJob) -> float:
        in_the_tier = [sector for sector in job.pump.sectors if sector.id in even]
        return standing(problem, in_the_tier, {sector.id: minutes_of(usage.times[sector.id]) for sector in in_the_tier})

    for job in filter(lacks_water, jobs):
        if short.isdisjoint(sector.id for sector in job.pump.sectors):
            _try_previous_times(usage, job.pump, fixed, commitments, even.keys())
    for job in filter(lacks_water, jobs):
        place(job, SHARE_THAT_PACKS)
    for part_of_even in (1, None) if short else (None,):
        for job in sorted(filter(lacks_water, jobs), key=standing_of):
            place(job, part_of_even)


def _turn(pump: PumpUnit) -> tuple[bool, float]:
    """Those that have fewer times to choose from come first, and then the largest."""
    has_set_hours = pump.rules.quiet_stretches() or any(sector.allowed for sector in pump.sectors)
    return not has_set_hours, -max(sector.flow for sector in pump.sectors)


def _try_previous_times(
    usage: TimedUsage, pump: PumpUnit, fixed: Times, commitments: Commitments, in_the_tier: Set[str]
) -> None:
    """Sectors without priority keep only what is fixed while the others are planned."""
    edge = commitments.begun * usage.problem.window_minutes
    times = {}
    for sector in pump.sectors:
        blocks = commitments.previous.get(sector.id, ())
        if minutes_of(blocks) != sector.asked_minutes() or before(blocks, edge) != list(fixed.get(sector.id, ())):
            return
        times[sector.id] = blocks if sector.priority or sector.id in in_the_tier else fixed.get(sector.id, ())
    usage.try_replace(pump, times, edge)


def _with_minutes(job: PumpJob, minutes: list[float], problem: Problem) -> PumpJob:
    step = problem.step_minutes
    sectors = [
        item._replace(minutes=math.floor(new / step) * step) for item, new in zip(job.sectors, minutes, strict=True)
    ]
    is_in_a_block = job.is_in_a_block and sectors[0].minutes > 0
    return job._replace(sectors=[item for item in sectors if item.minutes], is_in_a_block=is_in_a_block)


def _scaled(job: PumpJob, share: float, priority: bool, problem: Problem) -> PumpJob:
    """With this share of the minutes of its sectors that have priority, or of those that have not."""
    if not job.sectors:
        return job
    minutes = [item.minutes * (share if item.sector.priority == priority else 1) for item in job.sectors]
    return _with_minutes(job, minutes, problem)


def _within_the_volume(job: PumpJob, volume_left: float, problem: Problem) -> PumpJob:
    for priority in (False, True):
        volumes = [(item.sector, item.sector.flow * item.minutes / HOUR) for item in job.sectors]
        excess = sum(volume for _sector, volume in volumes) - volume_left
        of_the_tier = sum(volume for sector, volume in volumes if sector.priority == priority)
        if excess > 0 and of_the_tier:
            job = _scaled(job, max(1 - excess / of_the_tier, 0), priority, problem)
    return job


def _place(usage: TimedUsage, job: PumpJob, fixed: Times, begun: int) -> None:
    """Give the pump the times with most water for priority, then most water, then least cost. A tie moves nothing."""
    problem, pump = usage.problem, job.pump
    width = problem.window_minutes
    old_times = usage.remove(pump)
    job = _within_the_volume(job, usage.volume_left() - volume_of(pump, fixed), problem)
    with_priority = pump._replace(sectors=[sector for sector in pump.sectors if sector.priority])
    windows = range(begun, problem.window_count)
    usable = {
        sector.id: {window for window in windows if not usage.obstacle(sector, window)} for sector in pump.sectors
    }
    hour_costs = {sector.id: problem.hour_costs(sector) for sector in pump.sectors}

    def rank(times: Times) -> tuple[bool, int, int, int, float]:
        cost = sum(cost_of(hour_costs[sector_id], blocks, width) for sector_id, blocks in times.items())
        minutes = sum(map(minutes_of, times.values()))
        keeps_the_rules = not any(pump.faults(times, width))  # but for a running pump that must stop in quiet hours
        priority_volume = round(volume_of(with_priority, times) / NOISE)
        return (
            keeps_the_rules,
            priority_volume,
            round(volume_of(pump, times) / NOISE),
            minutes,
            -round(cost, MONEY_DIGITS),
        )

    jobs = [job]
    if 0 < len(with_priority.sectors) < len(pump.sectors):
        jobs += [_scaled(job, share, False, problem) for share in SHARES_BESIDE_PRIORITY]
    candidates = [
        _after(fixed, times, pump)
        for tried in jobs
        for times in GreedyPlacer(problem, tried, usable, begun).placements()
    ]
    usage.add(pump, max([old_times, *reversed(candidates)], key=rank))


def _after(fixed: Times, times: Times, pump: PumpUnit) -> dict[str, list[Block]]:
    return {sector.id: joined([*fixed.get(sector.id, ()), *times.get(sector.id, ())]) for sector in pump.sectors}
