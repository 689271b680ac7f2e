"""What an order asks of the family that carries it out."""

import datetime as dt
from collections import defaultdict
from typing import NamedTuple

from irrigation.district.operating_day import OperatingDay
from scheduling.schedules.explanation import SectorLine
from scheduling.solver.times import Block, joined

NIGHT_FROM = dt.time(23)
NIGHT_UNTIL = dt.time(5)


class Effort(NamedTuple):
    visits: int  # moments at which something is switched
    night_visits: int
    starts: int  # of its pumps


def night_minutes(day: OperatingDay) -> set[int]:
    """The minutes of the day, with its end, that are strictly inside the night."""
    minutes = range(day.window_count * day.window_minutes + 1)
    return {minute for minute in minutes if not NIGHT_UNTIL <= day.clock_at(minute).time() <= NIGHT_FROM}


def effort_of(lines: list[SectorLine], night: set[int]) -> Effort:
    blocks_by_pump: dict[str | int, list[Block]] = defaultdict(list)
    for line in lines:
        blocks_by_pump[line.pump_name.casefold() or line.demand.sector_id] += line.blocks
    moments = {minute for line in lines for block in line.blocks for minute in block}
    starts = sum(len(joined(blocks)) for blocks in blocks_by_pump.values())
    return Effort(len(moments), len(moments & night), starts)
