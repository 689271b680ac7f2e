from django.db import models

from irrigation.district.models.dated import Dated
from irrigation.tables.records import MAX_NAME


class Outorga(Dated):
    """The water right: what the agency lets the whole district draw."""

    name = models.CharField(max_length=MAX_NAME)

    def __str__(self) -> str:
        return self.name


class FlowLimit(models.Model):
    outorga = models.ForeignKey(Outorga, models.CASCADE, related_name="flow_limits")
    month = models.PositiveSmallIntegerField()
    flow_m3h = models.DecimalField(max_digits=13, decimal_places=3)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["outorga", "month"], name="one_flow_limit_a_month"),
            models.CheckConstraint(
                condition=models.Q(month__range=(1, 12), flow_m3h__gte=0), name="flow_limit_is_sane"
            ),
        ]
