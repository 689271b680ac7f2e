"""The bars of one row of the timetable, and where each has room for its times, on the page and on paper."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from irrigation.district.operating_day import OperatingDay
from scheduling.solver.times import HOUR, Block

LABEL_MINUTES = 110  # the width that `21:30–23:05` takes

LabelPlace = Literal["inside", "before", "after", "nowhere"]


class Bar(NamedTuple):
    block: Block
    on: str  # these two are times of the clock
    off: str
    label_place: LabelPlace
    is_one_hour: bool  # of a day in whole hours, where it has room only for the hours

    @property
    def times(self) -> str:
        return f"{self.on}–{self.off}"

    @property
    def hours(self) -> str:
        return f"{self.on[:2]}–{self.off[:2]}"

    @property
    def label(self) -> str:
        return self.hours if self.is_one_hour else self.times


def bars_of(day: OperatingDay, blocks: Sequence[Block]) -> list[Bar]:
    """`blocks` are in the order of the clock. A short bar has its label beside it, where the row is free."""
    bars = []
    free_from = 0
    next_starts = [block.on for block in blocks[1:]] + [day.window_count * day.window_minutes]
    for block, free_until in zip(blocks, next_starts, strict=False):
        is_one_hour = block.minutes == HOUR and not day.is_by_the_minute
        label_place = "inside" if is_one_hour else _label_place(block, free_from, free_until)
        bars.append(Bar(block, clock_text(day, block.on), clock_text(day, block.off), label_place, is_one_hour))
        free_from = block.off + LABEL_MINUTES if label_place == "after" else block.off
    return bars


def _label_place(block: Block, free_from: int, free_until: int) -> LabelPlace:
    if block.minutes >= LABEL_MINUTES:
        return "inside"
    if block.on - free_from >= LABEL_MINUTES:
        return "before"
    if free_until - block.off >= LABEL_MINUTES:
        return "after"
    return "nowhere"


@lru_cache(maxsize=4096)
def clock_text(day: OperatingDay, minute: int) -> str:
    return f"{day.clock_at(minute):%H:%M}"
