"""The first step of storing a plan: hold it to its problem's rules, and to the hours that have begun."""

import datetime as dt

from django.utils.translation import gettext as _

from irrigation.refusal import RefusalError
from scheduling.models import OrderLine, Schedule
from scheduling.planning.candidate import Candidate
from scheduling.planning.planned_day import refuse_if_over
from scheduling.solver import check_plan
from scheduling.solver.window_masks import mask_of


class HourBeganError(RefusalError):
    def __init__(self) -> None:
        super().__init__(_("This would change an hour that has begun. Plan the rest of the day instead."))


def check_candidate(candidate: Candidate, current: Schedule | None, now: dt.datetime) -> None:
    """Raises BrokenPlanError or a RefusalError."""
    day = candidate.day_problem.day
    check_plan(candidate.problem, candidate.plan)
    refuse_if_over(day, now)
    begun_mask = mask_of(range(day.windows_begun(now)))
    if begun_mask and _within(_planned_masks(candidate), begun_mask) != _within(_issued_masks(current), begun_mask):
        raise HourBeganError


def _planned_masks(candidate: Candidate) -> dict[int, int]:
    windows = candidate.plan.windows
    return {demand.sector_id: mask_of(windows.get(sector.id, ())) for demand, sector in candidate.day_problem.pairs()}


def _issued_masks(current: Schedule | None) -> dict[int, int]:
    if current is None:
        return {}
    return dict(OrderLine.objects.filter(order__schedule=current).order_by().values_list("sector", "windows"))


def _within(masks: dict[int, int], windows_mask: int) -> dict[int, int]:
    return {sector_id: mask & windows_mask for sector_id, mask in masks.items() if mask & windows_mask}
