"""An order's lines by pump, and the runs of each pump: the stretches in which it does not stop."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from scheduling.models import OrderLine
from scheduling.models.stored_lists import over_quota_minutes
from scheduling.solver.times import Block, joined


@dataclass(frozen=True)
class PumpLines:
    """The sectors of an order that share a pump, or one that shares it with none."""

    lines: list[OrderLine]

    @property
    def is_shared(self) -> bool:
        return len(self.lines) > 1

    @property
    def name(self) -> str:
        return self.lines[0].pump_name if self.is_shared else self.lines[0].sector_name

    @property
    def sector_id(self) -> int:
        """Its first sector, by which addresses name it."""
        return self.lines[0].sector_id

    @property
    def is_pinned(self) -> bool:
        return all(line.is_pinned for line in self.lines)

    @property
    def unserved_minutes(self) -> int:
        return sum(line.unserved_minutes for line in self.lines)

    @property
    def over_quota_minutes(self) -> int:
        return sum(over_quota_minutes(line.causes) for line in self.lines)

    @property
    def lacks_time(self) -> bool:
        return any(line.causes for line in self.lines)

    @cached_property
    def times(self) -> dict[int, list[Block]]:
        """By sector id."""
        return {line.sector_id: list(line.times) for line in self.lines}

    @cached_property
    def runs(self) -> list[Block]:
        return joined(block for blocks in self.times.values() for block in blocks)

    def changeovers(self, run: Block) -> list[int]:
        """The minutes at which one sector takes over from another."""
        return sorted(block.on for blocks in self.times.values() for block in blocks if run.on < block.on < run.off)

    def times_with_starts(self, new_starts: Mapping[int, int]) -> dict[int, list[Block]]:
        """Return the times of the sectors in these runs, once each run is moved from its start to its new one."""
        moved_times = {}
        for sector_id, blocks in self.times.items():
            run_starts = [self._run_of(block).on for block in blocks]
            if new_starts.keys().isdisjoint(run_starts):
                continue
            shifts = [new_starts.get(start, start) - start for start in run_starts]
            moved_times[sector_id] = [
                Block(block.on + shift, block.off + shift) for block, shift in zip(blocks, shifts, strict=True)
            ]
        return moved_times

    def _run_of(self, block: Block) -> Block:
        return next(run for run in self.runs if run.on <= block.on and block.off <= run.off)


def lines_by_pump(lines: Iterable[OrderLine]) -> list[PumpLines]:
    by_pump: dict[str | int, list[OrderLine]] = {}
    for line in lines:
        by_pump.setdefault(line.pump_name.casefold() or line.sector_id, []).append(line)
    return [PumpLines(pump_lines) for pump_lines in by_pump.values()]


def pump_of(line: OrderLine) -> PumpLines:
    return next(pump for pump in lines_by_pump(line.order.lines.all()) if line.sector_id in pump.times)
