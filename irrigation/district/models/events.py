import datetime as dt
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from irrigation.district.models.outorga import Restriction
from irrigation.district.models.pumps import Pump
from irrigation.district.models.records import Record, within
from irrigation.district.models.register import Canal, Farmer, Property, Sector

WHOLE = 100  # per cent
MAX_REASON = 200
MOST_DAYS = 366


class EventKind(models.TextChoices):
    RAIN = "rain", _("It rained")
    CANAL_SHUT = "canal-shut", _("A canal is shut")
    PUMP_BROKEN = "pump-broken", _("A pump broke")
    POWER_CUT = "power-cut", _("The power is cut")
    LOT_SOLD = "lot-sold", _("A lot was sold")
    DAY_CANCELLED = "day-cancelled", _("The day is cancelled")


# A call-off takes water out of whole days' demand. A closure leaves the demand, and bars some hours to it.
CALL_OFFS = (EventKind.RAIN, EventKind.PUMP_BROKEN, EventKind.DAY_CANCELLED)
CLOSURES = (EventKind.CANAL_SHUT, EventKind.POWER_CUT)

NEEDED_FIELDS: dict[str, tuple[str, ...]] = {
    EventKind.RAIN: ("first_day",),
    EventKind.CANAL_SHUT: ("canal", "starts", "ends"),
    EventKind.PUMP_BROKEN: ("property", "first_day", "last_day"),
    EventKind.POWER_CUT: ("starts", "ends"),
    EventKind.LOT_SOLD: ("property", "buyer", "first_day"),
    EventKind.DAY_CANCELLED: ("first_day",),
}
OPTIONAL_FIELDS: dict[str, tuple[str, ...]] = {
    EventKind.RAIN: ("last_day", "canal", "percent"),
    EventKind.PUMP_BROKEN: ("pump", "sector"),
    EventKind.POWER_CUT: ("canal",),
}
STATED_FIELDS = ("first_day", "last_day", "starts", "ends", "canal", "percent", "property", "pump", "sector", "buyer")


class EventQuerySet(models.QuerySet["Event"]):
    def on(self, date: dt.date) -> "EventQuerySet":
        return self.filter(first_day__lte=date, last_day__gte=date)


class Event(Record):
    """Something that happened to the district. It lies over the demand and the rules, so no import can undo it."""

    kind = models.CharField(_("kind"), max_length=16, choices=EventKind)
    # The operating days that it touches. A closure's follow from its times, and a sale has only its first.
    first_day = models.DateField(_("first day"))
    last_day = models.DateField(_("last day"), db_index=True)
    starts = models.DateTimeField(_("from"), null=True, blank=True)
    ends = models.DateTimeField(_("until"), null=True, blank=True)
    # With its branches. Null is the whole district.
    canal = models.ForeignKey(Canal, models.CASCADE, null=True, blank=True, verbose_name=_("canal"), related_name="+")
    # Of each sector's time. Null is all of it.
    percent = models.PositiveSmallIntegerField(
        _("part called off (%)"), null=True, blank=True, validators=within(1, WHOLE)
    )
    property = models.ForeignKey(
        Property, models.PROTECT, null=True, blank=True, verbose_name=_("lot"), related_name="events"
    )
    # What broke: a shared pump, the pump of one sector or, with neither, all the property's.
    pump = models.ForeignKey(Pump, models.CASCADE, null=True, blank=True, verbose_name=_("pump"), related_name="+")
    sector = models.ForeignKey(
        Sector, models.PROTECT, null=True, blank=True, verbose_name=_("sector"), related_name="events"
    )
    buyer = models.ForeignKey(
        Farmer, models.PROTECT, null=True, blank=True, verbose_name=_("buyer"), related_name="purchases"
    )
    seller = models.ForeignKey(Farmer, models.PROTECT, null=True, blank=True, editable=False, related_name="sales")
    reason = models.CharField(_("reason"), max_length=MAX_REASON, blank=True)
    author = models.CharField(max_length=150, editable=False)
    made_at = models.DateTimeField(default=timezone.now, editable=False)

    objects = EventQuerySet.as_manager()

    class Meta:
        verbose_name = _("event")
        verbose_name_plural = _("events")
        ordering = ["first_day", "id"]

    def subject(self) -> str:
        """Return the name of its property, with that of the pump or sector. Blank if it has none."""
        return " / ".join(str(record) for record in (self.property, self.pump, self.sector) if record)

    def called_off_percent(self) -> int:
        return self.percent or WHOLE

    def as_restriction(self) -> Restriction:
        """Return a closure as the limits take it. It is never saved, and its id is the event's, negated."""
        assert self.starts
        return Restriction(
            pk=self.pk and -self.pk,
            kind=self.kind,
            canal_id=self.canal_id,
            starts=self.starts,
            ends=self.ends,
            reason=self.reason,
        )

    def clean(self) -> None:
        """Check the event as it was stated, before the days that follow from it are filled in."""
        super().clean()
        if faults := self._field_faults() or self._period_faults() or self._property_faults():
            raise ValidationError(faults)

    def _field_faults(self) -> dict[str, Any]:
        needed = NEEDED_FIELDS.get(self.kind)
        if needed is None:
            return {}
        stated = [name for name in STATED_FIELDS if getattr(self, name) is not None]
        taken = needed + OPTIONAL_FIELDS.get(self.kind, ())
        missing = {name: _("This kind of event needs it.") for name in needed if name not in stated}
        return missing | {name: _("This kind of event does not take it.") for name in stated if name not in taken}

    def _period_faults(self) -> dict[str, Any]:
        if self.starts and self.ends:
            name, is_backwards, length = "ends", self.ends <= self.starts, self.ends - self.starts
        elif self.first_day and self.last_day:
            name, is_backwards, length = "last_day", self.last_day < self.first_day, self.last_day - self.first_day
        else:
            return {}
        if is_backwards:
            return {name: _("The end comes before the start.")}
        if length.days >= MOST_DAYS:
            return {name: _("An event lasts a year at most. Check the year.")}
        return {}

    def _property_faults(self) -> dict[str, Any]:
        if self.pump and self.sector:
            return {"sector": _("Give a pump or a sector, not both.")}
        for name, part in ("pump", self.pump), ("sector", self.sector):
            if part and part.property_id != self.property_id:
                return {name: _("It belongs to another lot.")}
        if self.buyer and self.buyer.is_erased:
            return {"buyer": _("This farmer was erased.")}
        return {}


def closure_id(restriction: Restriction) -> int | None:
    """Return the id of the event that the restriction stands for, if it does for one."""
    return -restriction.pk if restriction.pk < 0 else None
