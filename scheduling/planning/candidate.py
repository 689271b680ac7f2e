"""A plan on its way to being stored, with all that it was made from."""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping, Set
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from irrigation.district.models import District
from irrigation.district.rules.day_rules import day_rules
from scheduling.planning.day_problem import DayProblem
from scheduling.planning.input_digests import Inputs, changed_inputs, day_inputs
from scheduling.planning.quotas import quotas_left
from scheduling.planning.rest_of_district import RestOfDistrict
from scheduling.planning.volume_left import volume_left
from scheduling.solver import Plan, Problem
from scheduling.solver.past import as_run
from scheduling.solver.timed.commitments import with_forced_stops
from scheduling.solver.times import HOUR, Times, minutes_of, times_of_hours

VOLUME_NOISE_M3 = 1e-6


@dataclass(frozen=True)
class Candidate:
    day_problem: DayProblem
    plan: Plan
    inputs: Inputs
    full_discounts: Mapping[int, float]  # by property id
    pinned: Set[int] = frozenset()  # sector ids
    reused_from: dt.date | None = None
    edits: int = 0
    rest: RestOfDistrict | None = None  # where it holds only a part of the day

    @cached_property
    def times(self) -> Times:
        """Those that the checker judges, and so the ones to store."""
        return self.plan.times if self.day_problem.problem.is_timed else times_of_hours(self.plan.windows)

    @cached_property
    def problem(self) -> Problem:
        """The one that the plan is checked against, and kept with."""
        if self.day_problem.problem.is_timed:
            return with_forced_stops(self.day_problem.problem, self.plan.times, self.day_problem.begun)
        return as_run(self.day_problem.problem, self.plan.windows, self.day_problem.begun)

    def is_outdated(self, district: District) -> bool:
        """Whether what it was planned from has changed, or other days have used the volume that it counted on."""
        day, windows = self.day_problem.day, self.plan.windows
        rules = day_rules(district, day)
        if changed_inputs(self.inputs, day_inputs(district, rules)) or self._has_lost_quota():
            return True
        left_m3 = volume_left(day.date, rules.limits)
        has_hours_ahead = any(given and given[-1] >= self.day_problem.begun for given in windows.values())
        if left_m3 is None or not has_hours_ahead:
            return False
        sectors = self.day_problem.problem.sectors
        volume_m3 = sum(sector.flow * minutes_of(self.times.get(sector.id, ())) for sector in sectors) / HOUR
        return volume_m3 > float(left_m3) + VOLUME_NOISE_M3

    def _has_lost_quota(self) -> bool:
        counted_on = self.day_problem.quotas_left
        if not counted_on:
            return False
        volumes_m3: dict[int, Decimal] = defaultdict(Decimal)
        for demand, sector in self.day_problem.pairs():
            volumes_m3[demand.property_id] += demand.flow_m3h * minutes_of(self.times.get(sector.id, ())) / HOUR
        left_now = quotas_left(self.day_problem.day.date)
        return any(left_m3 < min(counted_on.get(pk, left_m3), volumes_m3[pk]) for pk, left_m3 in left_now.items())
