"""An order's steps as entries of a calendar.

A phone's reminder shows the entry's title, so a pump's entries are titled with what to do: one for each block, and a
short one for each stop. A lone sector's block is titled with its name, and reminds at both ends.
"""

import datetime as dt
import zlib
from collections.abc import Iterator
from typing import NamedTuple

from irrigation.district.operating_day import MINUTE
from scheduling.models import ServiceOrder
from scheduling.orders.notes import clock_change_notes
from scheduling.orders.same_as_yesterday import DayRoutine, is_same_as_yesterday, same_as_yesterday_note
from scheduling.orders.sector_summaries import line_amounts, sector_summary
from scheduling.orders.steps import Step, order_steps
from scheduling.orders.text_templates import render_text

STEPS_IN_A_LATER_ENTRY = 2  # its own and the next; the first entry holds the whole order


class CalendarEntry(NamedTuple):
    key: str  # the same in every version that has this step of a pump, or this lone sector's block
    title: str
    starts_at: dt.datetime
    ends_at: dt.datetime
    reminders: list[Step]
    description: list[str]


def calendar_entries(order: ServiceOrder, reader_id: int | None, routines: set[DayRoutine]) -> Iterator[CalendarEntry]:
    steps = order_steps(order.schedule.day, order.lines.all())
    stops = {(step.line.sector_id, step.block): step for step in steps if step.is_stop}
    for position, step in enumerate(steps):
        line = step.line
        if step.is_stop and not line.pump_name:
            continue
        if position:
            description = [later.sentence for later in steps[position : position + STEPS_IN_A_LATER_ENTRY]]
            description += ["", f"{line.sector_name}: {line_amounts(line)}.", ""]
        else:
            description = _whole_order(order, steps, reader_id, routines)
        ends_at = step.at + (1 if step.is_stop else step.block.minutes) * MINUTE
        yield CalendarEntry(
            key=_key(order, step, ends_at),
            title=f"{order.property_name}: {step.action if line.pump_name else line.sector_name}",
            starts_at=step.at,
            ends_at=ends_at,
            reminders=[step] if line.pump_name else [step, stops[line.sector_id, step.block]],
            description=description,
        )


def _key(order: ServiceOrder, step: Step, ends_at: dt.datetime) -> str:
    """A pump's step stands for as long as the pump has one at that time, whatever its sector and its block's end."""
    line = step.line
    if not line.pump_name:
        return f"{line.sector_id} {step.at.timestamp():.0f} {ends_at.timestamp():.0f}"
    pump = zlib.crc32(line.pump_name.casefold().encode())  # a name may be longer than a key
    return f"{order.property_id} {pump} {step.at.timestamp():.0f} {'stop' if step.is_stop else 'run'}"


def _whole_order(order: ServiceOrder, steps: list[Step], reader_id: int | None, routines: set[DayRoutine]) -> list[str]:
    day = order.schedule.day
    notes = clock_change_notes(day, steps)
    if is_same_as_yesterday(day, order, steps, reader_id, routines):
        notes.insert(0, same_as_yesterday_note(day.date))
    sectors = [
        render_text("messages/order_line.txt", {"sector": sector_summary(day, line)}) for line in order.lines.all()
    ]
    return [*notes, *(step.sentence for step in steps), "", *sectors, ""]
