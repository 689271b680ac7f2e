"""A study's findings as charts."""

from django.utils.translation import gettext as _

from irrigation.formatting.figures import figure
from irrigation.web.charts import Chart, Series
from scheduling.discount_study.findings import Findings

LIMIT_SHOWN_UP_TO = 3  # times the highest flow: a limit far above it would flatten the rest


def flow_chart(findings: Findings) -> Chart:
    study = findings.study
    series = [
        Series(_("With the new hours"), "bar", findings.flows_after),
        Series(_("As it is"), "line", findings.flows_before),
    ]
    if max(study.flow_limits) <= LIMIT_SHOWN_UP_TO * max(findings.flows_before):
        series.append(Series(_("Outorga"), "limit", study.flow_limits))
    return Chart(_("The flow through the day, in m³/h"), study.window_clocks, series)


def saving_chart(findings: Findings) -> Chart:
    """The points are not evenly spaced, so they are bars. A loss has none, and shows in the table."""
    points = findings.curve[1:]
    savings = Series(_("Saving a day"), "second-bar", [max(point.saving, 0) for point in points])
    labels = [figure(point.lots_changed) for point in points]
    return Chart(_("The saving against the number of lots that change"), labels, [savings])
