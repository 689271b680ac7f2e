from django.db import models
from django.utils import timezone

from irrigation.district.models import Farmer


class Mail(models.Model):
    """A message in the outbox. A farmer's is written as it leaves, so that it can only tell the current order."""

    date = models.DateField(db_index=True)
    farmer = models.ForeignKey(Farmer, models.CASCADE, null=True, blank=True, related_name="+")
    # For an operator:
    address = models.CharField(max_length=254, blank=True)
    topic = models.CharField(max_length=32, blank=True)  # each is told once a day
    text = models.TextField(blank=True)

    due_at = models.DateTimeField(null=True, default=timezone.now, db_index=True)  # null once sent or given up
    attempts = models.PositiveSmallIntegerField(default=0)
    sent_at = models.DateTimeField(null=True, blank=True)
    error = models.TextField(blank=True)
