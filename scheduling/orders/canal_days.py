"""How each canal's flow changes through a day and why, for whoever works its gates.

A pump counts for the whole of every window in which it runs, with its largest flow there, as it does in the plan. So
the changes of a row add up to the difference from the row before.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from scheduling.models import Schedule, ServiceOrder
from scheduling.models.stored_lists import StoredCanal

ChangeKind = Literal["start", "stop", "change", "branch"]


class FlowChange(NamedTuple):
    """What a property or a branch takes from one window on, against the window before."""

    kind: ChangeKind
    name: str
    by_m3h: float
    window: int
    minute: int | None = None  # at which a property really starts or stops


class CanalRow(NamedTuple):
    """A window in which something changes. The end of the day counts as one."""

    minute: int  # at which it begins
    flow_m3h: float  # with the canal's branches
    changes: list[FlowChange]


class CanalDay(NamedTuple):
    canal_id: int | None  # None for the properties that are on no canal
    name: str
    has_branches: bool
    rows: list[CanalRow]


def canal_days(schedule: Schedule, orders: Iterable[ServiceOrder]) -> list[CanalDay]:
    """Return one for every canal, and a last one if any water goes to properties that are on none."""
    changes: dict[int | None, list[FlowChange]] = defaultdict(list)
    for order in orders:
        changes[order.canal_key] += _changes_of_a_property(schedule, order)
    canals = schedule.stored_canals
    for canal in canals:
        if canal.parent is not None:
            changes[canal.parent] += _changes_of_a_branch(canal)
    parent_ids = {canal.parent for canal in canals}
    days = [
        CanalDay(canal.id, canal.name, canal.id in parent_ids, _rows(schedule, canal.flows, changes[canal.id]))
        for canal in canals
    ]
    if changes[None]:
        days.append(CanalDay(None, "", False, _rows(schedule, _flows_on_no_canal(schedule), changes[None])))
    return days


def _flows_on_no_canal(schedule: Schedule) -> list[float]:
    main_canals = [canal for canal in schedule.stored_canals if canal.parent is None]
    return [
        round(flow - sum(canal.flows[window] for canal in main_canals), 3) for window, flow in enumerate(schedule.flows)
    ]


def _changes_of_a_property(schedule: Schedule, order: ServiceOrder) -> Iterator[FlowChange]:
    blocks = [block for line in order.lines.all() for block in line.times]
    for window, before, after in _differences(_flows_of_a_property(schedule, order)):
        edge = window * schedule.window_minutes
        if not before:
            first_on = min(block.on for block in blocks if block.on >= edge)
            yield FlowChange("start", order.property_name, after, window, first_on)
        elif not after:
            last_off = max(block.off for block in blocks if block.off <= edge)
            yield FlowChange("stop", order.property_name, -before, window, last_off)
        else:
            yield FlowChange("change", order.property_name, round(after - before, 3), window)


def _flows_of_a_property(schedule: Schedule, order: ServiceOrder) -> list[float]:
    width = schedule.window_minutes
    flows_by_pump: list[dict[str | int, float]] = [{} for _flow in schedule.flows]
    for line in order.lines.all():
        pump = line.pump_name.casefold() or line.sector_id
        for on, off in line.times:
            for flows in flows_by_pump[on // width : (off - 1) // width + 1]:
                flows[pump] = max(flows.get(pump, 0), float(line.flow_m3h))
    return [round(sum(flows.values()), 3) for flows in flows_by_pump]


def _changes_of_a_branch(branch: StoredCanal) -> Iterator[FlowChange]:
    for window, before, after in _differences(branch.flows):
        yield FlowChange("branch", branch.name, round(after - before, 3), window)


def _differences(flows: Sequence[float]) -> Iterator[tuple[int, float, float]]:
    """Yield each window whose flow is not that of the one before, with both flows."""
    for window, (before, after) in enumerate(zip([0, *flows], [*flows, 0], strict=True)):
        if round(after - before, 3):
            yield window, before, after


def _rows(schedule: Schedule, flows: Sequence[float], changes: list[FlowChange]) -> list[CanalRow]:
    rows = [CanalRow(window * schedule.window_minutes, flow, []) for window, flow in enumerate([*flows, 0])]
    for change in sorted(changes, key=lambda change: change.minute or 0):
        rows[change.window].changes.append(change)
    return [row for row in rows if row.changes]
