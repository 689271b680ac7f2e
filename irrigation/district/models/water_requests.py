import datetime as dt

from django.db import models
from django.db.models import F, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from irrigation.district.models.register import Farmer, Property, Sector


class WaterRequestQuerySet(models.QuerySet["WaterRequest"]):
    def of_holders_on(self, date: dt.date) -> "WaterRequestQuerySet":
        """A request lapses when its property changes hands."""
        is_sold = Q(property__sold_from__lte=date)
        of_the_holder = is_sold & Q(farmer=F("property__buyer")) | ~is_sold & Q(farmer=F("property__farmer"))
        return self.filter(Q(farmer=None) | of_the_holder)

    def accepted_between(self, first: dt.date, last: dt.date) -> "WaterRequestQuerySet":
        return self.filter(first_day__lte=last, applies_until__gte=first)

    def applying_on(self, date: dt.date) -> "WaterRequestQuerySet":
        """Those that change the day's demand, in the order in which they do."""
        return self.accepted_between(date, date).of_holders_on(date).order_by("pk")


class WaterRequest(models.Model):
    """Someone asked that a property or one of its sectors get another time than its demand, for a day or several."""

    class Kind(models.TextChoices):
        SKIP = "skip", _("Do not irrigate")
        SET = "set", _("Irrigate for exactly")
        EXTRA = "extra", _("Irrigate for longer")

    class State(models.TextChoices):
        ACCEPTED = "accepted", pgettext_lazy("request", "Accepted")
        PENDING = "pending", pgettext_lazy("request", "Waiting for an operator")
        REFUSED = "refused", pgettext_lazy("request", "Refused")
        WITHDRAWN = "withdrawn", pgettext_lazy("request", "Withdrawn")

    property = models.ForeignKey(Property, models.PROTECT, related_name="water_requests")
    # Null is every sector of the property.
    sector = models.ForeignKey(Sector, models.PROTECT, null=True, blank=True, related_name="water_requests")
    # Who held the property when it was made:
    farmer = models.ForeignKey(Farmer, models.PROTECT, null=True, blank=True, related_name="water_requests")
    kind = models.CharField(max_length=8, choices=Kind)
    first_day = models.DateField()
    last_day = models.DateField()
    minutes = models.PositiveSmallIntegerField(null=True, blank=True)  # a day; null for a skip
    author = models.CharField(max_length=150)
    made_at = models.DateTimeField(default=timezone.now)

    state = models.CharField(max_length=16, choices=State, db_index=True)
    reason = models.TextField(blank=True)  # in the district's language
    decided_by = models.CharField(max_length=150, blank=True)  # blank where the limits settled it
    decided_at = models.DateTimeField(null=True, blank=True)
    # The last day whose demand it changes: null unless it was accepted, and before `last_day` if withdrawn midway.
    applies_until = models.DateField(null=True, blank=True, db_index=True)
    awaits_replan = models.BooleanField(default=False)  # it has changed a day that was issued already

    objects = WaterRequestQuerySet.as_manager()

    class Meta:
        verbose_name = _("request")
        verbose_name_plural = _("requests")
        constraints = [
            models.CheckConstraint(condition=Q(first_day__lte=F("last_day")), name="request_ends_after_it_starts"),
            models.CheckConstraint(
                condition=Q(kind="skip") | Q(sector__isnull=False, minutes__isnull=False),
                name="request_for_time_names_a_sector",
            ),
        ]

    def is_of_the_holder_on(self, date: dt.date) -> bool:
        return self.farmer_id in (None, self.property.holder_id_on(date))

    def applies_on(self, date: dt.date) -> bool:
        """As `WaterRequestQuerySet.applying_on`."""
        return self.first_day <= date <= (self.applies_until or dt.date.min) and self.is_of_the_holder_on(date)
