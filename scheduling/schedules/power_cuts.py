"""The solver sees a power cut as hours that are closed. This names it as the cause of what is lost in them."""

from collections import Counter, defaultdict

from irrigation.district.models.events import EventKind
from scheduling.planning.day_problem import DayProblem
from scheduling.solver.usage import Obstacle

POWER_CUT = Obstacle("power-cut")


class PowerCuts:
    def __init__(self, day_problem: DayProblem) -> None:
        limits = day_problem.rules.limits
        canal_names = {canal.id: canal.name for canal in limits.canals}
        self.window_minutes = day_problem.day.window_minutes
        self.windows: dict[str | None, set[int]] = defaultdict(set)  # by canal; None is the district
        for restriction, windows in limits.restrictions.items():
            if restriction.kind == EventKind.POWER_CUT:
                self.windows[canal_names.get(restriction.canal_id or 0)].update(windows)

    def blamed(self, causes: dict[Obstacle, int]) -> dict[Obstacle, int]:
        """Return a sector's unserved minutes by cause. A power cut takes the blame for no longer than it lasts."""
        if not self.windows:
            return causes
        minutes_by_cause = Counter(causes)
        for canal_name, windows in self.windows.items():
            closed = Obstacle("closed", canal_name)
            minutes = min(minutes_by_cause[closed], len(windows) * self.window_minutes)
            minutes_by_cause[closed] -= minutes
            minutes_by_cause[POWER_CUT] += minutes
        return dict(+minutes_by_cause)
