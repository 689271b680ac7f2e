"""Figures for a period, from each day's current version. They are planned volumes, not measured ones."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from functools import cache
from statistics import fmean
from typing import Any

from django.db.models import Min, OuterRef, QuerySet, Subquery, Sum
from django.utils.translation import gettext as _

from irrigation.district.models import Farmer, Property
from irrigation.spreadsheets.writers import Table, Value
from scheduling.models import MissedOrder, OrderLine, Schedule, ServiceOrder
from scheduling.orders.causes import cause_in_words
from scheduling.orders.restrictions import restriction_notes_on
from scheduling.solver.fairness import share


class Period:
    def __init__(self, first: dt.date, last: dt.date) -> None:
        self.schedules = Schedule.objects.filter(is_current=True, date__range=(first, last)).order_by("date")
        self.days = list(self.schedules.defer("canals", "solver_notes", "inputs", "energy_prices"))

    def missed(self) -> QuerySet[MissedOrder]:
        return MissedOrder.objects.filter(date__in=[day.date for day in self.days])

    def volumes(self) -> Table:
        titles = [_("Date"), _("Planned (m³)"), _("Allowed (m³)"), _("Unserved (m³)"), _("Energy (kWh)"), _("Cost")]
        names = ("date", "volume_m3", "permitted_m3", "unserved_m3", "energy_kwh", "cost")
        sums = self.missed().values_list("date").annotate(Sum("volume_m3"), Sum("cost"))
        missed = {date: (round(volume, 3), round(cost, 2)) for date, volume, cost in sums}
        rows = [[*(getattr(day, name) for name in names), *missed.get(day.date, (0, 0))] for day in self.days]
        return Table([*titles, *_missed_titles()], rows)

    def lots_of(self, farmers: QuerySet[Farmer]) -> QuerySet[ServiceOrder, Any]:
        """The ids of those whose orders of the period name one of these farmers."""
        return self._orders().filter(farmer__in=farmers).values("property")

    def properties(self, lots: Sequence[Property] | None = None) -> Table:
        """Of these lots, or of all. A lot that changed hands has a row for each farmer, in their order."""
        orders = self._orders() if lots is None else self._orders().filter(property__in=[lot.pk for lot in lots])
        names = ("volume_m3", "unserved_m3", "cost", "hours", "cheap_hours", "discount", "full_discount")
        sums = orders.values("property", "farmer").annotate(
            since=Min("schedule__date"), **{f"{name}_sum": Sum(name) for name in names}
        )
        by_lot = defaultdict(list)
        for holding in sorted(sums, key=lambda holding: holding["since"]):
            by_lot[holding["property"]].append(holding)
        farmers = dict(Farmer.objects.filter(pk__in=orders.values("farmer")).values_list("pk", "name"))
        missed = self._missed_by_holding()
        rows: list[list[Value]] = []
        for lot in Property.objects.select_related("farmer") if lots is None else lots:
            if lot.pk not in by_lot:
                rows.append([lot.name, str(lot.farmer or ""), 0, 0, 0, None, None, 0, 0])
            for holding in by_lot.get(lot.pk, ()):
                lost = missed.get((lot.pk, holding["farmer"]), (0, 0))
                rows.append([lot.name, farmers.get(holding["farmer"], ""), *_figures_of(holding), *lost])
        titles = [_("Lot"), _("Farmer"), _("Planned (m³)"), _("Unserved (m³)"), _("Cost")]
        shares = [_("Hours in the cheap band (%)"), _("Of the discount it could get (%)")]
        return Table([*titles, *shares, *_missed_titles()], rows)

    def _orders(self) -> QuerySet[ServiceOrder]:
        return ServiceOrder.objects.filter(schedule__in=[day.pk for day in self.days]).order_by()

    def _missed_by_holding(self) -> dict[tuple[int, int | None], tuple[Decimal, Decimal]]:
        """The volume and the cost, by lot and farmer."""
        order = self._orders().filter(schedule__date=OuterRef("date"), property=OuterRef("property"))
        reports = self.missed().annotate(farmer=Subquery(order.values("farmer")))
        sums = reports.values_list("property", "farmer").annotate(Sum("volume_m3"), Sum("cost"))
        return {(lot, farmer): (round(volume, 3), round(cost, 2)) for lot, farmer, volume, cost in sums}

    def unserved(self) -> Table:
        short = {day.pk: day for day in self.days if day.unserved_hours}
        lines = OrderLine.objects.filter(order__schedule__in=list(short), unserved_hours__gt=0)
        found = lines.order_by("order__schedule__date", "pk").values_list(
            "order__schedule", "order__canal_key", "order__property_name", "sector_name", "flow_m3h", "causes"
        )

        @cache
        def restrictions(day: int, canal: int | None) -> str:
            return " ".join(restriction_notes_on(short[day], canal))

        rows = (
            (short[day].date, lot, sector, hours, flow * hours, cause_in_words(rule, name), restrictions(day, canal))
            for day, canal, lot, sector, flow, causes in found
            for rule, name, hours in causes or ()
        )
        titles = [_("Date"), _("Lot"), _("Sector"), _("Hours"), _("Unserved (m³)"), _("Cause"), _("Restrictions")]
        return Table(titles, rows)

    def flows(self) -> Table:
        rows = (
            (day.day.clock(window), *pair)
            for day in self.days
            for window, pair in enumerate(zip(day.flows, day.flow_limits, strict=True))
        )
        return Table([_("Hour that begins at"), _("Flow (m³/h)"), _("Limit (m³/h)")], rows)

    def by_hour(self) -> dict[str, tuple[float, float, float]]:
        """The mean flow, the highest, and the highest limit, by hour of the clock."""
        found = defaultdict(list)
        for day in self.days:
            for window, pair in enumerate(zip(day.flows, day.flow_limits, strict=True)):
                found[day.day.clock(window).hour].append(pair)
        columns = {f"{hour:02}": list(zip(*pairs, strict=True)) for hour, pairs in found.items()}
        return {hour: (fmean(flows), max(flows), max(limits)) for hour, (flows, limits) in columns.items()}


def _missed_titles() -> list[str]:
    return [_("Not carried out (m³)"), _("Cost not carried out")]


def _figures_of(sums: dict[str, Any]) -> list[Value]:
    cheap_share = sums["cheap_hours_sum"] / sums["hours_sum"] if sums["hours_sum"] else None
    shares = cheap_share, share(sums["discount_sum"], sums["full_discount_sum"])
    percents = [None if part is None else round(100 * part, 1) for part in shares]
    return [round(sums["volume_m3_sum"], 3), round(sums["unserved_m3_sum"], 3), round(sums["cost_sum"], 2), *percents]


SHEETS = {
    "volumes": Period.volumes,
    "properties": Period.properties,
    "unserved": Period.unserved,
    "flows": Period.flows,
}
