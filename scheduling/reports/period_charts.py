"""A period's figures as charts."""

from collections.abc import Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from irrigation.web.charts import Chart, Series
from scheduling.reports.period import Period
from scheduling.reports.period_properties import PropertyRow

LONGEST_LABEL = 12  # characters


class PeriodCharts(NamedTuple):
    volumes: Chart
    flows: Chart
    unserved: Chart
    costs: Chart
    cheap_hours: Chart


def period_charts(period: Period, property_rows: Sequence[PropertyRow]) -> PeriodCharts:
    return PeriodCharts(
        volumes=_volumes_chart(period),
        flows=_flows_chart(period),
        unserved=_unserved_chart(period),
        costs=_costs_chart(property_rows),
        cheap_hours=_cheap_hours_chart(property_rows),
    )


def _volumes_chart(period: Period) -> Chart:
    planned = Series(_("Planned"), "bar", [float(schedule.volume_m3) for schedule in period.schedules])
    allowed = Series(_("Allowed"), "limit", [schedule.permitted_m3 for schedule in period.schedules])
    return Chart(_("Volume a day against the outorga, in m³"), _date_labels(period), [planned, allowed])


def _flows_chart(period: Period) -> Chart:
    hours = period.flows_by_hour()
    series = [
        Series(_("Mean"), "bar", [flows.mean_m3h for flows in hours]),
        Series(_("Highest"), "line", [flows.highest_m3h for flows in hours]),
        Series(_("Outorga"), "limit", [flows.highest_limit_m3h for flows in hours]),
    ]
    labels = [f"{flows.hour:02}" for flows in hours]
    return Chart(_("The pumping station's flow by hour, in m³/h"), labels, series)


def _unserved_chart(period: Period) -> Chart:
    unserved = Series(_("Unserved"), "second-bar", [float(schedule.unserved_m3) for schedule in period.schedules])
    return Chart(_("Unserved water, in m³"), _date_labels(period), [unserved])


def _costs_chart(rows: Sequence[PropertyRow]) -> Chart:
    costs = Series(_("Cost"), "bar", [float(row.cost) for row in rows])
    return Chart(_("Cost and cheap hours by lot"), _property_labels(rows), [costs])


def _cheap_hours_chart(rows: Sequence[PropertyRow]) -> Chart:
    title = _("Hours in the cheap band (%)")
    percents = Series(title, "second-bar", [row.cheap_percent for row in rows])
    return Chart(title, _property_labels(rows), [percents])


def _date_labels(period: Period) -> list[str]:
    return [f"{schedule.date:%d/%m}" for schedule in period.schedules]


def _property_labels(rows: Sequence[PropertyRow]) -> list[str]:
    return [row.property_name[:LONGEST_LABEL] for row in rows]
