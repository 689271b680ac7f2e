"""Figures for a period, from each day's current version. They are planned volumes, not measured ones."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
from statistics import fmean
from typing import Any

from django.db.models import Sum
from django.utils.translation import gettext as _

from irrigation.district.models import Property
from irrigation.tables.writing import Table, Value
from scheduling.models import OrderLine, Schedule, ServiceOrder
from scheduling.orders.wording import cause_in_words
from scheduling.solver.fairness import share


class Period:
    def __init__(self, first: dt.date, last: dt.date) -> None:
        self.schedules = Schedule.objects.filter(is_current=True, date__range=(first, last)).order_by("date")
        self.days = list(self.schedules.defer("canals", "solver_notes", "inputs", "energy_prices"))

    def volumes(self) -> Table:
        titles = [_("Date"), _("Planned (m³)"), _("Allowed (m³)"), _("Unserved (m³)"), _("Energy (kWh)"), _("Cost")]
        names = ("date", "volume_m3", "permitted_m3", "unserved_m3", "energy_kwh", "cost")
        return Table(titles, [[getattr(day, name) for name in names] for day in self.days])

    def properties(self, lots: Iterable[Property] | None = None) -> Table:
        """Of these lots, or of all."""
        orders = ServiceOrder.objects.filter(schedule__in=[day.pk for day in self.days]).order_by()
        orders = orders if lots is None else orders.filter(property__in=[lot.pk for lot in lots])
        names = ("volume_m3", "unserved_m3", "cost", "hours", "cheap_hours", "discount", "full_discount")
        found = orders.values_list("property").annotate(*map(Sum, names))
        sums: dict[int, tuple[Any, ...]] = {row[0]: row[1:] for row in found}
        rows: list[list[Value]] = []
        for lot in Property.objects.select_related("farmer") if lots is None else lots:
            volume, unserved, cost, hours, cheap, discount, full = sums.get(lot.pk, (0,) * len(names))
            shares = (cheap / hours if hours else None, share(discount, full))
            percents = [None if each is None else round(100 * each, 1) for each in shares]
            rows.append(
                [lot.name, str(lot.farmer or ""), round(volume, 3), round(unserved, 3), round(cost, 2), *percents]
            )
        titles = [_("Lot"), _("Farmer"), _("Planned (m³)"), _("Unserved (m³)"), _("Cost")]
        return Table([*titles, _("Hours in the cheap band (%)"), _("Of the discount it could get (%)")], rows)

    def unserved(self) -> Table:
        short = [day.pk for day in self.days if day.unserved_hours]
        lines = OrderLine.objects.filter(order__schedule__in=short, unserved_hours__gt=0).order_by(
            "order__schedule__date", "pk"
        )
        found = lines.values_list("order__schedule__date", "order__property_name", "sector_name", "flow_m3h", "causes")
        rows = (
            (date, lot, sector, hours, flow * hours, cause_in_words(rule, name))
            for date, lot, sector, flow, causes in found
            for rule, name, hours in causes or ()
        )
        return Table([_("Date"), _("Lot"), _("Sector"), _("Hours"), _("Unserved (m³)"), _("Cause")], rows)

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


SHEETS = {
    "volumes": Period.volumes,
    "properties": Period.properties,
    "unserved": Period.unserved,
    "flows": Period.flows,
}
