"""A sector's hours of a day, in a sentence."""

from typing import Any

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from irrigation.agronomy.planted_sectors import load_planted_sectors
from irrigation.agronomy.root_zone import SHORTEST_RUN_MINUTES, net_mm_a_m3, stand_on
from irrigation.district.models import District, SectorDemand
from irrigation.formatting.durations import duration
from irrigation.formatting.figures import figure

HALF_A_STEP = 0.51  # what rounding to whole hours or minutes explains


def explain_hours(demand: SectorDemand, day_before: dict[str, Any] | None) -> str:
    """Say why a sector has its hours. `day_before` is its root zone on that day, from `water_balance.history`."""
    sector = demand.sector
    district = District.objects.get()
    minutes = district.planned_minutes(demand.minutes)
    values: dict[str, object] = {"date": date_format(demand.day.date, "SHORT_DATE_FORMAT"), "time": duration(minutes)}
    if demand.origin != SectorDemand.Origin.COMPUTED or day_before is None or sector.area_ha is None:
        values["origin"] = demand.get_origin_display()
        return _("On %(date)s it has %(time)s. Origin: %(origin)s.") % values

    depletion_mm = day_before["depletion"]
    raw_mm = day_before["raw"]
    mm_an_hour = float(demand.flow_m3h) * net_mm_a_m3(sector.area_ha, sector.efficiency)
    depth_mm = mm_an_hour * minutes / 60
    needed_minutes = 60 * depletion_mm / mm_an_hour
    if sector.suspended or sector.property.suspended:
        template = _("On %(date)s the root zone lacks %(lacks)s mm, but the sector is suspended.")
    elif minutes:
        template = _template_for_hours(minutes, steps_short=(needed_minutes - minutes) / district.step_minutes)
    elif district.is_by_the_minute and 0 < round(needed_minutes) < SHORTEST_RUN_MINUTES:
        template = _("On %(date)s the root zone lacks %(lacks)s mm, too little for a run of %(shortest)s. It waits.")
    else:
        template = _template_for_no_hours(demand, depletion_mm, raw_mm)
    values |= {
        "lacks": figure(round(depletion_mm, 1)),
        "raw": figure(round(raw_mm, 1)),
        "depth": figure(round(depth_mm, 1)),
        "flow": figure(demand.flow_m3h),
        "volume": figure(demand.flow_m3h * minutes / 60),
        "shortest": duration(SHORTEST_RUN_MINUTES),
    }
    return template % values


def _template_for_hours(minutes: int, steps_short: float) -> str:
    template = _(
        "On %(date)s the root zone lacks %(lacks)s mm, so it gets %(time)s at %(flow)s m³/h: "
        "%(volume)s m³, or %(depth)s mm after losses."
    )
    if steps_short > HALF_A_STEP:
        template += " " + _("That is all that it and its pump can run in a day. The rest comes later.")
    elif steps_short < -HALF_A_STEP and minutes == SHORTEST_RUN_MINUTES:
        template += " " + _("That is the shortest run, and the crop cannot wait another day.")
    elif steps_short < -HALF_A_STEP:
        template += " " + _("Part of it is for that day's own use, which would otherwise bring stress.")
    return template


def _template_for_no_hours(demand: SectorDemand, depletion_mm: float, raw_mm: float) -> str:
    crops = load_planted_sectors(District.objects.get(), pk=demand.sector_id).crops
    if not stand_on(crops, demand.day.date).is_growing.any():
        return _("On %(date)s no crop is growing in it, so it does not irrigate.")
    if depletion_mm >= raw_mm:
        return _("On %(date)s the root zone lacks %(lacks)s mm, but no hour is left for it and its pump.")
    return _("On %(date)s the root zone lacks %(lacks)s mm, and stress begins at %(raw)s mm, so it does not irrigate.")
