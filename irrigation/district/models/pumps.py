from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from irrigation.district.models.district import District
from irrigation.district.models.records import Named, within
from irrigation.district.models.register import Property, Sector
from irrigation.spreadsheets.clock_ranges import parse_stretch
from irrigation.spreadsheets.messages import CellError


def validate_one_stretch(text: str) -> None:
    try:
        parse_stretch(text)
    except CellError:
        raise ValidationError(_("Write one stretch of the clock, such as 23:00-05:00.")) from None


class Pump(Named):
    """It feeds, in turn, the sectors of its property whose `pump` is its name, whatever the case."""

    property = models.ForeignKey(Property, models.CASCADE, verbose_name=_("lot"), related_name="pumps", db_index=False)
    in_order = models.BooleanField(
        _("sectors in order"),
        null=True,
        blank=True,
        choices=[(None, _("as the district")), (True, _("yes")), (False, _("no"))],
        help_text=_("Each sector is finished before the next begins."),
    )
    max_starts = models.PositiveSmallIntegerField(
        _("most starts a day"),
        null=True,
        blank=True,
        validators=within(1, 24),
        help_text=_("Blank means the district's."),
    )
    quiet_hours = models.CharField(
        _("quiet hours"),
        max_length=32,
        blank=True,
        validators=[validate_one_stretch],
        help_text=_("For a pump switched by hand, such as 23:00-05:00. It may run then, but is not switched."),
    )

    class Meta:
        verbose_name = _("pump")
        verbose_name_plural = _("pumps")
        ordering = ["key", "id"]
        constraints = [models.UniqueConstraint(fields=["property", "name"], name="pump_name_once_a_property")]

    def name_scope(self) -> models.QuerySet[Any]:
        return Pump.objects.filter(property=self.property_id)

    def clean(self) -> None:
        super().clean()
        stored = Pump.objects.filter(pk=self.pk).first()
        if stored and stored.property_id != self.property_id and stored.sectors():
            raise ValidationError({"property": _("A pump that feeds sectors cannot go to another lot.")})

    def has_own_rules(self) -> bool:
        return self.in_order is not None or bool(self.max_starts or self.quiet_hours)

    def runs_in_order(self, district: District) -> bool:
        return district.pumps_in_order if self.in_order is None else self.in_order

    def sectors(self) -> list[Sector]:
        """Return its sectors in their order, retired ones included."""
        sectors = Sector.objects.filter(property=self.property_id).order_by(*Sector.PUMP_ORDER)
        return [sector for sector in sectors if sector.pump.casefold() == self.name.casefold()]
