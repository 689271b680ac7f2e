import datetime as dt

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from irrigation.district.models.records import Dated
from irrigation.district.models.register import Sector
from irrigation.spreadsheets.clock_ranges import MINUTES_A_DAY
from irrigation.spreadsheets.weekdays import EVERY_DAY


class WeeklyDemandQuerySet(models.QuerySet["WeeklyDemand"]):
    def overlapping(self, first: dt.date | None, last: dt.date | None) -> "WeeklyDemandQuerySet":
        """Those that are valid at some time between the dates. None is an open end."""
        rows = self
        if first:
            rows = rows.filter(Q(valid_until=None) | Q(valid_until__gte=first))
        if last:
            rows = rows.filter(Q(valid_from=None) | Q(valid_from__lte=last))
        return rows

    def valid_on(self, date: dt.date) -> "WeeklyDemandQuerySet":
        return self.overlapping(date, date).filter(sector__retired=False, sector__property__retired=False)

    def asking_on(self, date: dt.date) -> "WeeklyDemandQuerySet":
        """Those that are valid on the date and name its day of the week. No two are of the same sector."""
        is_named = models.F("weekdays").bitand(1 << date.weekday())
        return self.valid_on(date).alias(is_named=is_named).filter(is_named__gt=0)


class WeeklyDemand(Dated):
    """The minutes that a sector asks for on some days of every week, at the flow and power that the register has."""

    sector = models.ForeignKey(Sector, models.CASCADE, related_name="weekly_demands")
    weekdays = models.PositiveSmallIntegerField()  # bit 0 is Monday
    minutes = models.PositiveSmallIntegerField()

    objects = WeeklyDemandQuerySet.as_manager()

    class Meta:
        verbose_name = _("weekly demand")
        verbose_name_plural = _("weekly demand")
        constraints = [
            models.CheckConstraint(condition=Q(weekdays__range=(1, EVERY_DAY)), name="weekly_demand_names_a_day"),
            models.CheckConstraint(condition=Q(minutes__lte=MINUTES_A_DAY), name="weekly_demand_fits_in_a_day"),
        ]
