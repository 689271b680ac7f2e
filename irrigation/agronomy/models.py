from django.db import models

from irrigation.district.models import Station


class Reading(models.Model):
    """What a station measured, as it was given. Days and their ET0 are worked out from these whenever they are read."""

    class Kind(models.TextChoices):
        HOUR = "hour", "hour"
        DAY = "day", "day"
        BDMEP_DAY = "bdmep", "bdmep"  # whose rain is that of the 24 hours up to 12 UTC

    station = models.ForeignKey(Station, models.PROTECT, related_name="readings", db_index=False)
    date = models.DateField()
    kind = models.CharField(max_length=8, choices=Kind)
    hour = models.PositiveSmallIntegerField(default=0)  # for an hour, the one in UTC at which it ends
    values = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["station", "date", "kind", "hour"], name="one_reading_a_time")]


class BalanceDay(models.Model):
    """Every sector's root zone at the end of a day. It can always be worked out again from the day before."""

    date = models.DateField(primary_key=True)
    stamp = models.CharField(max_length=64)  # a digest of the weather and the water that went into it
    sectors = models.BinaryField()  # an array of `water_balance.STATE`, by sector id, compressed by zlib
