"""Call the solver for a run, and fall back to the first fit when the search fails."""

import logging
from collections.abc import Callable
from functools import partial

from django.db import Error
from django.utils.translation import gettext as _

from irrigation.formatting.translatable import translatable
from irrigation.refusal import RefusalError
from scheduling.models import Run
from scheduling.solver import Plan, Problem, Progress, Stop, fairness, solve
from scheduling.solver.entry import solve_timed
from scheduling.solver.first_fit import first_fit
from scheduling.solver.timed.commitments import Commitments
from scheduling.solver.timed.first_fit import timed_first_fit

ATTEMPTS_WITH_THE_SEARCH = 2  # after these, it may be the search itself that kills the worker
CLOSE_ENOUGH = 0.001  # the proven gap at which a solve that is only for its bound ends

logger = logging.getLogger(__name__)


def refuse_unless_auto(method: str) -> None:
    """For a timed day."""

    def message() -> str:
        text = _("The method %(method)s plans only whole hours, on pumps that have no rules. Use the method auto.")
        return text % {"method": method}

    if method != "auto":
        raise RefusalError(translatable(message))


class RunSolver:
    """The run's method. Where that is `auto` and it fails, the first fit."""

    def __init__(self, run: Run, is_told_to_stop: Callable[[], bool], on_progress: Callable[[Progress], None]) -> None:
        self.run, self.is_told_to_stop, self.on_progress = run, is_told_to_stop, on_progress
        self.search_works = run.attempt <= ATTEMPTS_WITH_THE_SEARCH or run.method != "auto"
        self.fell_back = False

    def solve(self, problem: Problem, share_of_the_time: float = 1) -> Plan:
        plan = self._search(partial(solve, problem, self.run.method), self.run.seconds * share_of_the_time)
        if plan is None:
            return first_fit(problem)
        if not plan.found:
            raise RefusalError(translatable(self._no_plan_message))
        return plan

    def solve_timed(self, problem: Problem, commitments: Commitments) -> Plan:
        refuse_unless_auto(self.run.method)
        plan = self._search(partial(solve_timed, problem, commitments), self.run.seconds)
        return plan or timed_first_fit(problem, commitments)

    def solve_for_a_bound(self, problem: Problem, start_from: Plan, share_of_the_time: float) -> Plan | None:
        """With `auto`, and out of the run's progress. A failure costs the run only its bound."""
        is_close = False

        def note(progress: Progress) -> None:
            nonlocal is_close
            if progress.objective is not None and progress.lower_bound is not None:
                is_close = progress.lower_bound >= (1 - CLOSE_ENOUGH) * progress.objective

        if not self.search_works:
            return None
        stop = Stop(self.run.seconds * share_of_the_time, requested=lambda: self.is_told_to_stop() or is_close)
        try:
            return solve(problem, stop=stop, start_from=start_from, on_progress=note)
        except Error:
            raise
        except Exception:
            logger.exception("The search failed in run %s, so the replan has no bound", self.run.pk)
            return None

    def _no_plan_message(self) -> str:
        text = _("The method %(method)s found no plan that serves every hour. The method auto always finds one.")
        return text % {"method": self.run.method}

    def _search(self, search: Callable[..., Plan], seconds: float) -> Plan | None:
        """None means that the first fit must be used."""
        if self.search_works:
            try:
                return search(Stop(seconds, requested=self.is_told_to_stop), on_progress=self.on_progress)
            except Error:
                raise
            except Exception:
                if self.run.method != "auto":
                    raise
                logger.exception("The search failed in run %s, so the first fit is used", self.run.pk)
        self.search_works, self.fell_back = False, True
        return None

    def full_discounts(self, problem: Problem, plan: Plan) -> dict[str, float]:
        """Without the search there are none, and the day does not count in the ledger."""
        try:
            return fairness.full_discounts(problem, plan.times) if self.search_works else {}
        except Exception:
            logger.exception("The search failed in run %s, so the day is left out of the ledger", self.run.pk)
            return {}
