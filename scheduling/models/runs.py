import datetime as dt

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from scheduling.models.schedules import Schedule

ACTIVE_STATES = ("queued", "running")


class RunManager(models.Manager["Run"]):
    def of_day(self, date: dt.date) -> models.QuerySet["Run"]:
        """Those that make a schedule for the date, the latest last."""
        return self.filter(date=date).exclude(purpose=Run.Purpose.WHAT_IF).order_by("pk")


class Run(models.Model):
    """One request to plan a day. This row, not the message in the broker, is the record of the work."""

    class State(models.TextChoices):
        QUEUED = "queued", _("Waiting for a worker")
        RUNNING = "running", _("Planning")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")
        CANCELLED = "cancelled", _("Cancelled")

    class Purpose(models.TextChoices):
        ISSUE = "issue", "issue"
        DRAFT = "draft", "draft"
        WHAT_IF = "what-if", "what-if"

    date = models.DateField(db_index=True)
    author = models.CharField(max_length=150)
    language = models.CharField(max_length=8)  # of whoever asked
    purpose = models.CharField(max_length=8, choices=Purpose, default=Purpose.ISSUE)
    method = models.CharField(max_length=16, default="auto")
    seconds = models.FloatField(default=10)
    reason = models.CharField(max_length=200, blank=True)
    keeps_orders = models.BooleanField(default=True)  # change as few as possible; always so once the day has begun
    # What if the outorga gave this flow, this were the default tariff, or the pumps had no rules:
    flow_m3h = models.DecimalField(max_digits=13, decimal_places=3, null=True, blank=True)
    tariff_key = models.BigIntegerField(null=True, blank=True)
    ignores_pump_rules = models.BooleanField(default=False)

    state = models.CharField(max_length=16, choices=State, default=State.QUEUED, db_index=True)
    attempt = models.PositiveSmallIntegerField(default=0)  # rises with each claim, which disowns the one before
    lease_until = models.DateTimeField(null=True, blank=True)
    is_stopping = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=timezone.now)
    finished_at = models.DateTimeField(null=True, blank=True)
    elapsed = models.FloatField(default=0)
    iterations = models.PositiveIntegerField(default=0)
    objective = models.FloatField(null=True, blank=True)
    lower_bound = models.FloatField(null=True, blank=True)
    history = models.JSONField(default=list)  # a `ProgressPoint` for each change
    error = models.TextField(blank=True)  # in the district's language
    translated_error = models.TextField(blank=True)  # in `language`
    schedule = models.ForeignKey(Schedule, models.SET_NULL, null=True, blank=True, related_name="runs")
    findings = models.JSONField(null=True, blank=True)  # `WhatIfFindings`
    inputs = models.JSONField(null=True, blank=True)  # of a what-if: the digests of the real day when it was made
    lapsed_pins = models.JSONField(default=list, blank=True)  # ids of the pinned sectors that its plan let go

    objects = RunManager()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["date"],
                condition=models.Q(state__in=ACTIVE_STATES) & ~models.Q(purpose="what-if"),
                name="one_active_run_a_day",
            )
        ]

    @property
    def is_active(self) -> bool:
        return self.state in ACTIVE_STATES

    @property
    def error_for_author(self) -> str:
        """The error in the language of whoever asked for the run."""
        return self.translated_error or self.error


class Pulse(models.Model):
    """When the clock, or any worker, was last seen."""

    name = models.CharField(max_length=16, primary_key=True)
    at = models.DateTimeField()
