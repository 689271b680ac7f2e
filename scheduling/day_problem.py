"""Turn what the district knows about a date into the solver's Problem."""

import datetime as dt
from dataclasses import dataclass

from irrigation.district.days import OperatingDay, operating_day
from irrigation.district.demand import StoredDemand, demand_rows, require_demand
from irrigation.district.limits import window_limits
from irrigation.district.models import District
from irrigation.district.prices import Prices, window_prices
from irrigation.tables.directory import sector_label
from scheduling.solver import Problem, Sector


@dataclass(frozen=True)
class DayProblem:
    day: OperatingDay
    problem: Problem
    demand: list[StoredDemand]  # in step with the problem's sectors
    demand_digest: str
    prices: list[Prices]


def build_day_problem(district: District, date: dt.date, issued_by: dt.datetime | None = None) -> DayProblem:
    """Windows that will have begun at `issued_by` are closed: an order cannot ask for the past."""
    day = operating_day(district, date)
    # The digest is read first: an import between the two reads can then only make the schedule look outdated.
    demand = require_demand(date)
    rows = demand_rows(demand)
    prices, limits = window_prices(day), window_limits(day)
    begun = day.begun(issued_by) if issued_by else 0
    problem = Problem(
        energy_price=[float(each.energy) for each in prices],
        water_price=[float(each.water) for each in prices],
        flow_limit=[0.0 if window < begun else float(limit) for window, limit in enumerate(limits)],
        sectors=[
            # All day long is 23 hours on the day that the clocks go forward.
            Sector(name, row.property, float(row.flow_m3h), float(row.power_kw), min(row.hours, day.window_count))
            for name, row in zip(_sector_ids(rows), rows, strict=True)
        ],
    )
    return DayProblem(day, problem, rows, demand.digest, prices)


def _sector_ids(rows: list[StoredDemand]) -> list[str]:
    """Readable, and unique even where names hold the slash that joins them."""
    ids: dict[str, None] = {}
    for row in rows:
        name = sector_label(row.property, row.sector)
        while name in ids:
            name += f" #{row.sector_id}"
        ids[name] = None
    return list(ids)
