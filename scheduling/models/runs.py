from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

ACTIVE_STATES = ("queued", "running")


class Run(models.Model):
    """One request to plan a day. This row, not the message in the broker, is the record of the work."""

    class State(models.TextChoices):
        QUEUED = "queued", _("Waiting for a worker")
        RUNNING = "running", _("Planning")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")
        CANCELLED = "cancelled", _("Cancelled")

    class Origin(models.TextChoices):
        NIGHT = "night", _("the nightly run")
        OPERATOR = "operator", _("an operator")
        COMMAND = "command", _("a command")

    date = models.DateField(db_index=True)
    origin = models.CharField(max_length=16, choices=Origin)
    requested_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+")
    language = models.CharField(max_length=8)  # of whoever asked, for `error`
    method = models.CharField(max_length=16)
    seconds = models.FloatField()
    state = models.CharField(max_length=16, choices=State, default=State.QUEUED)
    attempt = models.PositiveSmallIntegerField(default=0)  # rises with each claim, which disowns the one before
    lease_until = models.DateTimeField(null=True, blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    finished_at = models.DateTimeField(null=True, blank=True)
    elapsed = models.FloatField(default=0)
    iterations = models.PositiveIntegerField(default=0)
    objective = models.FloatField(null=True, blank=True)
    lower_bound = models.FloatField(null=True, blank=True)
    error = models.TextField(blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["date"], condition=models.Q(state__in=ACTIVE_STATES), name="one_active_run_a_day"
            )
        ]

    @property
    def is_active(self) -> bool:
        return self.state in ACTIVE_STATES
