"""Is a day out, and is anything wrong with it?"""

import datetime as dt
from dataclasses import dataclass

from irrigation.district.days import OperatingDay, coming_date, operating_day, running_date
from irrigation.district.models import DayDemand, District
from irrigation.refusal import RefusalError
from scheduling.issuing import current_schedule, refuse_if_too_late
from scheduling.models import Run, Schedule
from scheduling.night import is_night


@dataclass(frozen=True)
class Overview:
    day: OperatingDay
    demand: DayDemand | None
    schedule: Schedule | None
    last_run: Run | None
    too_late: str  # why the day can no longer be planned, if so

    @property
    def is_outdated(self) -> bool:
        return bool(self.schedule and self.demand and self.schedule.demand_digest != self.demand.digest)

    @property
    def can_plan(self) -> bool:
        return bool(self.demand and not self.too_late and not (self.last_run and self.last_run.is_active))


def overview(district: District, date: dt.date, now: dt.datetime) -> Overview:
    # The run is read first: if it ends in between, the page shows it as active and asks again.
    last_run = Run.objects.filter(date=date).order_by("pk").last()
    schedule = current_schedule(date)
    day = schedule.day if schedule else operating_day(district, date)
    too_late = ""
    try:
        refuse_if_too_late(day, now)
    except RefusalError as refusal:
        too_late = str(refusal)
    return Overview(day, DayDemand.objects.filter(date=date).first(), schedule, last_run, too_late)


def date_to_show(district: District, now: dt.datetime) -> dt.date:
    """The running day, or at night the one about to start; if that has no demand, the next that has."""
    date = running_date(district, now)
    if is_night(district, now) and date < now.astimezone(district.zone).date():
        date = coming_date(district, now)
    return DayDemand.objects.filter(date__gte=date).order_by("date").values_list("date", flat=True).first() or date
