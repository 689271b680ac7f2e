from scheduling.models.calendar import CalendarEvent
from scheduling.models.discount_studies import DiscountStudy, StudiedLot
from scheduling.models.mail import Mail, MailPause
from scheduling.models.runs import Pulse, Run
from scheduling.models.schedules import MissedOrder, OrderLine, PackedLines, Schedule, ServiceOrder, SolvedProblem

__all__ = [
    "CalendarEvent",
    "DiscountStudy",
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
    "StudiedLot",
]
