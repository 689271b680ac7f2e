"""A day of the study as a Problem, with each lot on its own prices and each of them with the discount moved."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from irrigation.district.discount_hours.moved_bands import with_discount_in
from irrigation.district.discount_hours.switching import tariff_of
from irrigation.district.models import District, TariffSeries
from irrigation.district.operating_day import OperatingDay, operating_day
from irrigation.district.planned_demand import demand_rows
from irrigation.district.rules.day_rules import day_rules
from irrigation.district.rules.prices import DayPricer
from scheduling.planning.day_problem import build_day_problem
from scheduling.solver import Problem

SeriesByLot = Mapping[int, int | None]  # ids; None is the default


@dataclass(frozen=True)
class StudyDay:
    """The problem's properties are named by their ids, which outlast a change of name."""

    day: OperatingDay
    problem: Problem
    series_by_lot: SeriesByLot

    def with_hours(self, placements: Mapping[int, str]) -> Problem:
        chosen = {str(pk): tariff_key(self.series_by_lot.get(pk), hours) for pk, hours in placements.items()}
        return self.problem.with_tariffs(chosen)


def tariff_key(series_id: int | None, placement: str = "") -> str:
    return f"{series_id or 0} {placement}"


def build_study_day(date: dt.date, series_by_lot: SeriesByLot, placements: Sequence[str]) -> StudyDay:
    """The day has its own demand, limits and prices, and the register as it is now. The ledger plays no part."""
    district = District.objects.get()
    day = operating_day(district, date)
    day_problem = build_day_problem(district, day_rules(district, day), demand_rows(date))
    pricer = DayPricer(district, day)
    series = TariffSeries.objects.in_bulk()
    tariffs = {}
    for series_id in {None, *series_by_lot.values()}:
        bands = list(tariff_of(series.get(series_id), date).bands.all())
        for placement in ("", *placements):
            prices = pricer.prices_of_bands(with_discount_in(bands, placement) if placement else bands)
            tariffs[tariff_key(series_id, placement)] = [float(price.energy) for price in prices]
    sectors = [
        replace(sector, property=str(demand.property_id), tariff=tariff_key(series_by_lot.get(demand.property_id)))
        for demand, sector in day_problem.pairs()
    ]
    return StudyDay(day, replace(day_problem.problem, sectors=sectors, tariffs=tariffs), series_by_lot)
