"""A day's what-if runs, compared with its current schedule."""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from irrigation.district.models import Tariff
from irrigation.district.operating_day import OperatingDay
from irrigation.web.charts import Chart, Series
from scheduling.models import Run, Schedule

MOST_RUNS_SHOWN = 8


class WhatIfRow(NamedTuple):
    run: Run
    tariff: Tariff | None  # that it tried as the default
    cost_change: float | None  # None until the run is done, or if nothing is issued


def latest_what_ifs(date: dt.date) -> list[Run]:
    """Return the day's last few what-if runs, the latest first."""
    runs = Run.objects.filter(date=date, purpose=Run.Purpose.WHAT_IF).order_by("-pk")
    return list(runs[:MOST_RUNS_SHOWN])


def what_if_rows(runs: Sequence[Run], current: Schedule | None) -> list[WhatIfRow]:
    tariffs = Tariff.objects.select_related("series").in_bulk()
    return [WhatIfRow(run, tariffs.get(run.tariff_key), _cost_change(run, current)) for run in runs]


def _cost_change(run: Run, current: Schedule | None) -> float | None:
    if not run.findings or current is None:
        return None
    return float(run.findings["cost"]) - float(current.cost)


def what_if_chart(runs: Sequence[Run], current: Schedule | None, day: OperatingDay) -> Chart | None:
    """Return the flows of the first of these runs that is done, beside those of the current schedule."""
    findings = next((run.findings for run in runs if run.findings), None)
    if findings is None:
        return None
    series = [
        Series(_("What if"), "bar", findings["flows"]),
        Series(_("Its limit"), "limit", findings["flow_limits"]),
    ]
    if current:
        series.append(Series(_("Current plan"), "line", current.flows))
    labels = [f"{day.clock(window):%H}" for window in range(day.window_count)]
    return Chart(_("Flow by hour, in m³/h"), labels, series)
