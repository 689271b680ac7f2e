"""How far a day has got: its demand, its last run, its draft and its issued version."""

import datetime as dt
from dataclasses import dataclass
from decimal import Decimal

from irrigation.agronomy.planted_sectors import computable_sectors
from irrigation.district.models import DayDemand, District, WeeklyDemand
from irrigation.district.operating_day import OperatingDay, coming_date, running_date
from irrigation.district.planned_demand import has_demand
from irrigation.district.rules.day_rules import day_rules
from irrigation.district.rules.night_hours import night_of
from irrigation.refusal import RefusalError
from scheduling.models import Run, Schedule
from scheduling.planning.input_digests import Inputs, day_inputs
from scheduling.planning.planned_day import day_of
from scheduling.schedules.versions import day_stamp


@dataclass
class DayStatus:
    day: OperatingDay
    demand: DayDemand | None  # the day's own
    has_demand: bool  # of any layer
    can_compute_demand: bool  # from the weather
    current: Schedule | None
    draft: Schedule | None
    last_run: Run | None
    stamp: str
    windows_begun: int
    inputs: Inputs | None = None  # None where the day has no outorga or tariff, or is over
    missing_rules: str | None = None  # why a day that is not over has no inputs

    @property
    def is_over(self) -> bool:
        return self.windows_begun == self.day.window_count

    @property
    def is_idle(self) -> bool:
        """The day can still change, and no run is planning it."""
        is_being_planned = self.last_run is not None and self.last_run.is_active
        return not self.is_over and not is_being_planned

    @property
    def can_plan(self) -> bool:
        return self.is_idle and bool(self.inputs) and (self.has_demand or self.can_compute_demand)

    @property
    def latest(self) -> Schedule | None:
        """The schedule that an edit starts from."""
        return self.draft or self.current

    @property
    def draft_cost_change(self) -> Decimal | None:
        if self.draft is None or self.current is None:
            return None
        return self.draft.cost - self.current.cost

    def can_edit(self, schedule: Schedule) -> bool:
        return self.is_idle and schedule == self.latest


def day_status(district: District, date: dt.date, now: dt.datetime) -> DayStatus:
    # The run is read first: if it ends in between, the page shows it as active and asks again.
    last_run = Run.objects.of_day(date).last()
    stamp = day_stamp(date)
    day = day_of(district, date)
    status = DayStatus(
        day=day,
        demand=demand_with_upload(date),
        has_demand=has_demand(date),
        can_compute_demand=computable_sectors().exists(),
        current=Schedule.objects.current(date),
        draft=Schedule.objects.draft(date),
        last_run=last_run,
        stamp=stamp,
        windows_begun=day.windows_begun(now),
    )
    if not status.is_over:
        try:
            status.inputs = day_inputs(district, day_rules(district, day))
        except RefusalError as refusal:
            status.missing_rules = str(refusal)
    return status


def demand_with_upload(date: dt.date) -> DayDemand | None:
    """Return the day's demand and the record of its file, without the file's content."""
    return DayDemand.objects.filter(date=date).select_related("upload").defer("upload__packed").first()


def date_of_today(district: District, now: dt.datetime) -> dt.date:
    """Return the running day or, in the night before it, the one about to start."""
    if _is_next_day_about_to_start(district, now):
        return coming_date(district, now)
    return running_date(district, now)


def date_to_show(district: District, now: dt.datetime) -> dt.date:
    """Return the date of today, unless the running day has no demand and a later one is of more use."""
    running = running_date(district, now)
    coming = coming_date(district, now)
    if _is_next_day_about_to_start(district, now):
        return coming
    if WeeklyDemand.objects.valid_on(running).exists():
        return running
    dates_with_demand = DayDemand.objects.order_by("date").values_list("date", flat=True)
    next_with_demand = dates_with_demand.filter(date__gte=running).first()
    if next_with_demand is None:
        return running if dates_with_demand.exists() else coming
    if next_with_demand > coming and dates_with_demand.filter(date__lt=running).exists():
        return running
    return next_with_demand


def _is_next_day_about_to_start(district: District, now: dt.datetime) -> bool:
    coming = coming_date(district, now)
    return night_of(district, coming).opens_at <= now and coming == now.astimezone(district.zone).date()
