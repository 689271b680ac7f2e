"""A stored schedule, laid out again on the rules as they stand now, so that it can be changed or issued again."""

import datetime as dt
from collections.abc import Mapping, Sequence, Set
from itertools import pairwise
from typing import NamedTuple

from django.utils.translation import gettext as _

from irrigation.district.call_offs import call_offs_on
from irrigation.district.models import District
from irrigation.district.rules.day_rules import day_rules
from irrigation.refusal import RefusalError
from scheduling.models import Schedule
from scheduling.orders.broken_rules import broken_rule_in_words
from scheduling.planning.candidate import Candidate
from scheduling.planning.day_problem import build_day_problem
from scheduling.planning.input_digests import changed_inputs, day_inputs
from scheduling.planning.placements import Past, placements_of
from scheduling.planning.planned_day import refuse_if_over
from scheduling.planning.stored_bound import has_more_water, plan_made_from
from scheduling.schedules.checks import HourBeganError
from scheduling.schedules.layouts import HourlyLayout, TimedLayout
from scheduling.solver import Sector, fairness
from scheduling.solver.first_fit import FIRST_FIT
from scheduling.solver.timed.pumps import Fault
from scheduling.solver.timed.usage import cost_of
from scheduling.solver.times import Block, Times, before, joined, minutes_of

MOST_FAULTS_TOLD = 3
CHANGED_BY_EVENTS = {"events", "limits", "restrictions"}  # of the inputs


class Move(NamedTuple):
    property_id: int
    times: Times  # of the sectors that were moved, by their labels
    cost_change: float


class EditablePlan:
    """Making one raises RefusalError if the schedule no longer keeps the rules."""

    def __init__(self, district: District, source: Schedule, now: dt.datetime, stopped: Set[int] | None = None) -> None:
        """With `stopped`, it takes in the day's events, and these sectors get nothing more."""
        refuse_if_over(source.day, now)
        if stopped is None and source.call_off_ids != {call_off.pk for call_off in call_offs_on(source.date)}:
            raise RefusalError(_("An event was recorded or taken back since this was planned. Plan the day again."))
        self.source = source
        self.placements = placements_of(source)
        for pk in self.placements.keys() & (stopped or set()):
            self.placements[pk] = self.placements[pk].stopped_at(source.day.windows_begun(now), source.window_minutes)
        self.pinned = {pk for pk, placement in self.placements.items() if placement.is_pinned}
        rules = day_rules(district, source.day)
        past = self._past(source.day.windows_begun(now))
        demand = [placement.demand for placement in self.placements.values()]
        self.day_problem = build_day_problem(district, rules, demand, past, kept_open=source.open_windows)
        inputs = day_inputs(district, rules)
        self.is_up_to_date = not changed_inputs(source.inputs, inputs)
        self.inputs = source.inputs | {kind: inputs[kind] for kind in CHANGED_BY_EVENTS if stopped is not None}
        self.keeps_its_bound = self.is_up_to_date and not has_more_water(self.day_problem.problem, source)
        self.times = {sector.id: list[Block]() for sector in self.day_problem.problem.sectors}
        self.times |= self.day_problem.times_of(self.placements)
        self.layout = self._laid_out(past)

    def move(self, times_by_sector: Mapping[int, Sequence[Block]], is_pinned: bool) -> Move:
        """The sectors are of one property. In a timed problem, a pin holds all that share a pump with them."""
        property_id, sectors = self._find(times_by_sector)
        moved = {sector.id: joined(times_by_sector[pk]) for pk, sector in sectors.items()}
        edge = self.day_problem.minutes_begun
        if any(before(blocks, edge) != before(self.times[name], edge) for name, blocks in moved.items()):
            raise RefusalError(_("An hour that has begun cannot be given or taken away."))
        if faults := self.layout.place(list(sectors.values()), self.times | moved):
            raise RefusalError(self._in_words(faults[0]))

        held = {mate.id for sector in sectors.values() for mate in self.layout.moved_with(sector)}
        held_ids = {demand.sector_id for demand, sector in self.day_problem.pairs() if sector.id in held}
        # The bound is for these minutes, with the pins that the solver had.
        if held_ids & self.pinned or any(minutes_of(self.times[name]) != minutes_of(moved[name]) for name in moved):
            self.keeps_its_bound = False
        self.pinned = self.pinned | held_ids if is_pinned else self.pinned - held_ids
        cost_change = sum(self._cost(sector, moved) - self._cost(sector, self.times) for sector in sectors.values())
        self.times |= moved
        return Move(property_id, moved, cost_change)

    def candidate(self, edits: int) -> Candidate:
        plan = plan_made_from(self.source, self.layout.usage, self.keeps_its_bound)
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
        )

    def _cost(self, sector: Sector, times: Times) -> float:
        problem = self.day_problem.problem
        return cost_of(problem.hour_costs(sector), times[sector.id], problem.window_minutes)

    def _past(self, begun: int) -> Past:
        current = Schedule.objects.current(self.source.date)
        if current and current.window_minutes != self.source.window_minutes:
            raise RefusalError(_("The district's timing has changed since this was planned. Plan the day again."))
        if not (current and begun):
            return Past(begun)
        return Past(begun, self.placements if current == self.source else placements_of(current), current.flow_limits)

    def _laid_out(self, past: Past) -> HourlyLayout | TimedLayout:
        day_problem = self.day_problem
        edge = day_problem.minutes_begun
        ran = day_problem.times_of(past.issued)
        if any(before(blocks, edge) != before(ran.get(name, ()), edge) for name, blocks in self.times.items()):
            raise HourBeganError
        layout = (TimedLayout if day_problem.problem.is_timed else HourlyLayout)(day_problem, self.times)
        if faults := layout.place(list(day_problem.problem.sectors), self.times):
            text = _("This schedule no longer keeps the rules. Plan the day again. Sectors at fault: %(count)s.")
            told = map(self._in_words, faults[:MOST_FAULTS_TOLD])
            raise RefusalError(" ".join([text % {"count": len(faults)}, *told]))
        return layout

    def _in_words(self, fault: Fault) -> str:
        return f"{fault.sector.id}: {broken_rule_in_words(fault, self.day_problem.day)}"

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
