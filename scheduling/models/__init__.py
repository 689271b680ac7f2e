from scheduling.models.calendar import CalendarEvent
from scheduling.models.mail import Mail, MailPause
from scheduling.models.runs import Pulse, Run
from scheduling.models.schedules import MissedOrder, OrderLine, PackedLines, Schedule, ServiceOrder, SolvedProblem

__all__ = [
    "CalendarEvent",
    "Mail",
    "MailPause",
    "MissedOrder",
    "OrderLine",
    "PackedLines",
    "Pulse",
    "Run",
    "Schedule",
    "ServiceOrder",
    "SolvedProblem",
]
