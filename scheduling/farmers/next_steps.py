"""What a farmer must do now and next, over all their properties and days."""

import datetime as dt
from typing import NamedTuple

from irrigation.district.operating_day import MINUTE
from scheduling.orders.steps import Step, carried_on

STILL_DUE_FOR = 10 * MINUTE  # whoever reaches the pump a little late must not be shown only the step after


class PropertyStep(NamedTuple):
    property_name: str
    step: Step


class NextSteps(NamedTuple):
    due: list[PropertyStep]  # those whose time has just come
    coming: list[PropertyStep]  # all of the next minute that has any
    running: list[PropertyStep]  # those that began a block which is not over


def next_steps(steps: list[PropertyStep], now: dt.datetime) -> NextSteps:
    in_time_order = sorted(_joined_across_days(steps), key=lambda entry: entry.step.at)
    later = [entry for entry in in_time_order if entry.step.at > now]
    return NextSteps(
        due=[entry for entry in in_time_order if now - STILL_DUE_FOR < entry.step.at <= now],
        coming=[entry for entry in later if entry.step.at == later[0].step.at],
        running=[entry for entry in in_time_order if _is_running(entry.step, now)],
    )


def _joined_across_days(steps: list[PropertyStep]) -> list[PropertyStep]:
    """A sector that one day's order stops at the minute at which the next day's starts it is left running."""
    stops = {_sector_and_time(entry.step) for entry in steps if entry.step.is_stop}
    starts = {_sector_and_time(entry.step) for entry in steps if not entry.step.is_stop}
    unbroken = stops & starts
    joined = []
    for entry in steps:
        if _sector_and_time(entry.step) not in unbroken:
            joined.append(entry)
        elif not entry.step.is_stop:
            joined.append(entry._replace(step=carried_on(entry.step)))
    return joined


def _sector_and_time(step: Step) -> tuple[int, dt.datetime]:
    return step.line.sector_id, step.at


def _is_running(step: Step, now: dt.datetime) -> bool:
    return not step.is_stop and step.at <= now < step.at + step.block.minutes * MINUTE
