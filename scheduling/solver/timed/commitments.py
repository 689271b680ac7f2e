"""What earlier plans mean for a new one: times that cannot change, times that should not, and what is left to plan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from scheduling.solver.past import limits_that_hold
from scheduling.solver.problem import Problem, Pump, Sector
from scheduling.solver.timed.pumps import PumpUnit, starting_blocks
from scheduling.solver.timed.usage import TimedUsage
from scheduling.solver.times import HOUR, Block, Times, before, hours_rounded_up, minutes_of, windows_touched


@dataclass(frozen=True)
class Commitments:
    previous: Times = field(default_factory=dict)  # preferred
    are_issued: bool = False  # `previous` are the same day's orders: as few as possible may change, whatever it costs
    unserved_before: Mapping[str, int] = field(default_factory=dict)  # the minutes that those orders lacked
    begun: int = 0  # windows in which `previous` has run, or nothing has
    spreads_cuts: bool = False  # a pump that cannot serve all its sectors gives up a little water to leave none dry
    pinned: Times = field(default_factory=dict)  # of all the sectors of each pump that must not move

    def fixed_times(self, problem: Problem) -> dict[str, list[Block]]:
        edge = self.begun * problem.window_minutes
        ran = self.previous if self.are_issued and edge else {}
        past = {sector_id: before(blocks, edge) for sector_id, blocks in ran.items()}
        return past | {sector_id: list(blocks) for sector_id, blocks in self.pinned.items()}


class SectorJob(NamedTuple):
    sector: Sector
    minutes: int
    blocks: int  # the most, counting one that is under way


class PumpJob(NamedTuple):
    """What a pump still has to do, from the first window that has not begun."""

    pump: PumpUnit
    sectors: list[SectorJob]  # in the order in which they run; in free order, one may come twice
    starts: int  # the most
    is_running: bool  # so going on is no start
    is_in_a_block: bool  # of the first of `sectors`, so going on with it switches nothing


def pump_job(problem: Problem, pump: PumpUnit, fixed: Times, commitments: Commitments) -> PumpJob:
    unlimited = problem.window_count
    if pump.sectors[0].id in commitments.pinned:
        return PumpJob(pump, [], starts=0, is_running=False, is_in_a_block=False)
    ran = pump.blocks(fixed)
    is_running = bool(ran) and ran[-1].off == commitments.begun * problem.window_minutes
    first_place = ran[-1].place if ran and pump.rules.in_order else 0
    under_way = pump.sectors[ran[-1].place] if is_running else None
    jobs = []
    for sector in pump.sectors[first_place:]:
        had = fixed.get(sector.id, ())
        blocks = sector.max_blocks - len(had) + (sector is under_way) if sector.max_blocks else unlimited
        if blocks > 0 and sector.asked_minutes() > minutes_of(had):
            jobs.append(SectorJob(sector, sector.asked_minutes() - minutes_of(had), min(blocks, unlimited)))
    jobs.sort(key=lambda job: job.sector is not under_way)
    starts = pump.rules.max_starts - len(starting_blocks(ran)) if pump.rules.max_starts else unlimited
    is_in_a_block = bool(jobs) and jobs[0].sector is under_way
    return PumpJob(pump, jobs, min(starts, unlimited), is_running, is_in_a_block)


def with_timed_past(problem: Problem, times: Times, begun: int) -> Problem:
    """Loosen the problem just enough that what the issued times ran in the first `begun` windows breaks no rule.

    A pump that has begun keeps its order. One that is running in its quiet hours may go on to their end.
    """
    edge = begun * problem.window_minutes
    if not edge:
        return problem
    past = {sector_id: before(blocks, edge) for sector_id, blocks in times.items()}
    usage = TimedUsage(problem, past)
    return replace(
        problem,
        **limits_that_hold(usage),
        sectors=[
            _loosened_sector(sector, usage.times[sector.id], _to_the_morning(sector, usage, times, edge), problem)
            for sector in problem.sectors
        ],
        pumps=[_loosened_rules(pump, times, edge) for pump in usage.pumps if pump.rules.id],
    )


def with_forced_stops(problem: Problem, times: Times, begun: int) -> Problem:
    """For the checker: excuse a pump that stops as the first `begun` windows end, as when its canal is shut."""
    edge = begun * problem.window_minutes
    stopping = {sector.pump for sector in problem.sectors if any(off == edge for _on, off in times.get(sector.id, ()))}
    pumps = [
        replace(pump, quiet=_quiet_after([edge], pump.quiet), quiet_again=_quiet_after([edge], pump.quiet_again))
        if pump.id in stopping
        else pump
        for pump in problem.pumps
    ]
    return replace(problem, pumps=pumps) if stopping else problem


def _to_the_morning(sector: Sector, usage: TimedUsage, times: Times, edge: int) -> int:
    """The minutes of its issued block from the edge until someone may switch it off, if it asks for any."""
    under_way = [off for on, off in times.get(sector.id, ()) if on < edge < off and sector.asked_minutes()]
    mornings = [last for first, last in usage.pump_of[sector.id].rules.quiet_stretches() if first < edge < last]
    return min(under_way + mornings) - edge if under_way and mornings else 0


def _loosened_sector(sector: Sector, ran: list[Block], still_to_run: int, problem: Problem) -> Sector:
    if not ran:
        return sector
    minutes = max(sector.asked_minutes(), minutes_of(ran) + still_to_run)
    if problem.is_in_whole_hours:
        minutes = hours_rounded_up(minutes) * HOUR
    windows = windows_touched(ran, problem.window_minutes)
    return replace(
        sector,
        hours=hours_rounded_up(minutes),
        minutes=None if sector.minutes is None else minutes,
        allowed=None if sector.allowed is None else sorted({*sector.allowed, *windows}),
        max_blocks=sector.max_blocks and max(sector.max_blocks, len(ran)),
    )


def _loosened_rules(pump: PumpUnit, times: Times, edge: int) -> Pump:
    rules = pump.rules
    blocks = pump.blocks(times)
    ran = [block for block in blocks if block.on < edge]
    places = [block.place for block in blocks] if ran else []
    switches = [minute for block in ran for minute in (block.on, block.off) if minute <= edge]
    return replace(
        rules,
        in_order=rules.in_order and places == sorted(places),
        max_starts=rules.max_starts and max(rules.max_starts, len(starting_blocks(ran))),
        quiet=_quiet_after(switches, rules.quiet),
        quiet_again=_quiet_after(switches, rules.quiet_again),
    )


def _quiet_after(switches: list[int], quiet: Sequence[int] | None) -> Sequence[int] | None:
    """What is left of the quiet stretch after the last of these switches that fell in it."""
    if quiet is None:
        return None
    first, last = quiet
    return max([first, *(minute for minute in switches if minute < last)]), last
