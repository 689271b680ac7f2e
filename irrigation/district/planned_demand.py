"""What would be planned on a day. Each layer comes before the next: the weekly demand, what the weather computes, the
day's sheet, what an operator typed, and accepted requests."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from irrigation.district.day_demand import (
    DemandValues,
    Origin,
    StoredDemand,
    demand_before_requests,
    demand_of,
    digest_of,
    weekly_rows,
)
from irrigation.district.models import DayDemand, District, Sector, WaterRequest, WeeklyDemand
from irrigation.formatting.dates import date_text
from irrigation.formatting.translatable import translatable
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.clock_ranges import MINUTES_A_DAY

Kind = WaterRequest.Kind


def planned_demand(date: dt.date, sectors: QuerySet[Sector] | None = None) -> dict[int, DemandValues]:
    """Return the demand with all of its layers, by sector id: of these sectors, or of all."""
    demand = demand_before_requests(date, sectors)
    requests = WaterRequest.objects.applying_on(date)
    if sectors is not None:
        requests = requests.filter(property__in=sectors.values("property"))
    return with_requests(demand, requests, sectors)


def with_requests(
    demand: Mapping[int, DemandValues], requests: Iterable[WaterRequest], sectors: QuerySet[Sector] | None = None
) -> dict[int, DemandValues]:
    """Apply the requests in turn, so that the latest word stands."""
    after = dict(demand)
    requests = list(requests)
    if not requests:
        return after
    district = District.objects.get()
    among = Sector.objects.all() if sectors is None else sectors
    of_the_properties = among.filter(property__in={request.property_id for request in requests})
    sectors_by_property = defaultdict(list)
    for sector in of_the_properties.values_list("pk", "property_id", "flow_m3h", "power_kw", named=True):
        sectors_by_property[sector.property_id].append(sector)

    for request in requests:
        for sector in sectors_by_property[request.property_id]:
            is_named = request.sector_id in (None, sector.pk)
            if is_named and (sector.pk in after or request.kind != Kind.SKIP):
                before = after.get(sector.pk) or DemandValues(sector.flow_m3h, sector.power_kw, 0, Origin.REQUESTED)
                minutes = min(minutes_after(district, request, before.minutes), MINUTES_A_DAY)
                after[sector.pk] = DemandValues(before.flow_m3h, before.power_kw, minutes, Origin.REQUESTED)
    return after


def minutes_after(district: District, request: WaterRequest, minutes_before: int) -> int:
    asked = request.minutes or 0
    return district.planned_minutes(minutes_before) + asked if request.kind == Kind.EXTRA else asked


def promised_sector_ids(date: dt.date) -> set[int]:
    """The sectors whose time on this day was asked for and accepted. They are served first in a shortage."""
    for_time = WaterRequest.objects.applying_on(date).filter(minutes__gt=0)
    return set(for_time.values_list("sector", flat=True))


def has_demand(date: dt.date) -> bool:
    """Whether any layer speaks of the day. A weekly demand does so even on a day for which it asks nothing."""
    return (
        DayDemand.objects.filter(date=date).exists()
        or WeeklyDemand.objects.valid_on(date).exists()
        or WaterRequest.objects.applying_on(date).exclude(kind=Kind.SKIP).exists()
        # A day that was issued for a request alone must be planned again when that is withdrawn.
        or WaterRequest.objects.filter(awaits_replan=True, first_day__lte=date, last_day__gte=date).exists()
    )


def require_demand(date: dt.date) -> None:
    if not has_demand(date):
        raise RefusalError(
            translatable(
                lambda: _("There is no demand for %(date)s. Import it, or type it in.") % {"date": date_text(date)}
            )
        )


def asking_sectors(date: dt.date) -> QuerySet[Sector]:
    """The sectors of `planned_demand`."""
    stored = demand_of(date)
    requested = WaterRequest.objects.applying_on(date).exclude(kind=Kind.SKIP)
    return Sector.objects.filter(
        Q(pk__in=stored.values("sector"))
        | Q(pk__in=weekly_rows(date).values("sector"))
        | Q(pk__in=requested.values("sector"))
    )


def demand_digest(date: dt.date) -> str | None:
    """Changes whenever the planned demand does, or what is promised of it. None for a day that has no demand."""
    if not (weekly_rows(date).exists() or WaterRequest.objects.applying_on(date).exists()):
        return DayDemand.objects.filter(date=date).values_list("digest", flat=True).first()
    promised = "".join(f" {sector_id}" for sector_id in sorted(promised_sector_ids(date)))
    return digest_of(planned_demand(date)) + promised


def demand_rows(date: dt.date, applies_requests: bool = True) -> list[StoredDemand]:
    """Return the planned demand with its names, by property and then by sector. Refuses a day that has none."""
    require_demand(date)
    demand = planned_demand(date) if applies_requests else demand_before_requests(date)
    sectors = Sector.objects.order_by("property__key", "property_id", "key", "pk")
    return [
        StoredDemand(pk, property_id, property_name, name, asked.flow_m3h, asked.power_kw, asked.minutes)
        for pk, property_id, property_name, name in sectors.values_list("pk", "property_id", "property__name", "name")
        if (asked := demand.get(pk))
    ]
