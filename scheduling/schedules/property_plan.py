"""One property's part of a stored schedule, which can be changed without laying the whole day out again.

The others count with the flows and the volume that the schedule has stored. Those hold while the rules are the ones
that it was checked under. A draft is checked whole again when it is issued.
"""

import datetime as dt
from collections.abc import Collection

from irrigation.district.models import District
from irrigation.district.planned_demand import asking_sectors
from irrigation.district.rules.pump_rules import may_have_pump_rules, pump_rules
from scheduling.models import Schedule
from scheduling.orders.recipients import handed_over_orders
from scheduling.planning.input_digests import Inputs, changed_inputs
from scheduling.planning.placements import placements_of
from scheduling.planning.rest_of_district import RestOfDistrict
from scheduling.schedules.editable_plan import EditablePlan
from scheduling.schedules.layouts import HourlyLayout, TimedLayout
from scheduling.solver.timed.usage import TimedUsage
from scheduling.solver.times import Block, before
from scheduling.solver.usage import FLOW_DIGITS

VOLUME_ROUNDING_M3 = 0.001  # of a stored total, and again at each edit


class NeedsTheWholeDayError(Exception):
    """What the schedule has stored of the other properties may no longer hold."""


class PropertyPlan(EditablePlan):
    def __init__(self, district: District, source: Schedule, now: dt.datetime, property_id: int) -> None:
        if not _others_stand(source, now):
            raise NeedsTheWholeDayError
        self.property_ids = {property_id, *_a_timed_property(district, source)}
        super().__init__(district, source, now)

    def _present_inputs(self) -> Inputs:
        inputs = super()._present_inputs()
        if inputs.keys() - self.source.inputs.keys() or changed_inputs(self.source.inputs, inputs):
            raise NeedsTheWholeDayError
        return inputs

    def _new_layout(self) -> HourlyLayout | TimedLayout:
        self.rest = self.rest or self._rest_of_district()
        layout = super()._new_layout()
        self.rest.add_to(layout.usage)
        return layout

    def _rest_of_district(self) -> RestOfDistrict:
        source, problem, begun = self.source, self.day_problem.problem, self.day_problem.begun
        own = TimedUsage(problem, self.times)
        stored = {None: source.flows} | {canal.name: canal.flows for canal in source.stored_canals}
        has_same_canals = {(canal.id, canal.name) for canal in self.day_problem.rules.limits.canals} == {
            (canal.id, canal.name) for canal in source.stored_canals
        }
        if not has_same_canals or list(problem.flow_limit[begun:]) != source.flow_limits[begun:]:
            raise NeedsTheWholeDayError

        volume_m3 = float(source.volume_m3)
        if problem.volume_limit is not None:  # which other days use up, so it is not among the inputs
            if volume_m3 > problem.volume_limit + VOLUME_ROUNDING_M3 * (1 + source.edits):
                raise NeedsTheWholeDayError
            volume_m3 = min(volume_m3, problem.volume_limit)
        flows = {
            name: [round(whole - part, FLOW_DIGITS) for whole, part in zip(flows, own.load[name], strict=True)]
            for name, flows in stored.items()
        }
        return RestOfDistrict(flows, volume_m3 - own.volume)


def _others_stand(source: Schedule, now: dt.datetime) -> bool:
    """Whether their orders are still for the right farmers, and agree with the current version about the past."""
    if source.is_current:
        return not handed_over_orders(source).exists()
    current = Schedule.objects.current(source.date)
    if current and current.pk > source.pk:
        return False  # its orders are marked as changed or not against a version that has been replaced
    edge = source.day.minutes_begun(now)
    if edge == source.day.minutes_begun(source.made_at):
        return True
    if current is None:
        return False
    changed_ids = list(source.orders.filter(since_version__gt=current.version).values_list("property", flat=True))
    return _begun_times(source, changed_ids, edge) == _begun_times(current, changed_ids, edge)


def _begun_times(schedule: Schedule, property_ids: Collection[int], edge: int) -> dict[int, list[Block]]:
    placements = placements_of(schedule, property_ids)
    return {pk: begun for pk, placement in placements.items() if (begun := before(placement.blocks, edge))}


def _a_timed_property(district: District, source: Schedule) -> list[int]:
    """In whole hours, one pump with rules makes the whole day's problem timed. The part must be so too."""
    if source.day.is_by_the_minute or not may_have_pump_rules(district):
        return []
    pumps = pump_rules(district, source.day, asking_sectors(source.date).exclude(pump="")).values()
    return [pump.property_id for pump in pumps if pump.has_any()][:1]
