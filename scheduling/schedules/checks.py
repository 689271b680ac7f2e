"""The first step of storing a plan: hold it to its problem's rules, and to the hours that have begun."""

import datetime as dt
from collections.abc import Mapping, Sequence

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
    day = candidate.day_problem.day
    check_plan(candidate.problem, candidate.plan)
    refuse_if_over(day, now)
    edge = day.minutes_begun(now)
    if edge and _begun(_planned_times(candidate), edge) != _begun(_issued_times(current), edge):
        raise HourBeganError


def _planned_times(candidate: Candidate) -> TimesBySector:
    times = candidate.times
    return {demand.sector_id: times.get(sector.id, ()) for demand, sector in candidate.day_problem.pairs()}


def _issued_times(current: Schedule | None) -> TimesBySector:
    if current is None:
        return {}
    lines = current.lines.order_by().values_list("sector", "windows", "exact_times")
    return {sector_id: stored_times(mask, exact_times) for sector_id, mask, exact_times in lines}


def _begun(times: TimesBySector, edge: int) -> TimesBySector:
    return {sector_id: begun for sector_id, blocks in times.items() if (begun := before(blocks, edge))}
