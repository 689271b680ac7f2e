"""Warn of a day that asks for no water, or for far less than usual."""

import datetime as dt

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from irrigation.agronomy.planted_sectors import computable_sectors
from irrigation.district.models import DayDemand, District, Sector, WeeklyDemand
from irrigation.district.usual_demand import (
    FAR_BELOW,
    DemandSize,
    demand_size,
    is_a_few_typed_rows,
    is_only_typed,
    usual_size,
)
from irrigation.formatting.figures import figure
from scheduling.messages.outbox import tell_operators

_IN_USE = {"suspended": False, "retired": False, "property__suspended": False, "property__retired": False}


def low_demand_warning(date: dt.date) -> str:
    """Empty if there is nothing to say."""
    day = DayDemand.objects.filter(date=date).first()
    if day is None or _waits_for_computed_hours(day):
        return ""
    if not day.has_a_sheet and WeeklyDemand.objects.valid_on(date).exists():  # its own rows only amend the week's
        return ""
    usual = usual_size(date)
    rows_in_use = day.rows.filter(**{f"sector__{name}": value for name, value in _IN_USE.items()})
    size = demand_size(rows_in_use, District.objects.get().is_by_the_minute)
    reasons = [_too_few_sectors(size, usual) if is_only_typed(day) else "", _too_little_water(size, usual)]
    if not any(reasons):
        return ""
    return " ".join([*filter(None, reasons), _("If that is not meant, import or type the rest, and plan the day.")])


def _too_few_sectors(size: DemandSize, usual: DemandSize | None) -> str:
    expected = usual.sectors if usual else Sector.objects.filter(**_IN_USE).count()
    if size.sectors >= FAR_BELOW * expected:
        return ""
    text = ngettext(
        "The day's only demand is %(count)s typed sector, where about %(expected)s were expected.",
        "The day's only demand is %(count)s typed sectors, where about %(expected)s were expected.",
        size.sectors,
    )
    return text % {"count": figure(size.sectors), "expected": figure(expected)}


def _too_little_water(size: DemandSize, usual: DemandSize | None) -> str:
    if not size.volume_m3:
        return _("The demand comes to 0 m³, so nobody gets water.")
    if usual and size.volume_m3 < FAR_BELOW * usual.volume_m3:
        text = _("The demand comes to %(volume)s m³, far below the usual %(usual)s m³.")
        return text % {"volume": figure(size.volume_m3), "usual": figure(usual.volume_m3)}
    return ""


def tell_of_low_demand(date: dt.date) -> None:
    if warning := low_demand_warning(date):
        tell_operators(date, "low-demand", warning)


def has_only_a_few_typed_rows(day: DayDemand) -> bool:
    """And nothing will be computed to fill the day."""
    return not _waits_for_computed_hours(day) and is_a_few_typed_rows(day)


def _waits_for_computed_hours(day: DayDemand) -> bool:
    return is_only_typed(day) and computable_sectors().exclude(pk__in=day.rows.values("sector")).exists()
