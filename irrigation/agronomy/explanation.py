"""A sector's hours of a day, in a sentence."""

from typing import Any

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from irrigation.agronomy.root_zone import net_mm_a_m3, stand_on
from irrigation.agronomy.water_balance import load_fields
from irrigation.district.models import District, SectorDemand
from irrigation.formatting.figures import figure

HALF_AN_HOUR = 0.51  # what rounding to whole hours explains


def explain_hours(demand: SectorDemand, eve: dict[str, Any] | None) -> str:
    """`eve` is the root zone at the end of the day before, from `balance.history`."""
    sector = demand.sector
    values: dict[str, object] = {"date": date_format(demand.day.date, "SHORT_DATE_FORMAT"), "hours": demand.hours}
    if demand.origin != SectorDemand.Origin.COMPUTED or eve is None or sector.area_ha is None:
        return _("On %(date)s it has %(hours)s h. Origin: %(origin)s.") % (
            values | {"origin": demand.get_origin_display()}
        )
    mm_an_hour = float(demand.flow_m3h) * net_mm_a_m3(sector.area_ha, sector.efficiency)
    figures = {"lacks": eve["depletion"], "raw": eve["raw"], "depth": mm_an_hour * demand.hours}
    values |= {name: figure(round(value, 1)) for name, value in figures.items()}
    values |= {"flow": figure(demand.flow_m3h), "volume": figure(demand.flow_m3h * demand.hours)}
    if sector.suspended or sector.property.suspended:
        return _("On %(date)s the root zone lacks %(lacks)s mm, but the sector is suspended.") % values
    crops = load_fields(District.objects.get(), pk=sector.pk).crops
    if not demand.hours and not stand_on(crops, demand.day.date).is_growing.any():
        return _("On %(date)s no crop is growing in it, so it does not irrigate.") % values
    if not demand.hours and eve["depletion"] >= eve["raw"]:
        return _("On %(date)s the root zone lacks %(lacks)s mm, but no hour is left for it and its pump.") % values
    if not demand.hours:
        return (
            _("On %(date)s the root zone lacks %(lacks)s mm, and stress begins at %(raw)s mm, so it does not irrigate.")
            % values
        )
    text = _(
        "On %(date)s the root zone lacks %(lacks)s mm, so it gets %(hours)s h at %(flow)s m³/h: "
        "%(volume)s m³, or %(depth)s mm after losses."
    )
    hours_short = (eve["depletion"] - figures["depth"]) / mm_an_hour
    if hours_short > HALF_AN_HOUR:
        text += " " + _("That is all that it and its pump can run in a day. The rest comes later.")
    elif hours_short < -HALF_AN_HOUR:
        text += " " + _("Part of it is for that day's own use, which would otherwise bring stress.")
    return text % values
