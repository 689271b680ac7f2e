"""A sector's hours of a day, in a sentence."""

from typing import Any

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from irrigation.district.models import SectorDemand
from irrigation.figures import figure


def explain_hours(demand: SectorDemand, eve: dict[str, Any] | None) -> str:
    """`eve` is the root zone at the end of the day before, from `balance.history`."""
    sector = demand.sector
    values: dict[str, object] = {"date": date_format(demand.day.date, "SHORT_DATE_FORMAT"), "hours": demand.hours}
    if demand.origin != SectorDemand.Origin.COMPUTED or eve is None or sector.area_ha is None:
        return _("On %(date)s it has %(hours)s h. Origin: %(origin)s.") % (
            values | {"origin": demand.get_origin_display()}
        )
    mm_an_hour = float(demand.flow_m3h / sector.area_ha) * sector.efficiency / 1000
    figures = {"lacks": eve["depletion"], "raw": eve["raw"], "depth": mm_an_hour * demand.hours}
    values |= {name: figure(round(value, 1)) for name, value in figures.items()}
    values |= {"flow": figure(demand.flow_m3h), "volume": figure(demand.flow_m3h * demand.hours)}
    if sector.suspended or sector.property.suspended:
        return _("On %(date)s the root zone lacks %(lacks)s mm, but the sector is suspended.") % values
    if not demand.hours:
        return (
            _("On %(date)s the root zone lacks %(lacks)s mm, and stress begins at %(raw)s mm, so it does not irrigate.")
            % values
        )
    text = _(
        "On %(date)s the root zone lacks %(lacks)s mm, so it gets %(hours)s h at %(flow)s m³/h: "
        "%(volume)s m³, or %(depth)s mm after losses."
    )
    is_capped: bool = eve["depletion"] - figures["depth"] > 0.51 * mm_an_hour
    return (
        text % values
        + (" " + _("That is all that it and its pump can run in a day. The rest comes later.")) * is_capped
    )
