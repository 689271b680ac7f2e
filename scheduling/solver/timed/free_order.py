"""Find an order in which a pump in free order can serve sectors that have different hours.

The job is then a list of *turns*. A sector that has to give way to another and go on afterwards has more than one.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Set
from itertools import accumulate, groupby
from typing import NamedTuple

from scheduling.solver.timed.commitments import PumpJob, SectorJob
from scheduling.solver.timed.pumps import PumpBlock, starting_blocks
from scheduling.solver.times import Times, minutes_of, since

MOST_STATES = 1500  # that the search for one pump's order looks at, first without and then with returns to a sector

Usable = Mapping[str, Set[int]]  # windows, by sector id


def in_a_workable_order(job: PumpJob, usable: Usable, windows: range, width: int, previous: Times) -> PumpJob:
    """That of the previous times, if they serve it all; or one that is found to; or else the earliest hours first."""
    if job.pump.rules.in_order or len(job.sectors) < 2:
        return job
    first_minute = windows.start * width
    ahead = {item.sector.id: since(previous.get(item.sector.id, ()), first_minute) for item in job.sectors}
    blocks: list[PumpBlock] | None = sorted(
        PumpBlock(on, off, place) for place, item in enumerate(job.sectors) for on, off in ahead[item.sector.id]
    )
    is_served_before = all(
        minutes_of(ahead[item.sector.id]) == item.minutes
        and len(ahead[item.sector.id]) <= item.blocks
        and all(set(block.windows(width)) <= usable[item.sector.id] for block in ahead[item.sector.id])
        for item in job.sectors
    )
    if not (blocks and is_served_before and len(starting_blocks(blocks)) <= job.starts + job.is_running):
        has_set_hours = len({frozenset(usable[item.sector.id]) for item in job.sectors}) > 1
        blocks = _OrderSearch(job, usable, windows, width).blocks() if has_set_hours else None
    if blocks and not (job.is_in_a_block and blocks[0].place):
        return job._replace(sectors=_turns(job, blocks))
    movable = sorted(job.sectors[job.is_in_a_block :], key=lambda item: max(usable[item.sector.id], default=0))
    return job._replace(sectors=job.sectors[: job.is_in_a_block] + movable)


def _turns(job: PumpJob, blocks: list[PumpBlock]) -> list[SectorJob]:
    """The blocks that a sector has to spare go to its first turn."""
    used = Counter(block.place for block in blocks)
    spare = {place: item.blocks - used[place] for place, item in enumerate(job.sectors)}
    turns = []
    for place, group in groupby(blocks, key=lambda block: block.place):
        lengths = [block.off - block.on for block in group]
        turns.append(SectorJob(job.sectors[place].sector, sum(lengths), len(lengths) + spare.pop(place, 0)))
    return turns


class _State(NamedTuple):
    minute: int
    is_running: bool
    starts: int  # these three are what is left
    minutes: tuple[int, ...]
    blocks: tuple[int, ...]


class _OrderSearch:
    """Depth first, through the day. Quiet hours and prices are left to the pump's programme."""

    def __init__(self, job: PumpJob, usable: Usable, windows: range, width: int) -> None:
        self.job = job
        self.windows = windows
        self.width = width
        self.usable = [usable[item.sector.id] for item in job.sectors]
        self.by_deadline = sorted(range(len(self.usable)), key=lambda place: max(self.usable[place], default=0))
        # By sector and window: how many windows it may use from that one on.
        self.windows_left = [
            list(accumulate((window in found for window in reversed(range(windows.stop))), initial=0))[::-1]
            for found in self.usable
        ]
        self.seen: set[_State] = set()

    def blocks(self) -> list[PumpBlock] | None:
        job = self.job
        minutes, blocks = tuple(item.minutes for item in job.sectors), tuple(item.blocks for item in job.sectors)
        first = _State(self.windows.start * self.width, job.is_running, job.starts, minutes, blocks)
        for may_give_way in (False, True):
            self.seen = set()
            if found := self._complete(first, may_give_way):
                return found
        return None

    def _complete(self, state: _State, may_give_way: bool) -> list[PumpBlock] | None:
        if not any(state.minutes):
            return []
        if state in self.seen or len(self.seen) > MOST_STATES or self._is_too_late(state.minute, state.minutes):
            return None
        self.seen.add(state)
        for block, is_a_start in self._next_blocks(state, may_give_way):
            minutes, blocks = list(state.minutes), list(state.blocks)
            minutes[block.place] -= block.off - block.on
            blocks[block.place] -= 1
            if blocks[block.place] or not minutes[block.place]:
                after = _State(block.off, True, state.starts - is_a_start, tuple(minutes), tuple(blocks))
                if (rest := self._complete(after, may_give_way)) is not None:
                    return [block, *rest]
        return None

    def _is_too_late(self, minute: int, minutes: tuple[int, ...]) -> bool:
        """Whether a sector, or it and those whose hours end sooner, cannot be done in what is left of them."""
        due = 0
        for place in self.by_deadline:
            if minutes[place]:
                due += minutes[place]
                deadline = (max(self.usable[place], default=-1) + 1) * self.width
                if (
                    minute + due > deadline
                    or minutes[place] > self.windows_left[place][minute // self.width] * self.width
                ):
                    return True
        return False

    def _next_blocks(self, state: _State, may_give_way: bool) -> Iterator[tuple[PumpBlock, bool]]:
        """Yield each with whether it is a start. Going on comes first."""
        ons = [(state.minute, False)] if state.is_running else []
        if state.starts:
            first = state.minute // self.width + 1 if state.is_running else -(-state.minute // self.width)
            ons += [(window * self.width, True) for window in range(first, self.windows.stop)]
        for on, is_a_start in ons:
            if self._is_too_late(on, state.minutes):
                return
            for place in self.by_deadline:
                if state.minutes[place] and on // self.width in self.usable[place]:
                    for off in self._stops(state, place, on, may_give_way):
                        yield PumpBlock(on, off, place), is_a_start

    def _stops(self, state: _State, place: int, on: int, may_give_way: bool) -> Iterator[int]:
        """As late as it can run, and then where the hours of another sector begin."""
        window = on // self.width + 1
        while window in self.usable[place] and window * self.width < on + state.minutes[place]:
            window += 1
        yield min(on + state.minutes[place], window * self.width)
        others = [found for other, found in enumerate(self.usable) if state.minutes[other] and may_give_way]
        for inside in range(on // self.width + 1, window):
            if any(inside in found and inside - 1 not in found for found in others):
                yield inside * self.width
