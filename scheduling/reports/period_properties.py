"""A period's figures for each property."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Min, OuterRef, QuerySet, Subquery, Sum

from irrigation.district.models import Farmer, Property
from irrigation.web.search import matching
from scheduling.models import ServiceOrder
from scheduling.reports.period import COST_DECIMALS, VOLUME_DECIMALS, Missed, Period
from scheduling.solver.fairness import share


class PropertyRow(NamedTuple):
    """A property under one farmer. The fields are in the order of the spreadsheet's columns."""

    property_name: str
    farmer_name: str
    volume_m3: Decimal | int = 0
    unserved_m3: Decimal | int = 0
    cost: Decimal | int = 0
    cheap_percent: float | None = None  # of its hours
    discount_percent: float | None = None  # of the discount that it could get
    missed_m3: Decimal | int = 0
    missed_cost: Decimal | int = 0


class Holding(NamedTuple):
    property_id: int
    farmer_id: int | None


def matching_properties(period: Period, search: str) -> QuerySet[Property]:
    """Find properties by their name, their farmer's, or that of a farmer on one of their orders of the period."""
    properties = Property.objects.select_related("farmer")
    if not search:
        return properties
    farmers = matching(Farmer.objects.all(), search, "key")
    held_in_period = period.orders().filter(farmer__in=farmers).values("property")
    return matching(properties, search, "key", "farmer__key") | properties.filter(pk__in=held_in_period)


def property_rows(period: Period, properties: Sequence[Property]) -> list[PropertyRow]:
    """A property that changed hands has a row for each farmer, in their order."""
    orders = period.orders().filter(property__in=[property.pk for property in properties])
    return _rows(period, properties, orders)


def all_property_rows(period: Period) -> list[PropertyRow]:
    return _rows(period, Property.objects.select_related("farmer"), period.orders())


def _rows(period: Period, properties: Iterable[Property], orders: QuerySet[ServiceOrder]) -> list[PropertyRow]:
    sums_by_property = _sums_by_property(orders)
    farmer_names = dict(Farmer.objects.filter(pk__in=orders.values("farmer")).values_list("pk", "name"))
    missed_by_holding = _missed_by_holding(period)
    rows = []
    for property in properties:
        if property.pk not in sums_by_property:
            rows.append(PropertyRow(property.name, str(property.farmer or "")))
            continue
        for sums in sums_by_property[property.pk]:
            missed = missed_by_holding.get(Holding(property.pk, sums["farmer"]), Missed())
            rows.append(_row(property.name, farmer_names.get(sums["farmer"], ""), sums, missed))
    return rows


def _sums_by_property(orders: QuerySet[ServiceOrder]) -> dict[int, list[Any]]:
    """Return the sums of the orders under each farmer of a property, the earliest farmer first."""
    sums_of_holdings = orders.values("property", "farmer").annotate(
        first_date=Min("schedule__date"),
        total_volume_m3=Sum("volume_m3"),
        total_unserved_m3=Sum("unserved_m3"),
        total_cost=Sum("cost"),
        total_minutes=Sum("minutes"),
        total_cheap_minutes=Sum("cheap_minutes"),
        total_discount=Sum("discount"),
        total_full_discount=Sum("full_discount"),
    )
    sums_by_property = defaultdict(list)
    for sums in sums_of_holdings.order_by("first_date"):
        sums_by_property[sums["property"]].append(sums)
    return sums_by_property


def _missed_by_holding(period: Period) -> dict[Holding, Missed]:
    reported_order = period.orders().filter(schedule__date=OuterRef("date"), property=OuterRef("property"))
    missed_orders = period.missed_orders().annotate(farmer=Subquery(reported_order.values("farmer")))
    sums = missed_orders.values_list("property", "farmer").annotate(Sum("volume_m3"), Sum("cost"))
    return {
        Holding(property_id, farmer_id): Missed.rounded(volume_m3, cost)
        for property_id, farmer_id, volume_m3, cost in sums
    }


def _row(property_name: str, farmer_name: str, sums: dict[str, Any], missed: Missed) -> PropertyRow:
    cheap_share = sums["total_cheap_minutes"] / sums["total_minutes"] if sums["total_minutes"] else None
    return PropertyRow(
        property_name=property_name,
        farmer_name=farmer_name,
        volume_m3=round(sums["total_volume_m3"], VOLUME_DECIMALS),
        unserved_m3=round(sums["total_unserved_m3"], VOLUME_DECIMALS),
        cost=round(sums["total_cost"], COST_DECIMALS),
        cheap_percent=_as_percent(cheap_share),
        discount_percent=_as_percent(share(sums["total_discount"], sums["total_full_discount"])),
        missed_m3=missed.volume_m3,
        missed_cost=missed.cost,
    )


def _as_percent(fraction: float | None) -> float | None:
    return None if fraction is None else round(100 * fraction, 1)
