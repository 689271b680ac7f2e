"""The days, the limits and the sectors that a request for time bears on."""

import datetime as dt
from collections.abc import Iterable, Iterator, Set
from decimal import Decimal
from functools import cache, cached_property
from typing import NamedTuple

from irrigation.district.call_offs import sector_ids_under
from irrigation.district.models import Canal, District, Event, WaterRequest
from irrigation.district.models.events import CALL_OFFS
from irrigation.district.operating_day import DAY, dates_between, running_date
from scheduling.farmers.requests.expected_demand import ExpectedDay, ExpectedDemand
from scheduling.models import Schedule


class Limit(NamedTuple):
    """A canal above the sector, or the outorga."""

    canal_id: int | None
    canal: str | None
    canal_ids: Set[int | None]  # it and all that it feeds


class Group(NamedTuple):
    """Sectors that draw on one limit."""

    sector_ids: list[int]
    flow_m3h: float


class RequestScope:
    """An earlier day uses up the month's volume, and a later promise needs some of it."""

    def __init__(self, district: District, request: WaterRequest, now: dt.datetime) -> None:
        self.request = request
        self.today = running_date(district, now)
        self.dates = dates_between(max(request.first_day, self.today), request.last_day)
        self.expected = ExpectedDemand(district, self.today)
        self.after = cache(self._after)

    def _after(self, date: dt.date) -> ExpectedDay:
        return self.expected.with_requests(self.expected.on(date), [self.request] if date in self.dates else [])

    @cached_property
    def limits(self) -> list[Limit]:
        """From the lot's own canal up to the outorga."""
        canals = {canal.pk: canal for canal in Canal.objects.all()}

        def feeders(canal_id: int | None) -> Iterator[int]:
            while canal_id is not None:
                yield canal_id
                canal_id = canals[canal_id].parent_id

        path = [
            Limit(canal_id, canals[canal_id].name, {pk for pk in canals if canal_id in feeders(pk)})
            for canal_id in feeders(self.request.property.canal_id)
        ]
        return [*path, Limit(None, None, {None, *canals})]

    @cached_property
    def everyone_by_limit(self) -> list[Group]:
        return [self.group(limit, self.expected.sectors) for limit in self.limits]

    def group(self, limit: Limit, among: Iterable[int]) -> Group:
        sectors = self.expected.sectors
        flows = {pk: sectors[pk].flow_m3h for pk in among if sectors[pk].canal_id in limit.canal_ids}
        return Group(list(flows), sum(flows.values()))

    @cached_property
    def with_priority(self) -> set[int]:
        return {sector_id for sector_id, sector in self.expected.sectors.items() if sector.priority}

    @cached_property
    def call_offs(self) -> list[Event]:
        """Those of the request's days that are about its sector."""
        events = Event.objects.filter(kind__in=CALL_OFFS, first_day__lte=self.dates[-1], last_day__gte=self.dates[0])
        return [event for event in events if self.request.sector_id in sector_ids_under(event)]

    @cached_property
    def dates_at_stake(self) -> list[dt.date]:
        """From the running day to the last on which anything is promised."""
        promised_until = [request.applies_until for request in self.expected.accepted if request.minutes]
        last = max([self.request.last_day, *filter(None, promised_until)])
        is_running_day_planned = Schedule.objects.filter(date=self.today, is_current=True).exists()
        first = self.today if is_running_day_planned or self.today in self.dates else self.today + DAY
        return dates_between(first, last)

    @cached_property
    def expected_m3(self) -> dict[dt.date, Decimal]:
        """The whole district's, on each day at stake."""
        return {
            date: Decimal(f"{sum(self.after(date).volume_by_canal().values()):.3f}") for date in self.dates_at_stake
        }
