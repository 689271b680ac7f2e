"""A planned day. These rows copy all that they show, so that no later change to the district alters an order."""

import bz2
import datetime as dt
import gzip
import json
from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any
from zoneinfo import ZoneInfo

from django.db import models
from django.utils import timezone

from irrigation.district.models import Farmer, Property, Sector
from irrigation.district.models.events import CALL_OFFS
from irrigation.district.models.packing import Pack, PackableDay
from irrigation.district.models.register import PumpFigures
from irrigation.district.operating_day import OperatingDay
from irrigation.spreadsheets.records import MAX_NAME
from scheduling.models.stored_lists import Cause, Shortage, StoredCanal, StoredRestriction, stored_times
from scheduling.solver.times import HOUR, Block, minutes_of

THOUSANDTH = Decimal("0.001")
GZIP_MAGIC = b"\x1f\x8b"


def over_minutes(an_hour: Decimal, minutes: int) -> Decimal:
    """The m³ of a flow, or the kWh of a power, as they are stored."""
    return (an_hour * minutes / HOUR).quantize(THOUSANDTH)


class Totals(models.Model):
    volume_m3 = models.DecimalField(max_digits=18, decimal_places=3)
    unserved_m3 = models.DecimalField(max_digits=18, decimal_places=3)
    energy_kwh = models.DecimalField(max_digits=18, decimal_places=3)
    cost = models.DecimalField(max_digits=22, decimal_places=2)
    minutes = models.PositiveIntegerField(default=0)  # placed
    cheap_minutes = models.PositiveIntegerField(default=0)  # in the cheapest windows of their tariff
    unserved_minutes = models.PositiveIntegerField(default=0)
    # The same three rounded up, which the API gives as whole numbers. Never show them or add them up.
    hours = models.PositiveIntegerField()
    cheap_hours = models.PositiveIntegerField()
    unserved_hours = models.PositiveIntegerField()

    class Meta:
        abstract = True


class ScheduleManager(models.Manager["Schedule"]):
    def current(self, date: dt.date) -> "Schedule | None":
        return self.filter(date=date, is_current=True).first()

    def draft(self, date: dt.date) -> "Schedule | None":
        return self.filter(date=date, version=None).first()


class Schedule(Totals, PackableDay):
    """A version of a day, or its one draft. After a version is issued, only `is_current` and its packing change."""

    date = models.DateField()
    version = models.PositiveIntegerField(null=True, blank=True)  # null for the draft
    is_current = models.BooleanField(default=False)
    edits = models.PositiveIntegerField(default=0)  # by hand, since it was solved
    made_at = models.DateTimeField()  # issued; for the draft, last changed
    author = models.CharField(max_length=150)
    reason = models.CharField(max_length=200, blank=True)
    inputs = models.JSONField()  # digests of what it was planned from
    reused_from = models.DateField(null=True, blank=True)
    starts_at = models.DateTimeField()
    time_zone = models.CharField(max_length=64)
    window_minutes = models.PositiveSmallIntegerField(default=HOUR)
    currency = models.CharField(max_length=8, blank=True)
    sector_count = models.PositiveIntegerField()
    changed_orders = models.PositiveIntegerField()  # against the version before
    method = models.CharField(max_length=16)
    objective = models.FloatField()
    lower_bound = models.FloatField(null=True, blank=True)  # on the objective
    solver_notes = models.JSONField()  # the rest of the plan file: seed, iterations, seconds, window prices, fairness
    baseline_cost = models.FloatField()  # of the same hours, spread evenly over the open windows
    permitted_m3 = models.FloatField()
    shortages = models.JSONField()  # read by `stored_shortages`
    restrictions = models.JSONField(default=list)  # read by `stored_restrictions`
    # A value a window:
    energy_prices = models.JSONField()
    flow_limits = models.JSONField()
    flows = models.JSONField()
    canals = models.JSONField()  # read by `stored_canals`

    objects = ScheduleManager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["date", "version"], name="versions_count_within_a_day"),
            models.UniqueConstraint(fields=["date"], condition=models.Q(is_current=True), name="one_current_version"),
            models.UniqueConstraint(fields=["date"], condition=models.Q(version=None), name="one_draft"),
        ]

    @cached_property
    def day(self) -> OperatingDay:
        return OperatingDay(self.date, self.starts_at, len(self.flows), ZoneInfo(self.time_zone), self.window_minutes)

    @property
    def orders(self) -> "models.QuerySet[ServiceOrder]":
        """With their lines at hand. To add up many days, ask `ServiceOrder.objects`, which unpacks nothing."""
        self.unpack()
        return self.stored_orders.all()

    @property
    def lines(self) -> "models.QuerySet[OrderLine]":
        self.unpack()
        return self.rows_in_table()

    def rows_in_table(self) -> "models.QuerySet[OrderLine]":
        return OrderLine.objects.filter(order__schedule=self)

    @property
    def stored_shortages(self) -> list[Shortage]:
        """The largest first."""
        return [Shortage.read(values) for values in self.shortages]

    @property
    def stored_restrictions(self) -> list[StoredRestriction]:
        return [StoredRestriction(**values) for values in self.restrictions]

    @property
    def call_off_ids(self) -> set[int | None]:
        return {stored.event_id for stored in self.stored_restrictions if stored.kind in CALL_OFFS}

    @property
    def called_off_m3(self) -> float:
        return round(sum(stored.called_off_m3 for stored in self.stored_restrictions), 3)

    @property
    def stored_canals(self) -> list[StoredCanal]:
        return [StoredCanal(**values) for values in self.canals]

    @property
    def open_windows(self) -> set[int]:
        return {window for window, limit in enumerate(self.flow_limits) if limit}

    @property
    def gap_percent(self) -> float | None:
        """The proven distance to the optimum."""
        if self.lower_bound is None:
            return None
        if not self.objective:
            return 0
        return 100 * max(1 - self.lower_bound / self.objective, 0)

    @property
    def search_gap_percent(self) -> float | None:
        """The proven distance to the best plan that counts fair turns and steady times. None if none were counted."""
        search_gap = self.solver_notes.get("search_gap")
        return None if search_gap is None else 100 * float(search_gap)

    @property
    def fairness_percent(self) -> float | None:
        """What fair turns and steady times add to the cost."""
        fairness_cost = self.solver_notes.get("fairness_cost")
        if fairness_cost is None or self.cost <= fairness_cost:
            return None
        return 100 * float(fairness_cost) / (float(self.cost) - float(fairness_cost))

    @property
    def saving_percent(self) -> float:
        return 100 * (1 - float(self.cost) / self.baseline_cost) if self.baseline_cost else 0


class SolvedProblem(models.Model):
    """The problem file and the plan file of a version, as compressed JSON. Apart from it because they are large."""

    schedule = models.OneToOneField(Schedule, models.CASCADE, primary_key=True, related_name="solved")
    problem = models.BinaryField()
    plan = models.BinaryField()

    @staticmethod
    def compressed(file: object) -> bytes:
        return bz2.compress(json.dumps(file, separators=(",", ":")).encode())

    def problem_file(self) -> Any:
        return _decompressed(bytes(self.problem))

    def plan_file(self) -> Any:
        return _decompressed(bytes(self.plan))


def _decompressed(content: bytes) -> Any:
    """The first release used gzip, whose files are half as large again."""
    return json.loads(gzip.decompress(content) if content.startswith(GZIP_MAGIC) else bz2.decompress(content))


class PackedLines(Pack):
    schedule = models.OneToOneField(Schedule, models.CASCADE, primary_key=True, related_name="pack")


class ServiceOrder(Totals):
    """What one property is to do on the day. Numbers follow the order of delivery: by canal, then by property."""

    schedule = models.ForeignKey(Schedule, models.CASCADE, related_name="stored_orders", db_index=False)
    number = models.PositiveIntegerField()
    property = models.ForeignKey(Property, models.PROTECT, related_name="orders")
    property_name = models.CharField(max_length=MAX_NAME)
    farmer = models.ForeignKey(Farmer, models.PROTECT, null=True, blank=True, related_name="orders")
    farmer_name = models.CharField(max_length=MAX_NAME, blank=True)
    canal_key = models.BigIntegerField(null=True, blank=True)
    canal_name = models.CharField(max_length=MAX_NAME, blank=True)
    signature = models.BigIntegerField()  # changes with the farmer, or with any sector's times or unserved hours
    since_version = models.PositiveIntegerField()  # the one in which it last changed
    is_replacement = models.BooleanField(default=False)  # an earlier version told the property something else
    discount = models.FloatField()  # these two are the fairness ledger
    full_discount = models.FloatField()
    # These four are null in the orders of the first release.
    routine = models.BigIntegerField(null=True, blank=True)  # equal on days with the same farmer and clock times
    visits = models.PositiveSmallIntegerField(null=True, blank=True)  # moments at which something is switched
    night_visits = models.PositiveSmallIntegerField(null=True, blank=True)  # those between 23:00 and 05:00
    starts = models.PositiveSmallIntegerField(null=True, blank=True)  # of its pumps

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["schedule", "property"], name="one_order_a_property")]


class OrderLine(PumpFigures):
    """One sector's part of an order. The lines of a pump in order are stored in that order.

    Those of old days are packed, so reach them through `Schedule.lines` or `Schedule.orders`.
    """

    order = models.ForeignKey(ServiceOrder, models.CASCADE, related_name="lines")
    sector = models.ForeignKey(Sector, models.PROTECT, related_name="order_lines")
    sector_name = models.CharField(max_length=MAX_NAME)
    windows = models.BigIntegerField()  # bit j is set if the sector runs in window j
    exact_times = models.JSONField(null=True, blank=True)  # read by `times`; null where the windows are whole hours
    pump_name = models.CharField(max_length=MAX_NAME, blank=True)  # blank for a pump of its own
    unserved_minutes = models.PositiveSmallIntegerField(default=0)
    unserved_hours = models.PositiveSmallIntegerField()  # rounded up, for the API
    causes = models.JSONField(null=True, blank=True)  # read by `stored_causes`
    depth_mm = models.FloatField(null=True, blank=True)  # net, where the area is known
    is_suspended = models.BooleanField(default=False)
    is_pinned = models.BooleanField(default=False)

    class Meta(PumpFigures.Meta):
        ordering = ["id"]

    @property
    def times(self) -> Sequence[Block]:
        return stored_times(self.windows, self.exact_times)

    @property
    def minutes(self) -> int:
        return minutes_of(self.times)

    @property
    def volume_m3(self) -> Decimal:
        return over_minutes(self.flow_m3h, self.minutes)

    @property
    def stored_causes(self) -> list[Cause]:
        return [Cause.read(values) for values in self.causes or ()]


class MissedOrder(models.Model):
    """Someone said that the property did not irrigate as ordered. It covers the hours that had begun by then."""

    date = models.DateField()
    property = models.ForeignKey(Property, models.CASCADE, related_name="+")
    author = models.CharField(max_length=150)
    reported_at = models.DateTimeField(default=timezone.now)
    minutes = models.PositiveIntegerField(default=0)
    hours = models.PositiveIntegerField(default=0)  # rounded up
    volume_m3 = models.DecimalField(max_digits=18, decimal_places=3, default=0)
    cost = models.DecimalField(max_digits=22, decimal_places=2, default=0)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["date", "property"], name="one_report_an_order")]
