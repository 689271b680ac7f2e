"""The demand of a day ahead. Where its sheet or its weather is still to come, the latest day's stands in."""

import datetime as dt
from functools import cache, cached_property
from typing import NamedTuple

from irrigation.agronomy.planted_sectors import computable_sectors
from irrigation.district.call_offs import call_off_by_sector, call_offs_on, minutes_left
from irrigation.district.day_demand import DemandValues, Origin, demand_before_requests, demand_by_sector
from irrigation.district.models import DayDemand, District, WaterRequest, WeeklyDemand
from irrigation.district.operating_day import DAY, OperatingDay
from irrigation.district.planned_demand import has_demand, with_requests
from irrigation.district.reused_demand import as_in_the_sheet, latest_reusable_demand
from scheduling.runs.night import lacks_its_sheet

LOOKS_BACK_DAYS = 14
Demand = dict[int, DemandValues]  # by sector id


class ExpectedDemand(NamedTuple):
    by_sector: Demand
    assumed_from: dt.date | None  # the day that stands in for some or all of it


class DemandForecast:
    """It reads each day that stands in only once."""

    def __init__(self, district: District) -> None:
        self.district = district
        self._stored = cache(demand_by_sector)
        self._computed = cache(self._computed_on)

    def on(self, day: OperatingDay) -> ExpectedDemand | None:
        """None where nothing is known of the day, nor of those before it."""
        date = day.date
        own = demand_before_requests(date)
        assumed: Demand = {}
        assumed_from = None
        for source, demand in filter(None, [self._latest_computed(date, own), self._latest_sheet(date)]):
            assumed |= demand
            assumed_from = source
        if not (assumed or has_demand(date)):
            return None
        demand = with_requests(assumed | own, WaterRequest.objects.applying_on(date))
        for sector_id, call_off in call_off_by_sector(call_offs_on(date)).items():
            if asked := demand.get(sector_id):
                demand[sector_id] = asked._replace(minutes=minutes_left(day, call_off, asked.minutes))
        return ExpectedDemand(demand, assumed_from if assumed.keys() - own.keys() else None)

    def _latest_computed(self, date: dt.date, own: Demand) -> tuple[dt.date, Demand] | None:
        if any(asked.origin == Origin.COMPUTED for asked in own.values()) or not self.computes_demand:
            return None
        earlier = DayDemand.objects.filter(date__range=(date - LOOKS_BACK_DAYS * DAY, date - DAY)).order_by("-date")
        for source in earlier.values_list("date", flat=True):
            if computed := self._computed(source):
                return source, computed
        return None

    @cached_property
    def computes_demand(self) -> bool:
        return computable_sectors().exists()

    def _computed_on(self, date: dt.date) -> Demand:
        return {pk: asked for pk, asked in self._stored(date).items() if asked.origin == Origin.COMPUTED}

    def _latest_sheet(self, date: dt.date) -> tuple[dt.date, Demand] | None:
        """As the night would repeat it: without one-off changes, and for the sectors that have no weekly demand."""
        source = latest_reusable_demand(date, LOOKS_BACK_DAYS)
        if source is None or not (lacks_its_sheet(self.district, date) or not has_demand(date)):
            return None
        rows = as_in_the_sheet(self._stored(source.date)) if source.has_a_sheet else self._stored(source.date)
        weekly_ids = set(WeeklyDemand.objects.valid_on(date).values_list("sector", flat=True))
        return source.date, {pk: asked for pk, asked in rows.items() if pk not in weekly_ids}
