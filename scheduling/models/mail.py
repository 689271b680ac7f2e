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
    sent_at = models.DateTimeField(null=True, blank=True)  # with an error too, the server never confirmed it
    error = models.TextField(blank=True)
    # The gist of an answer that may be about the account. It is kept until any message leaves.
    refusal = models.CharField(max_length=300, blank=True, default="", db_default="", db_index=True)


class MailPause(models.Model):
    """No e-mail is tried before `until`. There is one row at most, from a failure until a message leaves."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    kind = models.CharField(max_length=16)  # what failed: the server or the account
    failures = models.PositiveIntegerField()  # in a row
    until = models.DateTimeField()
    error = models.TextField()
    settings_digest = models.CharField(max_length=64)  # of the mail settings that failed, under the secret key
