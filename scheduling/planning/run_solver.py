"""Call the solver for a run, and fall back to the first fit when the search fails."""

import logging
from collections.abc import Callable

from django.db import Error
from django.utils.translation import gettext as _

from irrigation.formatting.translatable import translatable
from irrigation.refusal import RefusalError
from scheduling.models import Run
from scheduling.solver import Plan, Problem, Progress, Stop, fairness, solve
from scheduling.solver.first_fit import first_fit

ATTEMPTS_WITH_THE_SEARCH = 2  # after these, it may be the search itself that kills the worker

logger = logging.getLogger(__name__)


class RunSolver:
    """The run's method. Where that is `auto` and it fails, the first fit."""

    def __init__(self, run: Run, is_told_to_stop: Callable[[], bool], on_progress: Callable[[Progress], None]) -> None:
        self.run, self.is_told_to_stop, self.on_progress = run, is_told_to_stop, on_progress
        self.search_works = run.attempt <= ATTEMPTS_WITH_THE_SEARCH or run.method != "auto"
        self.fell_back = False

    def solve(self, problem: Problem, share_of_the_time: float = 1) -> Plan:
        plan = self._search(problem, self.run.seconds * share_of_the_time) if self.search_works else None
        if plan is None:
            self.search_works, self.fell_back = False, True
            return first_fit(problem)
        if not plan.found:
            raise RefusalError(translatable(self._no_plan_message))
        return plan

    def _no_plan_message(self) -> str:
        text = _("The method %(method)s found no plan that serves every hour. The method auto always finds one.")
        return text % {"method": self.run.method}

    def _search(self, problem: Problem, seconds: float) -> Plan | None:
        stop = Stop(seconds, requested=self.is_told_to_stop)
        try:
            return solve(problem, self.run.method, stop, on_progress=self.on_progress)
        except Error:
            raise
        except Exception:
            if self.run.method != "auto":
                raise
            logger.exception("The search failed in run %s, so the first fit is used", self.run.pk)
            return None

    def full_discounts(self, problem: Problem, plan: Plan) -> dict[str, float]:
        """Without the search there are none, and the day does not count in the ledger."""
        try:
            return fairness.full_discounts(problem, plan.windows) if self.search_works else {}
        except Exception:
            logger.exception("The search failed in run %s, so the day is left out of the ledger", self.run.pk)
            return {}
