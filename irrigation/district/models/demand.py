from django.db import models

from irrigation.district.models.register import PumpFigures, Sector


class DayDemand(models.Model):
    """The demand of one operating day. `digest` changes whenever its rows do."""

    date = models.DateField(unique=True)
    digest = models.CharField(max_length=64)
    source = models.CharField(max_length=255)  # the file's name
    updated_at = models.DateTimeField()


class SectorDemand(PumpFigures):
    """The flow and power are those of that day's sheet: the register may have moved on since."""

    day = models.ForeignKey(DayDemand, models.CASCADE, related_name="rows", db_index=False)
    sector = models.ForeignKey(Sector, models.PROTECT, related_name="demands")
    hours = models.PositiveSmallIntegerField()

    class Meta(PumpFigures.Meta):
        constraints = [
            *PumpFigures.Meta.constraints,
            models.UniqueConstraint(fields=["day", "sector"], name="one_demand_a_sector_and_day"),
            models.CheckConstraint(condition=models.Q(hours__lte=24), name="hours_fit_in_a_day"),
        ]
