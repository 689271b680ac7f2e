"""The first step of storing a plan: hold it to its problem's rules, and to the hours that have begun."""

import datetime as dt
from collections.abc import Collection, Mapping, Sequence

from django.utils.translation import gettext as _

from irrigation.refusal import RefusalError
from scheduling.models import Schedule
from scheduling.models.stored_lists import stored_times
from scheduling.planning.candidate import Candidate
from scheduling.planning.planned_day import refuse_if_over
from scheduling.solver import check_plan
from scheduling.solver.times import Block, before

TimesBySector = Mapping[int, Sequence[Block]]


class HourBeganError(RefusalError):
    def __init__(self) -> None:
        super().__init__(_("This would change an hour that has begun. Plan the rest of the day instead."))


def check_candidate(candidate: Candidate, current: Schedule | None, now: dt.datetime) -> None:
    """Raises BrokenPlanError or a RefusalError."""
    rules, rest = candidate.day_problem.rules, candidate.rest
    day = rules.day
    problem = rest.room_left(candidate.problem, candidate.day_problem.begun) if rest else candidate.problem
    check_plan(problem, candidate.plan)
    refuse_if_over(day, now)
    edge = day.minutes_begun(now)
    if edge and _begun(_planned_times(candidate), edge) != _begun(_issued_times(current, rules.property_ids), edge):
        raise HourBeganError


def _planned_times(candidate: Candidate) -> TimesBySector:
    times = candidate.times
    return {demand.sector_id: times.get(sector.id, ()) for demand, sector in candidate.day_problem.pairs()}


def _issued_times(current: Schedule | None, property_ids: Collection[int] | None) -> TimesBySector:
    if current is None:
        return {}
    lines = current.lines if property_ids is None else current.lines.filter(order__property__in=property_ids)
    rows = lines.order_by().values_list("sector", "windows", "exact_times")
    return {sector_id: stored_times(mask, exact_times) for sector_id, mask, exact_times in rows}


def _begun(times: TimesBySector, edge: int) -> TimesBySector:
    return {sector_id: begun for sector_id, blocks in times.items() if (begun := before(blocks, edge))}
