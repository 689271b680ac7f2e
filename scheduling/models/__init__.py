from scheduling.models.runs import Run
from scheduling.models.schedules import OrderLine, Schedule, ServiceOrder, SolvedProblem

__all__ = ["OrderLine", "Run", "Schedule", "ServiceOrder", "SolvedProblem"]
