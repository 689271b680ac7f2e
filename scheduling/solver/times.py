"""When sectors run, in minutes from the start of the day. This module needs neither numpy nor numba."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from scheduling.solver.window_masks import blocks_in, mask_of

HOUR = 60  # minutes


class Block(NamedTuple):
    """A stretch in which one sector runs without a pause."""

    on: int
    off: int

    @property
    def minutes(self) -> int:
        return self.off - self.on

    def windows(self, window_minutes: int) -> range:
        """Those that it touches."""
        return range(self.on // window_minutes, (self.off - 1) // window_minutes + 1)


Times = Mapping[str, Sequence[Block]]  # by sector, in the order of the clock


def hours_rounded_up(minutes: int) -> int:
    return -(-minutes // HOUR)


def minutes_of(blocks: Iterable[Block]) -> int:
    return sum(off - on for on, off in blocks)


def minutes_by_window(blocks: Iterable[Block], window_minutes: int) -> Iterator[tuple[int, int]]:
    """Yield each window that a block touches, with the block's minutes in it."""
    for block in blocks:
        for window in block.windows(window_minutes):
            edge = window * window_minutes
            yield window, min(block.off, edge + window_minutes) - max(block.on, edge)


def windows_touched(blocks: Iterable[Block], window_minutes: int) -> list[int]:
    return sorted({window for block in blocks for window in block.windows(window_minutes)})


@lru_cache(maxsize=4096)
def blocks_of_hours(mask: int) -> tuple[Block, ...]:
    """The blocks of a mask whose windows are whole hours."""
    return tuple(Block(windows.start * HOUR, windows.stop * HOUR) for windows in blocks_in(mask))


def times_of_hours(windows: Mapping[str, Sequence[int]]) -> dict[str, list[Block]]:
    return {sector_id: list(blocks_of_hours(mask_of(hours))) for sector_id, hours in windows.items()}


def before(blocks: Iterable[Block], minute: int) -> list[Block]:
    return [Block(on, min(off, minute)) for on, off in blocks if on < minute]


def since(blocks: Iterable[Block], minute: int) -> list[Block]:
    return [Block(max(on, minute), off) for on, off in blocks if off > minute]


def joined(blocks: Iterable[Block]) -> list[Block]:
    """In the order of the clock, with those that touch made one."""
    merged: list[Block] = []
    for on, off in sorted(blocks):
        if merged and merged[-1].off == on:
            merged[-1] = Block(merged[-1].on, off)
        else:
            merged.append(Block(on, off))
    return merged
