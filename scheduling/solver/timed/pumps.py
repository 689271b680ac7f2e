"""A pump with its sectors, and the rules that hold for them whatever the rest of the district does."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from scheduling.solver.problem import Problem, Pump, Sector
from scheduling.solver.times import Times, minutes_of
from scheduling.solver.usage import Obstacle

NO_RULES = Pump("")


class PumpBlock(NamedTuple):
    on: int
    off: int
    place: int  # of the sector on its pump


class Fault(NamedTuple):
    obstacle: Obstacle
    sector: Sector
    minute: int | None = None


class PumpUnit(NamedTuple):
    """What is planned as one: the sectors that name a pump, or a sector that names none."""

    rules: Pump
    sectors: list[Sector]

    def blocks(self, times: Times) -> list[PumpBlock]:
        """In the order of the clock."""
        return sorted(
            PumpBlock(on, off, place)
            for place, sector in enumerate(self.sectors)
            for on, off in times.get(sector.id, ())
        )

    def faults(self, times: Times, window_minutes: int) -> Iterator[Fault]:
        blocks = self.blocks(times)
        for earlier, later in pairwise(blocks):
            if later.on < earlier.off:
                yield Fault(Obstacle("pump", self.sectors[earlier.place].id), self.sectors[later.place], later.on)
            if self.rules.in_order and later.place < earlier.place:
                yield Fault(Obstacle("order"), self.sectors[later.place], later.on)
        for number, block in enumerate(starting_blocks(blocks), 1):
            if block.on % window_minutes:
                yield Fault(Obstacle("edge"), self.sectors[block.place], block.on)
            if self.rules.max_starts and number > self.rules.max_starts:
                yield Fault(Obstacle("starts"), self.sectors[block.place], block.on)
        for block in blocks if self.rules.quiet_stretches() else ():
            for minute in filter(self.rules.is_quiet_at, (block.on, block.off)):
                yield Fault(Obstacle("quiet"), self.sectors[block.place], minute)
        for sector in self.sectors:
            sector_blocks = times.get(sector.id, ())
            if minutes_of(sector_blocks) > sector.asked_minutes():
                yield Fault(Obstacle("hours"), sector)
            if sector.max_blocks and len(sector_blocks) > sector.max_blocks:
                yield Fault(Obstacle("blocks"), sector)


def pump_units(problem: Problem) -> list[PumpUnit]:
    rules = {pump.id: pump for pump in problem.pumps}
    units: dict[str | int, PumpUnit] = {}
    for index, sector in enumerate(problem.sectors):
        key = index if sector.pump is None else sector.pump
        if key not in units:
            units[key] = PumpUnit(rules.get(sector.pump or "", NO_RULES), [])
        units[key].sectors.append(sector)
    return list(units.values())


def starting_blocks(blocks: list[PumpBlock]) -> list[PumpBlock]:
    """Those with which the pump is started. The others take over from a sector that stops."""
    stops = {block.off for block in blocks}
    return [block for block in blocks if block.on not in stops]
