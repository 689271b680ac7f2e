"""Place one pump without the search: from each first window, let it run for as long as it can each time."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from scheduling.solver.problem import Problem
from scheduling.solver.timed.commitments import PumpJob
from scheduling.solver.timed.free_order import Usable, in_a_workable_order
from scheduling.solver.timed.pumps import PumpBlock
from scheduling.solver.times import Block, joined


class _Progress(NamedTuple):
    """How far the job has come. A block's `place` is its sector's in the job."""

    blocks: tuple[PumpBlock, ...] = ()
    place: int = 0
    minutes_done: int = 0  # these two are of the sector at `place`
    blocks_used: int = 0
    volume: float = 0  # in flow times minutes


class GreedyPlacer:
    def __init__(self, problem: Problem, job: PumpJob, usable: Usable, begun: int) -> None:
        self.windows = range(begun, problem.window_count)
        self.width = problem.window_minutes
        self.step = problem.step_minutes
        self.job = in_a_workable_order(job, usable, self.windows, self.width, previous={})
        self.usable = [usable[item.sector.id] for item in self.job.sectors]

    def placements(self) -> Iterator[dict[str, list[Block]]]:
        """Yield times that keep every rule, one for each window in which the pump can begin."""
        for window in self.windows:
            goes_on = self.job.is_running and window == self.windows.start
            starts_left = self.job.starts - (not goes_on)
            progress = self._first_run(window, goes_on) if starts_left >= 0 else None
            if progress:
                yield self._times(self._later_runs(progress, starts_left))

    def _first_run(self, window: int, goes_on: bool) -> _Progress | None:
        if goes_on or not self.job.is_in_a_block:
            return self._run(_Progress(), window, is_under_way=goes_on and self.job.is_in_a_block)
        return self._run(_Progress(blocks_used=1), window)

    def _later_runs(self, progress: _Progress, starts: int) -> _Progress:
        """Take the earliest run that can be had. The last start goes to the longest."""
        for starts_left in range(starts, 0, -1):
            best = progress
            for window in range(progress.blocks[-1].off // self.width + 1, self.windows.stop):
                if best.place == len(self.job.sectors) or (starts_left > 1 and best is not progress):
                    break
                run = self._run(progress, window)
                if run and run.volume > best.volume:
                    best = run
            if best is progress:
                break
            progress = best
        return progress

    def _run(self, progress: _Progress, window: int, is_under_way: bool = False) -> _Progress | None:
        """Start at the window's edge. A sector that cannot start there, or at all, is passed over if it has to be."""
        rules = self.job.pump.rules
        minute = window * self.width
        if rules.is_quiet_at(minute) and not is_under_way:
            return None
        after = progress
        while after.place < len(self.job.sectors):
            sector_job = self.job.sectors[after.place]
            if after.blocks_used >= sector_job.blocks or not self._has_windows_from(after.place, minute):
                after = _Progress(after.blocks, after.place + 1, volume=after.volume)
                continue
            end = minute + sector_job.minutes - after.minutes_done
            off = self._last_stop(after.place, minute, end)
            if off <= minute:
                break
            blocks = (*after.blocks, PumpBlock(minute, off, after.place))
            volume = after.volume + (sector_job.sector.flow or 1) * (off - minute)
            if off < end:
                return _Progress(blocks, after.place, after.minutes_done + off - minute, after.blocks_used + 1, volume)
            after = _Progress(blocks, after.place + 1, volume=volume)
            minute = off
        return after if len(after.blocks) > len(progress.blocks) else None

    def _has_windows_from(self, place: int, minute: int) -> bool:
        return max(self.usable[place], default=-1) >= minute // self.width

    def _last_stop(self, place: int, on: int, end: int) -> int:
        """The latest minute, up to `end`, at which the sector could be switched off."""
        window = on // self.width
        while window * self.width < end and window in self.usable[place]:
            window += 1
        off = min(end, window * self.width)
        for first, last in sorted(map(tuple, self.job.pump.rules.quiet_stretches()), reverse=True):
            if first < off < last:
                off = first // self.step * self.step
        return off

    def _times(self, progress: _Progress) -> dict[str, list[Block]]:
        times = defaultdict(list)
        for on, off, place in progress.blocks:
            times[self.job.sectors[place].sector.id].append(Block(on, off))
        return {sector_id: joined(blocks) for sector_id, blocks in times.items()}
