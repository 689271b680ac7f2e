"""A stored schedule, laid out again on the rules as they stand now, so that it can be changed or issued again."""

import datetime as dt
from typing import NamedTuple

from django.utils.translation import gettext as _

from irrigation.district.day_demand import StoredDemand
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
from scheduling.solver import Sector, fairness
from scheduling.solver.first_fit import FIRST_FIT
from scheduling.solver.usage import Usage, Windows

MOST_FAULTS_TOLD = 3


class Move(NamedTuple):
    property_id: int
    sector_label: str
    cost_change: float


class EditablePlan:
    """Making one raises RefusalError if the schedule no longer keeps the rules."""

    def __init__(self, district: District, source: Schedule, now: dt.datetime) -> None:
        refuse_if_over(source.day, now)
        self.source = source
        self.placements = placements_of(source)
        self.pinned = {pk for pk, placement in self.placements.items() if placement.is_pinned}
        rules = day_rules(district, source.day)
        past = self._past(source.day.windows_begun(now))
        demand = [placement.demand for placement in self.placements.values()]
        self.day_problem = build_day_problem(district, rules, demand, past, kept_open=source.open_windows)
        self.is_up_to_date = not changed_inputs(source.inputs, day_inputs(district, rules))
        self.keeps_its_bound = self.is_up_to_date and not has_more_water(self.day_problem.problem, source)
        self.usage = self._laid_out(past)

    def move(self, sector_id: int, windows: list[int], is_pinned: bool) -> Move:
        demand, sector = self._find(sector_id, windows)
        begun = self.day_problem.begun
        old_windows = sorted(self.usage.windows[sector.id])
        if [window for window in old_windows if window < begun] != [window for window in windows if window < begun]:
            raise RefusalError(_("An hour that has begun cannot be given or taken away."))
        self.usage.remove(sector, begun)
        if fault := self._add(self.usage, sector, windows):
            raise RefusalError(fault)

        # The bound is for these hours, with the pins that the solver had.
        if len(old_windows) != len(windows) or sector_id in self.pinned:
            self.keeps_its_bound = False
        self.pinned.discard(sector_id)
        if is_pinned:
            self.pinned.add(sector_id)
        costs = self.day_problem.problem.hour_costs(sector)
        cost_change = sum(costs[window] for window in windows) - sum(costs[window] for window in old_windows)
        return Move(demand.property_id, sector.id, cost_change)

    def candidate(self, edits: int) -> Candidate:
        plan = plan_made_from(self.source, self.usage, self.keeps_its_bound)
        pins = {
            sector.id: plan.windows[sector.id]
            for demand, sector in self.day_problem.pairs()
            if demand.sector_id in self.pinned
        }
        return Candidate(
            day_problem=self.day_problem.with_pins(pins),
            plan=plan,
            inputs=self.source.inputs,
            full_discounts=self._full_discounts(plan.windows),
            pinned=self.pinned,
            reused_from=self.source.reused_from,
            edits=edits,
        )

    def _past(self, begun: int) -> Past:
        current = Schedule.objects.current(self.source.date)
        if not (current and begun):
            return Past(begun)
        return Past(begun, self.placements if current == self.source else placements_of(current), current.flow_limits)

    def _laid_out(self, past: Past) -> Usage:
        day_problem = self.day_problem
        windows = day_problem.windows_of(self.placements)
        stored_past = day_problem.past_of(windows)
        ran = day_problem.past_of(day_problem.windows_of(past.issued))
        if any(stored_past.get(name, []) != ran.get(name, []) for name in stored_past | ran):
            raise HourBeganError
        usage = Usage(day_problem.problem, stored_past)
        outcomes = (self._add(usage, sector, windows.get(sector.id, [])) for sector in day_problem.problem.sectors)
        if faults := list(filter(None, outcomes)):
            text = _("This schedule no longer keeps the rules. Plan the day again. Sectors at fault: %(count)s.")
            raise RefusalError(" ".join([text % {"count": len(faults)}, *faults[:MOST_FAULTS_TOLD]]))
        return usage

    def _add(self, usage: Usage, sector: Sector, windows: list[int]) -> str | None:
        """Give the sector those of the windows that have not begun, or return the rule that this would break."""
        refusal = usage.try_add(sector, [window for window in windows if window >= self.day_problem.begun])
        if refusal is None:
            return None
        obstacle, window = refusal
        return f"{sector.id}: {broken_rule_in_words(obstacle, window, sector, self.day_problem.day)}"

    def _find(self, sector_id: int, windows: list[int]) -> tuple[StoredDemand, Sector]:
        are_of_the_day = set(windows) <= set(range(self.day_problem.day.window_count))
        for demand, sector in self.day_problem.pairs():
            if demand.sector_id == sector_id and are_of_the_day:
                return demand, sector
        raise RefusalError(_("The day has no such sector or hour."))

    def _full_discounts(self, windows: Windows) -> dict[int, float]:
        """The source's, except for a property whose hours have changed, or on a day whose rules have."""
        if self.source.method == FIRST_FIT:  # which is left out of the ledger
            return {}
        problem = self.day_problem.problem
        open_windows = {window for window, limit in enumerate(problem.flow_limit) if limit}
        has_same_rules = self.is_up_to_date and open_windows == self.source.open_windows
        hours_before = {pk: placement.mask.bit_count() for pk, placement in self.placements.items()}
        changed = {
            demand.property: demand.property_id
            for demand, sector in self.day_problem.pairs()
            if not has_same_rules or len(windows[sector.id]) != hours_before.get(demand.sector_id)
        }
        estimates = fairness.estimated_full_discounts(problem, windows, changed.keys()) if changed else {}
        stored = dict(self.source.orders.values_list("property", "full_discount"))
        return stored | {changed[name]: discount for name, discount in estimates.items()}
