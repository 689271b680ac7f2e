"""What a monitor is told about the whole service."""

import datetime as dt
from dataclasses import dataclass

from irrigation.district.models import District
from irrigation.district.operating_day import DAY, running_date
from scheduling.messages.email.undelivered import undelivered_mail
from scheduling.models import Mail, Schedule
from scheduling.runs.liveness import CLOCK, WORKER, alive


@dataclass(frozen=True)
class ServiceStatus:
    date: dt.date  # of the running day
    is_clock_alive: bool
    is_worker_alive: bool
    is_issued: bool
    is_next_issued: bool
    delayed_mail_count: int
    failed_mail_count: int

    @property
    def is_ok(self) -> bool:
        """E-mail is left out of this, so that one wrong address cannot hide a missing day."""
        return self.is_clock_alive and self.is_worker_alive and self.is_issued

    @property
    def is_mail_ok(self) -> bool:
        return not self.delayed_mail_count and not self.failed_mail_count


def service_status(now: dt.datetime) -> ServiceStatus:
    district = District.objects.first()
    today = running_date(district, now) if district else now.date()
    is_alive = alive(now)
    issued_dates = set(Schedule.objects.filter(is_current=True, date__gte=today).values_list("date", flat=True))
    trouble = undelivered_mail(Mail.objects.filter(date__gte=today), now)
    return ServiceStatus(
        date=today,
        is_clock_alive=is_alive[CLOCK],
        is_worker_alive=is_alive[WORKER],
        is_issued=today in issued_dates,
        is_next_issued=today + DAY in issued_dates,
        delayed_mail_count=trouble.delayed.count(),
        failed_mail_count=trouble.failed.count(),
    )
