"""A stored schedule, laid out again on the rules as they stand now, so that it can be changed or issued again."""

import datetime as dt
from collections.abc import Collection, Mapping, Sequence, Set
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from django.utils.translation import gettext as _

from irrigation.district.call_offs import call_offs_on
from irrigation.district.models import District
from irrigation.district.rules.day_rules import day_rules
from irrigation.formatting.figures import figure
from irrigation.refusal import RefusalError
from scheduling.models import Schedule
from scheduling.orders.broken_rules import broken_rule_in_words
from scheduling.planning.candidate import Candidate
from scheduling.planning.day_problem import DayProblem, build_day_problem
from scheduling.planning.input_digests import Inputs, changed_inputs, rule_inputs
from scheduling.planning.placements import Past, Placements, placements_of
from scheduling.planning.planned_day import refuse_if_over
from scheduling.planning.rest_of_district import RestOfDistrict
from scheduling.planning.stored_bound import has_more_water, plan_made_from
from scheduling.schedules.checks import HourBeganError
from scheduling.schedules.explanation import OVER_QUOTA
from scheduling.schedules.layouts import HourlyLayout, TimedLayout
from scheduling.solver import Sector, fairness
from scheduling.solver.first_fit import FIRST_FIT
from scheduling.solver.timed.pumps import Fault
from scheduling.solver.timed.usage import cost_of
from scheduling.solver.times import HOUR, Block, Times, before, joined, minutes_of

MOST_FAULTS_TOLD = 3
CHANGED_BY_EVENTS = {"events", "limits", "restrictions"}  # of the inputs


class Move(NamedTuple):
    property_id: int
    times: Times  # of the sectors that were moved, by their labels
    cost_change: float


class EditablePlan:
    """Making one raises RefusalError if the schedule no longer keeps the rules."""

    # Where it holds only a part of the day:
    property_ids: Collection[int] | None = None
    rest: RestOfDistrict | None = None

    def __init__(self, district: District, source: Schedule, now: dt.datetime, stopped: Set[int] | None = None) -> None:
        """With `stopped`, it takes in the day's events, and these sectors get nothing more."""
        refuse_if_over(source.day, now)
        if stopped is None and source.call_off_ids != {call_off.pk for call_off in call_offs_on(source.date)}:
            raise RefusalError(_("An event was recorded or taken back since this was planned. Plan the day again."))
        self.source = source
        self.placements = placements_of(source, self.property_ids)
        for pk in self.placements.keys() & (stopped or set()):
            self.placements[pk] = self.placements[pk].stopped_at(source.day.windows_begun(now), source.window_minutes)
        self.pinned = {pk for pk, placement in self.placements.items() if placement.is_pinned}
        rules = day_rules(district, source.day)._replace(property_ids=self.property_ids)
        self.district, self.rules = district, rules
        self.past = self._past(source.day.windows_begun(now))
        self.day_problem = self._day_problem(self.placements)
        inputs = self._present_inputs()
        self.is_up_to_date = not changed_inputs(source.inputs, inputs)
        self.inputs = source.inputs | {kind: inputs[kind] for kind in CHANGED_BY_EVENTS if stopped is not None}
        self.keeps_its_bound = self.is_up_to_date and not has_more_water(self.day_problem.problem, source)
        self.times = {sector.id: list[Block]() for sector in self.day_problem.problem.sectors}
        self.times |= self.day_problem.times_of(self.placements)
        self.layout = self._laid_out()

    def move(self, times_by_sector: Mapping[int, Sequence[Block]], is_pinned: bool) -> Move:
        """The sectors are of one property. In a timed problem, a pin holds all that share a pump with them."""
        property_id, sectors = self._find(times_by_sector)
        moved = {sector.id: joined(times_by_sector[pk]) for pk, sector in sectors.items()}
        edge = self.day_problem.minutes_begun
        if any(before(blocks, edge) != before(self.times[name], edge) for name, blocks in moved.items()):
            raise RefusalError(_("An hour that has begun cannot be given or taken away."))
        times_before = dict(self.times)
        if self._takes_more_of_the_quota(sectors, moved):
            self._share_the_quota_again(property_id, times_by_sector)
            property_id, sectors = self._find(times_by_sector)
        if faults := self.layout.place(list(sectors.values()), self.times | moved):
            raise RefusalError(self._in_words(faults[0]))

        held = {mate.id for sector in sectors.values() for mate in self.layout.moved_with(sector)}
        held_ids = {demand.sector_id for demand, sector in self.day_problem.pairs() if sector.id in held}
        # The bound is for these minutes, with the pins that the solver had.
        if held_ids & self.pinned or any(minutes_of(self.times[name]) != minutes_of(moved[name]) for name in moved):
            self.keeps_its_bound = False
        self.pinned = self.pinned | held_ids if is_pinned else self.pinned - held_ids
        cost_change = sum(self._cost(sector, moved) - self._cost(sector, times_before) for sector in sectors.values())
        self.times |= moved
        return Move(property_id, moved, cost_change)

    def candidate(self, edits: int) -> Candidate:
        plan = plan_made_from(self.source, self.layout.usage, self.keeps_its_bound)
        if edits:  # the weights that it was proven for are not stored
            plan = replace(plan, search_gap=None)
        pins = {
            sector.id: plan.windows[sector.id]
            for demand, sector in self.day_problem.pairs()
            if demand.sector_id in self.pinned
        }
        return Candidate(
            day_problem=self.day_problem.with_pins(pins),
            plan=plan,
            inputs=self.inputs,
            full_discounts=self._full_discounts(),
            pinned=self.pinned,
            reused_from=self.source.reused_from,
            edits=edits,
            rest=self.rest,
        )

    def _present_inputs(self) -> Inputs:
        """A plan that is edited keeps the demand that it has, so only the rules count."""
        return rule_inputs(self.district, self.rules)

    def _day_problem(self, placements: Placements) -> DayProblem:
        """What the quota cut stays cut, and keeps its cause, until the day is planned again or it is given by hand."""
        demand = [placement.demand for placement in placements.values()]
        day_problem = build_day_problem(
            self.district, self.rules, demand, self.past, self.source.open_windows, placements
        )
        asked = {
            pk: placement.demand.minutes + placement.over_quota_minutes
            for pk, placement in self.placements.items()
            if placement.over_quota_minutes and not day_problem.sector_rules[pk].is_off
        }
        return replace(day_problem, asked_before_quota={**day_problem.asked_before_quota, **asked})

    def _takes_more_of_the_quota(self, sectors: Mapping[int, Sector], moved: Times) -> bool:
        asked = self.day_problem.asked_before_quota
        return any(
            sector.asked_minutes() < minutes_of(moved[sector.id]) <= asked.get(pk, 0) for pk, sector in sectors.items()
        )

    def _share_the_quota_again(self, property_id: int, times_by_sector: Mapping[int, Sequence[Block]]) -> None:
        """With these times first, so that one sector can be given what another has given up."""
        placements = dict(self.placements)
        for pk, blocks in times_by_sector.items():
            demand = placements[pk].demand
            raised = demand._replace(minutes=max(demand.minutes, minutes_of(blocks)))
            placements[pk] = placements[pk]._replace(demand=raised, blocks=blocks)
        of_the_property = [
            placement for placement in placements.values() if placement.demand.property_id == property_id
        ]
        flow_minutes = sum(placement.demand.flow_m3h * minutes_of(placement.blocks) for placement in of_the_property)
        left_m3 = self.day_problem.quotas_left.get(property_id)
        if left_m3 is not None and flow_minutes > left_m3 * HOUR:
            text = _("The lot would go over its quota for the month, which leaves it %(volume)s m³ for this day.")
            raise RefusalError(text % {"volume": figure(left_m3)})
        self.day_problem = self._day_problem(placements)
        for demand, sector in self.day_problem.pairs():
            if demand.sector_id in times_by_sector and minutes_of(self.times[sector.id]) > sector.asked_minutes():
                self.times[sector.id] = before(self.times[sector.id], self.day_problem.minutes_begun)
        self.keeps_its_bound = False
        self.layout = self._laid_out()

    def _cost(self, sector: Sector, times: Times) -> float:
        problem = self.day_problem.problem
        return cost_of(problem.hour_costs(sector), times[sector.id], problem.window_minutes)

    def _past(self, begun: int) -> Past:
        current = Schedule.objects.current(self.source.date)
        if current and current.window_minutes != self.source.window_minutes:
            raise RefusalError(_("The district's timing has changed since this was planned. Plan the day again."))
        if not (current and begun):
            return Past(begun)
        issued = self.placements if current == self.source else placements_of(current, self.property_ids)
        return Past(begun, issued, current.flow_limits)

    def _laid_out(self) -> HourlyLayout | TimedLayout:
        day_problem = self.day_problem
        edge = day_problem.minutes_begun
        ran = day_problem.times_of(self.past.issued)
        if any(before(blocks, edge) != before(ran.get(name, ()), edge) for name, blocks in self.times.items()):
            raise HourBeganError
        layout = self._new_layout()
        if faults := layout.place(list(day_problem.problem.sectors), self.times):
            text = _("This schedule no longer keeps the rules. Plan the day again. Sectors at fault: %(count)s.")
            told = map(self._in_words, faults[:MOST_FAULTS_TOLD])
            raise RefusalError(" ".join([text % {"count": len(faults)}, *told]))
        return layout

    def _new_layout(self) -> HourlyLayout | TimedLayout:
        return (TimedLayout if self.day_problem.problem.is_timed else HourlyLayout)(self.day_problem, self.times)

    def _in_words(self, fault: Fault) -> str:
        obstacle = self.day_problem.as_told(fault.obstacle)
        if obstacle.rule == "hours" and self._is_over_its_quota(fault.sector):
            obstacle = OVER_QUOTA
        fault = fault._replace(obstacle=obstacle)
        return f"{fault.sector.id}: {broken_rule_in_words(fault, self.day_problem.day)}"

    def _is_over_its_quota(self, sector: Sector) -> bool:
        return any(
            self.day_problem.over_quota_minutes(demand, sector)
            for demand, paired in self.day_problem.pairs()
            if paired.id == sector.id
        )

    def _find(self, times_by_sector: Mapping[int, Sequence[Block]]) -> tuple[int, dict[int, Sector]]:
        """Return the id of the sectors' property, and the sectors by id."""
        pairs = [(demand, sector) for demand, sector in self.day_problem.pairs() if demand.sector_id in times_by_sector]
        property_ids = {demand.property_id for demand, _sector in pairs}
        day_minutes = self.day_problem.problem.day_minutes
        are_of_the_day = all(0 <= on < off <= day_minutes for blocks in times_by_sector.values() for on, off in blocks)
        if len(pairs) < len(times_by_sector) or len(property_ids) != 1 or not are_of_the_day:
            raise RefusalError(_("The day has no such sector or hour."))
        for blocks in times_by_sector.values():
            if any(later.on < earlier.off for earlier, later in pairwise(sorted(blocks))):
                raise RefusalError(_("A block cannot lie on another block of the same sector."))
        return property_ids.pop(), {demand.sector_id: sector for demand, sector in pairs}

    def _full_discounts(self) -> dict[int, float]:
        """The source's, except for a property whose hours have changed, or on a day whose rules have."""
        if self.source.method == FIRST_FIT:  # which is left out of the ledger
            return {}
        problem = self.day_problem.problem
        open_windows = {window for window, limit in enumerate(problem.flow_limit) if limit}
        has_same_rules = self.is_up_to_date and open_windows == self.source.open_windows
        minutes_before = {pk: minutes_of(placement.blocks) for pk, placement in self.placements.items()}
        changed = {
            demand.property: demand.property_id
            for demand, sector in self.day_problem.pairs()
            if not has_same_rules or minutes_of(self.times[sector.id]) != minutes_before.get(demand.sector_id)
        }
        estimates = fairness.estimated_full_discounts(problem, self.times, changed.keys()) if changed else {}
        stored = dict(self.source.orders.values_list("property", "full_discount"))
        return stored | {changed[name]: discount for name, discount in estimates.items()}
