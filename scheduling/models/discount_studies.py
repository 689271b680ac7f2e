import datetime as dt
from decimal import Decimal
from typing import NamedTuple

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from irrigation.district.models import Property, TariffSeries
from scheduling.models.runs import ACTIVE_STATES


class PlannedDay(NamedTuple):
    """A held-back day, planned with the first so many lots of the study's list on their new hours."""

    date: str
    lots_changed: int
    cost: float
    unserved_m3: float
    flows_m3h: list[float]  # the mean of each window


class DiscountStudy(models.Model):
    """Which discount hours each lot should ask for. It is carried out in steps, and each is stored as it ends."""

    class State(models.TextChoices):
        QUEUED = "queued", _("Waiting for a worker")
        RUNNING = "running", _("Studying")
        DONE = "done", pgettext_lazy("study", "Done")
        FAILED = "failed", _("Failed")
        CANCELLED = "cancelled", pgettext_lazy("study", "Cancelled")

    author = models.CharField(max_length=150)
    language = models.CharField(max_length=8)  # of whoever asked
    first_day = models.DateField()
    last_day = models.DateField()
    placements = models.JSONField()  # those on offer
    fixed_lots = models.JSONField(default=list)  # ids
    most_lots = models.PositiveIntegerField(null=True, blank=True)
    choosing_days = models.JSONField(default=list)  # ISO dates, as are the next
    held_back_days = models.JSONField(default=list)

    state = models.CharField(max_length=16, choices=State, default=State.QUEUED)
    attempt = models.PositiveSmallIntegerField(default=0)  # rises with each claim, which disowns the one before
    lease_until = models.DateTimeField(null=True, blank=True)
    progress = models.FloatField(default=0)  # from 0 to 1
    created_at = models.DateTimeField(default=timezone.now)
    finished_at = models.DateTimeField(null=True, blank=True)
    error = models.TextField(blank=True)  # in the district's language
    translated_error = models.TextField(blank=True)  # in `language`

    lots_changing = models.PositiveIntegerField(null=True, blank=True)  # None until the choice is made
    planned = models.JSONField(default=list)  # of `PlannedDay`
    window_clocks = models.JSONField(default=list)  # when each window begins, such as "06:00"
    flow_limits = models.JSONField(default=list)  # by window, the highest of the held-back days

    class Meta:
        verbose_name = _("study of discount hours")

    @property
    def is_active(self) -> bool:
        return self.state in ACTIVE_STATES

    @property
    def error_for_author(self) -> str:
        return self.translated_error or self.error

    @property
    def planned_days(self) -> list[PlannedDay]:
        return [PlannedDay(**values) for values in self.planned]

    @property
    def measured_dates(self) -> list[dt.date]:
        """The held-back days that were planned. A study that was stopped has fewer than it meant to."""
        return sorted({dt.date.fromisoformat(day.date) for day in self.planned_days})


class StudiedLot(models.Model):
    """What a study found for one lot. Costs and volumes are sums over the days that it measured."""

    study = models.ForeignKey(DiscountStudy, models.CASCADE, related_name="lots", db_index=False)
    property = models.ForeignKey(Property, models.CASCADE, related_name="studied")
    tariff = models.ForeignKey(TariffSeries, models.SET_NULL, null=True, related_name="+")  # that it had
    hours_before = models.TextField(blank=True)  # blank where its tariff has no discount
    hours_after = models.TextField(blank=True)  # blank where it should not change
    rank = models.PositiveIntegerField(null=True)  # from 1, among those that should change
    cost_before = models.DecimalField(max_digits=18, decimal_places=2, default=Decimal(0))
    cost_after = models.DecimalField(max_digits=18, decimal_places=2, default=Decimal(0))
    m3_before = models.FloatField(default=0)
    m3_after = models.FloatField(default=0)
    nights_before = models.PositiveSmallIntegerField(default=0)  # in which something of it is switched
    nights_after = models.PositiveSmallIntegerField(default=0)
    applied_from = models.DateField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["study", "property"], name="lot_once_a_study")]
