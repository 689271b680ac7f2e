"""A period's figures as spreadsheets."""

from collections.abc import Iterator
from functools import cache

from django.utils.translation import gettext as _

from irrigation.spreadsheets.writers import Table, Value
from scheduling.models import Schedule, ServiceOrder
from scheduling.models.schedules import over_minutes
from scheduling.models.stored_lists import QUOTA, Cause
from scheduling.orders.causes import cause_in_words
from scheduling.orders.restrictions import restriction_notes_on
from scheduling.reports.exports import exact_hours
from scheduling.reports.period import Missed, Period
from scheduling.reports.period_events import event_rows
from scheduling.reports.period_properties import all_property_rows


def volumes_sheet(period: Period) -> Table:
    titles = [
        _("Date"),
        _("Planned (m³)"),
        _("Allowed (m³)"),
        _("Unserved (m³)"),
        _("Energy (kWh)"),
        _("Cost"),
        _("Not carried out (m³)"),
        _("Cost not carried out"),
    ]
    missed_by_date = period.missed_by_date()
    rows = []
    for schedule in period.schedules:
        missed = missed_by_date.get(schedule.date, Missed())
        row: list[Value] = [
            schedule.date,
            schedule.volume_m3,
            schedule.permitted_m3,
            schedule.unserved_m3,
            schedule.energy_kwh,
            schedule.cost,
            missed.volume_m3,
            missed.cost,
        ]
        rows.append(row)
    return Table(titles, rows)


def properties_sheet(period: Period) -> Table:
    titles = [
        _("Lot"),
        _("Farmer"),
        _("Planned (m³)"),
        _("Unserved (m³)"),
        _("Cost"),
        _("Hours in the cheap band (%)"),
        _("Of the discount it could get (%)"),
        _("Not carried out (m³)"),
        _("Cost not carried out"),
    ]
    return Table(titles, all_property_rows(period))


def unserved_sheet(period: Period) -> Table:
    titles = [_("Date"), _("Lot"), _("Sector"), _("Hours"), _("Unserved (m³)"), _("Cause"), _("Restrictions")]
    return Table(titles, _unserved_rows(period))


def _unserved_rows(period: Period) -> Iterator[list[Value]]:
    """Yield a row for each cause of a sector's unserved time."""
    for schedule in period.schedules:
        if schedule.unserved_minutes:
            yield from _unserved_rows_of(schedule)


def _unserved_rows_of(schedule: Schedule) -> Iterator[list[Value]]:
    short_orders = ServiceOrder.objects.filter(schedule=schedule, unserved_minutes__gt=0)
    orders = {order.pk: order for order in short_orders.values_list("pk", "property_name", "canal_key", named=True)}

    @cache
    def restrictions_on(canal_id: int | None) -> str:
        return " ".join(restriction_notes_on(schedule, canal_id))

    for order_id, sector_name, flow_m3h, causes in schedule.row_values("order_id", "sector_name", "flow_m3h", "causes"):
        for cause in map(Cause.read, causes or ()):
            if cause.rule == QUOTA:
                continue
            order = orders[order_id]
            why = cause_in_words(cause.rule, cause.canal_name)
            hours, volume_m3 = exact_hours(cause.minutes), over_minutes(flow_m3h, cause.minutes)
            restrictions = restrictions_on(order.canal_key)
            yield [schedule.date, order.property_name, sector_name, hours, volume_m3, why, restrictions]


def events_sheet(period: Period) -> Table:
    return Table([_("Date"), _("What happened"), _("Called off (m³)")], event_rows(period))


def flows_sheet(period: Period) -> Table:
    """A row a window. Where some are half hours, a last column has the length of each."""
    flow_titles = [_("Flow (m³/h)"), _("Limit (m³/h)")]
    if any(schedule.day.is_by_the_minute for schedule in period.schedules):
        return Table([_("Begins at"), *flow_titles, _("Minutes")], period.window_flows())
    rows = ((window.clock, window.flow_m3h, window.limit_m3h) for window in period.window_flows())
    return Table([_("Hour that begins at"), *flow_titles], rows)


SHEETS = {  # by the name in the file's address
    "volumes": volumes_sheet,
    "properties": properties_sheet,
    "unserved": unserved_sheet,
    "events": events_sheet,
    "flows": flows_sheet,
}
