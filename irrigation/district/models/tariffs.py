from django.db import models

from irrigation.district.models.dated import Dated
from irrigation.tables.records import MAX_NAME

MINUTES_A_DAY = 24 * 60


class Tariff(Dated):
    name = models.CharField(max_length=MAX_NAME)

    def __str__(self) -> str:
        return self.name


class TariffBand(models.Model):
    """Prices for a stretch of the clock. One that ends at or before its start runs across midnight."""

    tariff = models.ForeignKey(Tariff, models.CASCADE, related_name="bands")
    starts = models.TimeField()
    ends = models.TimeField()
    energy_price = models.DecimalField(max_digits=12, decimal_places=6)  # a kWh
    water_price = models.DecimalField(max_digits=12, decimal_places=6)  # a m³

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=models.Q(energy_price__gte=0, water_price__gte=0), name="prices_are_not_negative"
            )
        ]

    def minutes(self) -> list[int]:
        """The minutes of the clock that the band covers, counted from midnight."""
        first, end = (time.hour * 60 + time.minute for time in (self.starts, self.ends))
        return [minute % MINUTES_A_DAY for minute in range(first, end if end > first else end + MINUTES_A_DAY)]
