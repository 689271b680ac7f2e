from zoneinfo import ZoneInfo

from django.db import models

from irrigation.tables.records import MAX_NAME


class District(models.Model):
    """An install serves one district."""

    class Sample(models.TextChoices):
        MADE_UP = "made-up", "made-up"
        JAIBA = "jaiba", "jaiba"

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    name = models.CharField(max_length=MAX_NAME)
    time_zone = models.CharField(max_length=64, default="America/Sao_Paulo")
    day_start_hour = models.PositiveSmallIntegerField(default=6)
    currency = models.CharField(max_length=8, blank=True)  # blank: the dissertation's nameless monetary units
    sample = models.CharField(max_length=16, choices=Sample, blank=True)  # blank: a real district

    class Meta:
        constraints = [
            models.CheckConstraint(condition=models.Q(id=1), name="one_district"),
            models.CheckConstraint(condition=models.Q(day_start_hour__lt=24), name="day_starts_at_an_hour"),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)


class Farmer(models.Model):
    name = models.CharField(max_length=MAX_NAME)

    def __str__(self) -> str:
        return self.name


class Property(models.Model):
    """A lot. It gets one service order a day."""

    name = models.CharField(max_length=MAX_NAME, unique=True)
    farmer = models.ForeignKey(Farmer, models.PROTECT, null=True, blank=True, related_name="properties")

    class Meta:
        verbose_name_plural = "properties"

    def __str__(self) -> str:
        return self.name


class PumpFigures(models.Model):
    """What a sector draws while it runs."""

    flow_m3h = models.DecimalField(max_digits=10, decimal_places=3)
    power_kw = models.DecimalField(max_digits=10, decimal_places=3)

    class Meta:
        abstract = True
        constraints = [
            models.CheckConstraint(condition=models.Q(flow_m3h__gt=0, power_kw__gte=0), name="%(class)s_draws_water")
        ]


class Sector(PumpFigures):
    property = models.ForeignKey(Property, models.PROTECT, related_name="sectors", db_index=False)
    name = models.CharField(max_length=MAX_NAME)
    added_for = models.DateField(null=True, blank=True, editable=False)  # the day whose sheet brought it in, if one did

    class Meta(PumpFigures.Meta):
        constraints = [
            *PumpFigures.Meta.constraints,
            models.UniqueConstraint(fields=["property", "name"], name="sector_name_once_a_property"),
        ]

    def __str__(self) -> str:
        return self.name
