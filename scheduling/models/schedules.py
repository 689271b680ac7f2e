"""An issued day. These rows copy all that they show, so that no later change to the district alters an order."""

from decimal import Decimal
from functools import cached_property
from zoneinfo import ZoneInfo

from django.db import models

from irrigation.district.days import OperatingDay
from irrigation.district.models import Farmer, Property, Sector
from irrigation.district.models.register import PumpFigures
from irrigation.tables.records import MAX_NAME
from scheduling.models.runs import Run


class Totals(models.Model):
    volume_m3 = models.DecimalField(max_digits=18, decimal_places=3)
    energy_kwh = models.DecimalField(max_digits=18, decimal_places=3)
    cost = models.DecimalField(max_digits=22, decimal_places=2)
    hours = models.PositiveIntegerField()  # placed
    unserved_hours = models.PositiveIntegerField()

    class Meta:
        abstract = True


class Schedule(Totals):
    """A version of a day. After it is issued, only `is_current` ever changes."""

    date = models.DateField()
    version = models.PositiveIntegerField()
    is_current = models.BooleanField(default=True)
    issued_at = models.DateTimeField()
    run = models.OneToOneField(Run, models.PROTECT, related_name="schedule")
    demand_digest = models.CharField(max_length=64)
    starts_at = models.DateTimeField()
    time_zone = models.CharField(max_length=64)
    currency = models.CharField(max_length=8, blank=True)
    sector_count = models.PositiveIntegerField()
    objective = models.FloatField()
    lower_bound = models.FloatField(null=True, blank=True)  # on the objective
    # A value a window:
    energy_prices = models.JSONField()
    flow_limits = models.JSONField()
    flows = models.JSONField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["date", "version"], name="versions_count_within_a_day"),
            models.UniqueConstraint(fields=["date"], condition=models.Q(is_current=True), name="one_current_version"),
        ]

    @cached_property
    def day(self) -> OperatingDay:
        return OperatingDay(self.date, self.starts_at, len(self.flows), ZoneInfo(self.time_zone))


class SolvedProblem(models.Model):
    """The problem file and the plan file of a schedule, as gzipped JSON. Apart from it because they are large."""

    schedule = models.OneToOneField(Schedule, models.CASCADE, primary_key=True, related_name="solved")
    problem = models.BinaryField()
    plan = models.BinaryField()


class ServiceOrder(Totals):
    """What one property is to do on the day."""

    schedule = models.ForeignKey(Schedule, models.CASCADE, related_name="orders", db_index=False)
    number = models.PositiveIntegerField()
    property = models.ForeignKey(Property, models.PROTECT, related_name="orders")
    property_name = models.CharField(max_length=MAX_NAME)
    farmer = models.ForeignKey(Farmer, models.PROTECT, null=True, blank=True, related_name="orders")
    farmer_name = models.CharField(max_length=MAX_NAME, blank=True)
    search_text = models.TextField()  # its names without case or accents, which SQLite cannot ignore by itself

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["schedule", "property"], name="one_order_a_property")]


class OrderLine(PumpFigures):
    order = models.ForeignKey(ServiceOrder, models.CASCADE, related_name="lines")
    sector = models.ForeignKey(Sector, models.PROTECT, related_name="order_lines")
    sector_name = models.CharField(max_length=MAX_NAME)
    windows = models.BigIntegerField()  # bit j is set if the sector runs in window j
    unserved_hours = models.PositiveSmallIntegerField()

    class Meta(PumpFigures.Meta):
        ordering = ["id"]

    @property
    def hours(self) -> int:
        return self.windows.bit_count()

    @property
    def volume_m3(self) -> Decimal:
        return self.flow_m3h * self.hours

    def blocks(self) -> list[range]:
        """The runs of consecutive windows."""
        changes = self.windows ^ self.windows << 1
        edges = [edge for edge in range(changes.bit_length()) if changes >> edge & 1]
        return [range(on, off) for on, off in zip(edges[::2], edges[1::2], strict=True)]
