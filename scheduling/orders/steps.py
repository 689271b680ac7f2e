"""A service order as a list of things to do. Paper, the farmer's page, messages and the calendar all show this list."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from django.utils.translation import gettext as _

from irrigation.district.operating_day import MINUTE, OperatingDay
from scheduling.models import OrderLine
from scheduling.orders.times import clock_time, spoken_weekday
from scheduling.solver.times import Block

_SAYS_SECTOR = re.compile(r"sec?tor", re.IGNORECASE)
_SAYS_PUMP = re.compile(r"(moto)?bomba|pump", re.IGNORECASE)


class Step(NamedTuple):
    """One thing to do at one pump. It begins its block, or else stops the pump at the block's end."""

    at: dt.datetime
    time: str
    weekday: str
    is_past_midnight: bool
    action: str
    line: OrderLine
    block: Block
    is_stop: bool

    @property
    def sentence(self) -> str:
        """Such as `01:20 Turn off the pump (Tuesday)`."""
        weekday = f" ({self.weekday})" if self.is_past_midnight else ""
        return f"{self.time} {self.action}{weekday}"


class _Turn(NamedTuple):
    """A block of a pump's day, with the sector that runs in it."""

    block: Block
    line: OrderLine


def order_steps(day: OperatingDay, lines: Iterable[OrderLine]) -> list[Step]:
    """In the order of the clock. Within a minute what stops comes first, for what starts may need its water."""
    pumps = _turns_by_pump(lines)
    steps: list[Step] = []
    for turns in pumps:
        if turns and turns[0].line.pump_name:
            pump = _("the pump") if len(pumps) == 1 else _pump_in_words(turns[0].line.pump_name)
            steps += _steps_of_a_pump(day, pump, turns)
        else:
            steps += _steps_of_a_lone_sector(day, turns)
    return sorted(steps, key=lambda step: (step.at, not step.is_stop))


def _turns_by_pump(lines: Iterable[OrderLine]) -> list[list[_Turn]]:
    """A pump that gets no water has an empty list."""
    turns: dict[str | int, list[_Turn]] = defaultdict(list)
    for line in lines:
        turns[line.pump_name.casefold() or line.sector_id] += [_Turn(block, line) for block in line.times]
    return [sorted(pump_turns, key=lambda turn: turn.block) for pump_turns in turns.values()]


def carried_on(start: Step) -> Step:
    """The first step of a day, for a sector that ran until that very minute in the day before."""
    return start._replace(action=_("Leave %(sector)s running") % {"sector": _sector_in_words(start.line)})


def _steps_of_a_lone_sector(day: OperatingDay, turns: list[_Turn]) -> Iterator[Step]:
    """These words name no pump, so they also fit the first release's orders, which do not say what shares one."""
    for turn in turns:
        words = {"sector": _sector_in_words(turn.line)}
        yield _step(day, turn, _("Turn on %(sector)s") % words, is_stop=False)
        yield _step(day, turn, _("Turn off %(sector)s") % words, is_stop=True)


def _steps_of_a_pump(day: OperatingDay, pump: str, turns: list[_Turn]) -> Iterator[Step]:
    for previous, turn, following in zip([None, *turns[:-1]], turns, [*turns[1:], None], strict=True):
        yield _step(day, turn, _how_to_begin(pump, turn, previous), is_stop=False)
        if following is None:  # the next day's order does not know which sector ran last
            words = {"pump": pump, "sector": _sector_in_words(turn.line)}
            yield _step(day, turn, _("Turn off %(pump)s, close %(sector)s") % words, is_stop=True)
        elif following.block.on != turn.block.off:
            yield _step(day, turn, _("Turn off %(pump)s") % {"pump": pump}, is_stop=True)


def _how_to_begin(pump: str, turn: _Turn, previous: _Turn | None) -> str:
    words = {"pump": pump, "sector": _sector_in_words(turn.line)}
    if previous is None:
        return _("Turn on %(pump)s, with %(sector)s open") % words
    if previous.line is turn.line:
        return _("Turn on %(pump)s again, still with %(sector)s open") % words
    words["previous"] = _sector_in_words(previous.line)
    if previous.block.off == turn.block.on:
        return _("Open %(sector)s, close %(previous)s") % words
    return _("Turn on %(pump)s, with %(sector)s open and %(previous)s closed") % words


def _sector_in_words(line: OrderLine) -> str:
    """A name such as `3` or `Banana` is said to be a sector's, which also settles its gender in Portuguese."""
    name = line.sector_name
    return name if _SAYS_SECTOR.match(name) else _("sector %(name)s") % {"name": name}


def _pump_in_words(name: str) -> str:
    words = _("the %(pump_name)s") if _SAYS_PUMP.match(name) else _("pump %(pump_name)s")
    return words % {"pump_name": name}


def _step(day: OperatingDay, turn: _Turn, action: str, is_stop: bool) -> Step:
    minute = turn.block.off if is_stop else turn.block.on
    date = day.clock_at(minute).date()
    return Step(
        at=day.starts_at + minute * MINUTE,
        time=clock_time(day, minute),
        weekday=spoken_weekday(date),
        is_past_midnight=date != day.date,
        action=action,
        line=turn.line,
        block=turn.block,
        is_stop=is_stop,
    )
