"""What the choice between whole hours and minutes changes, in the district's own data."""

import datetime as dt
from collections import defaultdict
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Count, F, FloatField, Q, Sum

from irrigation.district.models import Crop, DayDemand, Property, Pump, Sector, SectorDemand, TariffBand
from irrigation.district.pumps import pump_key

HALF_HOUR = 30
_IN_USE = {"retired": False, "property__retired": False}


class Rounding(NamedTuple):
    """What whole hours add to one day's demand."""

    date: dt.date
    sectors: int  # that ask for water
    rounded_sectors: int
    added_m3: Decimal
    computed_sectors: int


class HalfHourEdges(NamedTuple):
    tariffs: dict[str, list[dt.time]]  # by name
    properties: int  # with allowed hours that begin or end on a half hour
    sectors: int
    crops: int


class PumpCounts(NamedTuple):
    pumps: int
    default_order: int  # those that leave it to the district
    default_starts: int
    quiet: int
    lone_sectors: int


def latest_rounding() -> Rounding | None:
    day = DayDemand.objects.order_by("date").last()
    if day is None:
        return None
    rows = day.rows.filter(
        minutes__gt=0,
        sector__suspended=False,
        sector__retired=False,
        sector__property__suspended=False,
        sector__property__retired=False,
    )
    totals = rows.aggregate(
        sectors=Count("pk"),
        rounded=Count("pk", filter=Q(minutes__lt=60 * F("hours"))),
        added=Sum(F("flow_m3h") * (60 * F("hours") - F("minutes")), output_field=FloatField()),
        computed=Count("pk", filter=Q(origin=SectorDemand.Origin.COMPUTED)),
    )
    added_m3 = Decimal(totals["added"] or 0) / 60
    return Rounding(day.date, totals["sectors"], totals["rounded"], added_m3, totals["computed"])


def half_hour_edges(today: dt.date) -> HalfHourEdges:
    """Tariffs that have lapsed do not count. A tariff's bands cover the day, so their starts are all of its edges."""
    bands = TariffBand.objects.filter(starts__minute=HALF_HOUR).exclude(tariff__valid_until__lt=today)
    edges = defaultdict(list)
    for name, starts in (
        bands.order_by("tariff__series__name", "starts").values_list("tariff__series__name", "starts").distinct()
    ):
        edges[name].append(starts)
    on_a_half_hour = Q(allowed_hours__contains=f":{HALF_HOUR}")
    return HalfHourEdges(
        tariffs=dict(edges),
        properties=Property.objects.filter(on_a_half_hour, retired=False).count(),
        sectors=Sector.objects.filter(on_a_half_hour, **_IN_USE).count(),
        crops=Crop.objects.filter(on_a_half_hour).count(),
    )


def pump_counts() -> PumpCounts:
    """Count the pumps that feed a sector in use."""
    sectors = Sector.objects.filter(**_IN_USE)
    fed = {pump_key(*row) for row in sectors.values_list("property", "pump")}
    pumps = [pump for pump in Pump.objects.all() if pump_key(pump.property_id, pump.name) in fed]
    return PumpCounts(
        pumps=len(pumps),
        default_order=sum(pump.in_order is None for pump in pumps),
        default_starts=sum(pump.max_starts is None for pump in pumps),
        quiet=sum(bool(pump.quiet_hours) for pump in pumps),
        lone_sectors=sectors.filter(pump="").count(),
    )
