"""What starts and stops on each canal through a day, for whoever works its gates."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from irrigation.formatting.figures import figure
from scheduling.models import OrderLine, Schedule, ServiceOrder
from scheduling.solver.times import Block


class Draw(NamedTuple):
    """A stretch in which a property takes water without a pause, whichever of its sectors are running."""

    property_name: str
    block: Block
    flow_m3h: Decimal  # the largest


class CanalChange(NamedTuple):
    """A window in which something starts or stops, or the printed flow changes. The end of the day counts as one."""

    minute: int  # at which it begins
    flow_m3h: float  # the largest in it, with the canal's branches
    starting: list[Draw]
    stopping: list[Draw]


class CanalDay(NamedTuple):
    canal_id: int | None  # None for the properties that are on no canal
    name: str
    has_branches: bool
    changes: list[CanalChange]


def canal_days(schedule: Schedule, orders: Iterable[ServiceOrder]) -> list[CanalDay]:
    """Return one for every canal, and a last one if any water goes to properties that are on none."""
    draws: dict[int | None, list[Draw]] = defaultdict(list)
    for order in orders:
        draws[order.canal_key] += _draws(order)
    canals = schedule.stored_canals
    parent_ids = {canal.parent for canal in canals}
    days = [
        CanalDay(canal.id, canal.name, canal.id in parent_ids, _changes(schedule, canal.flows, draws[canal.id]))
        for canal in canals
    ]
    if draws[None]:
        days.append(CanalDay(None, "", False, _changes(schedule, _flows_on_no_canal(schedule), draws[None])))
    return days


def _flows_on_no_canal(schedule: Schedule) -> list[float]:
    main_canals = [canal for canal in schedule.stored_canals if canal.parent is None]
    return [
        round(flow - sum(canal.flows[window] for canal in main_canals), 3) for window, flow in enumerate(schedule.flows)
    ]


def _draws(order: ServiceOrder) -> list[Draw]:
    lines = list(order.lines.all())
    draws: list[Draw] = []
    for block in sorted(block for line in lines for block in line.times):
        flow = _flow_at(lines, block.on)
        if draws and block.on <= draws[-1].block.off:
            earlier = draws.pop()
            block = Block(earlier.block.on, max(earlier.block.off, block.off))
            flow = max(earlier.flow_m3h, flow)
        draws.append(Draw(order.property_name, block, flow))
    return draws


def _flow_at(lines: list[OrderLine], minute: int) -> Decimal:
    running = [line for line in lines if any(on <= minute < off for on, off in line.times)]
    return sum((line.flow_m3h for line in running), Decimal(0))


def _changes(schedule: Schedule, flows: Sequence[float], draws: list[Draw]) -> list[CanalChange]:
    width = schedule.window_minutes
    windows = [CanalChange(window * width, flow, [], []) for window, flow in enumerate([*flows, 0])]
    for draw in sorted(draws, key=lambda draw: draw.block.on):
        windows[draw.block.on // width].starting.append(draw)
    for draw in sorted(draws, key=lambda draw: draw.block.off):
        windows[draw.block.off // width].stopping.append(draw)
    return [
        window
        for window, earlier_flow in zip(windows, [0, *flows], strict=True)
        if window.starting or window.stopping or figure(window.flow_m3h) != figure(earlier_flow)
    ]
