"""A day's what-if runs, compared with its current schedule."""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple, cast

from django.utils.translation import gettext as _

from irrigation.district.models import District, Tariff
from irrigation.district.operating_day import OperatingDay
from irrigation.web.charts import Chart, Series
from scheduling.models import Run, Schedule
from scheduling.models.stored_lists import WhatIfFindings
from scheduling.planning.input_digests import changed_inputs
from scheduling.schedules.outdated import is_outdated
from scheduling.solver.times import HOUR

MOST_RUNS_SHOWN = 8
HOURS_A_DAY = 24


class WhatIfRow(NamedTuple):
    run: Run
    tariff: Tariff | None  # that it tried as the default
    cost_change: float | None  # None until the run is done, or if nothing is issued, or if it is stale
    is_stale: bool

    @property
    def unserved_minutes(self) -> int:
        return round(self._findings["unserved_hours"] * HOUR)

    @property
    def visits(self) -> int | None:
        """This and `lots_woken` are None in a run of the first release."""
        return self._findings.get("visits")

    @property
    def lots_woken(self) -> int | None:
        return self._findings.get("lots_woken")

    @property
    def _findings(self) -> WhatIfFindings:
        return cast(WhatIfFindings, self.run.findings)


class PumpRulesCost(NamedTuple):
    """The current plan against one without the pumps' rules."""

    cost: float  # how much dearer it is
    percent: float  # the same, of the cost without the rules
    withheld_m3: float  # how much less water it gives


def latest_what_ifs(date: dt.date) -> list[Run]:
    """Return the day's last few what-if runs, the latest first."""
    runs = Run.objects.filter(date=date, purpose=Run.Purpose.WHAT_IF).order_by("-pk")
    return list(runs[:MOST_RUNS_SHOWN])


def what_if_rows(runs: Sequence[Run], current: Schedule | None) -> list[WhatIfRow]:
    tariffs = Tariff.objects.select_related("series").in_bulk()
    return [
        WhatIfRow(run, tariffs.get(run.tariff_key), _cost_change(run, current), _is_stale(run, current)) for run in runs
    ]


def _is_stale(run: Run, current: Schedule | None) -> bool:
    """Whether it was made from another demand or other rules. Without its digests, only its age can tell."""
    if not run.findings or current is None:
        return False
    if run.inputs is None:
        return run.created_at < current.made_at
    return bool(changed_inputs(current.inputs, run.inputs))


def _cost_change(run: Run, current: Schedule | None) -> float | None:
    if not run.findings or current is None or _is_stale(run, current):
        return None
    return float(run.findings["cost"]) - float(current.cost)


def cost_of_pump_rules(
    district: District, runs: Sequence[Run], current: Schedule | None, now: dt.datetime
) -> PumpRulesCost | None:
    """From the first of these runs that differs from the current schedule in nothing but the pumps' rules."""
    if current is None:
        return None
    for run in runs:
        tried_nothing_else = run.flow_m3h is None and run.tariff_key is None
        if run.findings and run.ignores_pump_rules and tried_nothing_else and run.created_at >= current.made_at:
            if _is_stale(run, current) or is_outdated(district, current, now):
                return None
            cost_without = run.findings["cost"]
            cost = round(float(current.cost) - cost_without, 2)
            return PumpRulesCost(
                cost=cost,
                percent=100 * cost / cost_without if cost_without else 0,
                withheld_m3=round(run.findings["volume_m3"] - float(current.volume_m3), 3),
            )
    return None


def what_if_chart(runs: Sequence[Run], current: Schedule | None, day: OperatingDay) -> Chart | None:
    """Return the flows of the first of these runs that is done, beside those of the current schedule."""
    run = next((run for run in runs if run.findings), None)
    if run is None:
        return None
    findings = cast(WhatIfFindings, run.findings)
    # The district's timing may have changed since the run.
    windows_an_hour = max(day.windows_an_hour, _windows_an_hour(findings["flows"]))
    flows = _in_windows(findings["flows"], windows_an_hour)
    series = [
        Series(_("What if"), "bar", flows),
        Series(_("Its limit"), "limit", _in_windows(findings["flow_limits"], windows_an_hour)),
    ]
    if current and not _is_stale(run, current):
        series.append(Series(_("Current plan"), "line", _in_windows(current.flows, windows_an_hour)))
    clocks = [day.clock_at(window * HOUR // windows_an_hour) for window in range(len(flows))]
    if windows_an_hour == 1:
        return Chart(_("Flow by hour, in m³/h"), [f"{clock:%H}" for clock in clocks], series)
    return Chart(_("Flow by half hour, in m³/h"), [f"{clock:%H:%M}" for clock in clocks], series)


def _windows_an_hour(day_values: Sequence[float]) -> int:
    return round(len(day_values) / HOURS_A_DAY)


def _in_windows(day_values: Sequence[float], windows_an_hour: int) -> list[float]:
    """Repeat an hour's value for each of its shorter windows."""
    repeats = windows_an_hour // _windows_an_hour(day_values)
    return [value for value in day_values for _repeat in range(repeats)]
