from scheduling.models.mail import Mail
from scheduling.models.runs import Pulse, Run
from scheduling.models.schedules import MissedOrder, OrderLine, Schedule, ServiceOrder, SolvedProblem

__all__ = ["Mail", "MissedOrder", "OrderLine", "Pulse", "Run", "Schedule", "ServiceOrder", "SolvedProblem"]
