"""How a day's demand compares with what the district usually asks."""

import datetime as dt
from functools import lru_cache
from statistics import median_high
from typing import NamedTuple

from django.db.models import Count, F, FloatField, QuerySet, Sum

from irrigation.district.models import DayDemand, District, SectorDemand

USUAL_DAYS = 7  # the usual is the median of this many earlier days that asked for water
DAYS_LOOKED_AT = 30
FAR_BELOW = 0.5  # of the usual


class DemandSize(NamedTuple):
    sectors: int
    volume_m3: float


def demand_size(rows: QuerySet[SectorDemand], by_the_minute: bool) -> DemandSize:
    """Return the size of these rows as they are planned, which in whole hours is rounded up."""
    minutes = F("minutes") if by_the_minute else 60 * F("hours")
    totals = rows.aggregate(sectors=Count("pk"), volume=Sum(F("flow_m3h") * minutes, output_field=FloatField()))
    return DemandSize(totals["sectors"], float(totals["volume"] or 0) / 60)


@lru_cache(maxsize=256)
def _day_size(day: DayDemand, digest: str, by_the_minute: bool) -> DemandSize:
    """Return the size of a day's demand. The digest is only the cache's key: it changes whenever the rows do."""
    return demand_size(day.rows, by_the_minute)


def usual_size(date: dt.date) -> DemandSize | None:
    """Return the median size of the latest days, or None until some earlier day has asked for water."""
    earlier = DayDemand.objects.filter(date__lt=date).order_by("-date")
    by_the_minute = District.objects.get().is_by_the_minute
    sizes: list[DemandSize] = []
    for day in earlier[:DAYS_LOOKED_AT]:
        size = _day_size(day, day.digest, by_the_minute)
        if size.volume_m3:
            sizes.append(size)
        if len(sizes) == USUAL_DAYS:
            break
    if not sizes:
        return None
    return DemandSize(median_high(size.sectors for size in sizes), median_high(size.volume_m3 for size in sizes))


def is_only_typed(day: DayDemand) -> bool:
    return not day.rows.exclude(origin=SectorDemand.Origin.TYPED).exists()


def is_a_few_typed_rows(day: DayDemand) -> bool:
    """Return whether the day looks like mere corrections to a demand that has not come.

    It does if it was only typed, and has far fewer sectors and far less water than usual."""
    usual = usual_size(day.date) if is_only_typed(day) else None
    if usual is None:
        return False
    size = _day_size(day, day.digest, District.objects.get().is_by_the_minute)
    return size.sectors < FAR_BELOW * usual.sectors and size.volume_m3 < FAR_BELOW * usual.volume_m3
