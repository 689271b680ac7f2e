from django.db import models

from irrigation.district.models import Farmer, Property


class CalendarEvent(models.Model):
    """What a calendar feed last said of a block. The orders cannot tell, for a property changes hands without them."""

    key = models.CharField(primary_key=True, max_length=100)  # the holder, the sector and the times
    # The feed is that of one of these:
    farmer = models.ForeignKey(Farmer, models.CASCADE, null=True, blank=True, related_name="+")
    property = models.ForeignKey(Property, models.CASCADE, null=True, blank=True, related_name="+")

    date = models.DateField(db_index=True)
    version = models.PositiveIntegerField()  # the day's current one, whose notes the event carries
    title = models.TextField()
    canal_key = models.BigIntegerField(null=True, blank=True)
    starts_at = models.DateTimeField()
    ends_at = models.DateTimeField()
    is_cancelled = models.BooleanField()
    sequence = models.PositiveIntegerField(default=0)
    revised_at = models.DateTimeField()
