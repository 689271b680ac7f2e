import datetime as dt
from typing import Self

from django.db import models


class Dated(models.Model):
    """Holds between two dates, both included. Either end may be open."""

    valid_from = models.DateField(null=True, blank=True)
    valid_until = models.DateField(null=True, blank=True)

    class Meta:
        abstract = True
        constraints = [
            models.CheckConstraint(
                condition=models.Q(valid_from__lte=models.F("valid_until")), name="%(class)s_begins_before_it_ends"
            )
        ]

    @classmethod
    def in_force(cls, date: dt.date) -> Self | None:
        """Where two overlap, the one that began later."""
        begun = models.Q(valid_from=None) | models.Q(valid_from__lte=date)
        not_over = models.Q(valid_until=None) | models.Q(valid_until__gte=date)
        valid = cls._default_manager.filter(begun, not_over)
        return valid.order_by(models.F("valid_from").desc(nulls_last=True), "-pk").first()
