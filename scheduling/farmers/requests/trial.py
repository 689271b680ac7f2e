"""Place a few sectors on a day by the first fit, to see whether they could be served. Nothing is stored."""

import datetime as dt
from bisect import bisect
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain

from irrigation.district.day_demand import StoredDemand
from irrigation.district.models import District, Sector, Tariff
from irrigation.district.models.discount_hours import TariffSwitch
from irrigation.district.operating_day import DAY, operating_day
from irrigation.district.rules.day_rules import DayRules, open_energy_prices
from irrigation.district.rules.limits import day_limits, limit_records
from irrigation.district.rules.prices import DayPricer, day_prices, tariffs_in_use
from scheduling.farmers.requests.expected_demand import Minutes
from scheduling.models import Schedule
from scheduling.planning.day_problem import DayProblem, build_day_problem
from scheduling.planning.placements import Past, Placements, placements_of
from scheduling.solver import Problem
from scheduling.solver.timed.commitments import Commitments, pump_job
from scheduling.solver.timed.first_fit import timed_first_fit
from scheduling.solver.timed.greedy import GreedyPlacer
from scheduling.solver.timed.usage import TimedUsage
from scheduling.solver.times import joined, minutes_of

REPLANNED_WITHIN = dt.timedelta(minutes=2)  # from an answer to the new orders being out


def day_trials(district: District, dates: list[dt.date], now: dt.datetime) -> Iterator["DayTrial"]:
    """Raises RefusalError for a day with no outorga or tariff.

    Prices are slow to work out, so days of the same kind on the same tariffs share theirs, whatever the tariff flag.
    """
    schedules = {schedule.date: schedule for schedule in Schedule.objects.filter(is_current=True, date__in=dates)}
    kind_of_day = DayPricer(district, operating_day(district, dates[0])).kind_of_day
    changes = _dates_of_tariff_changes()
    days = [schedules[date].day if date in schedules else operating_day(district, date) for date in dates]
    records = limit_records(days[0], days[-1])
    tariffs_by_period = {}
    prices_by_kind = {}
    for day in days:
        date = day.date
        period = bisect(changes, date)
        if period not in tariffs_by_period:
            tariffs_by_period[period] = tariffs_in_use(date)
        both_dates = [(kind_of_day(part), bisect(changes, part)) for part in (date, date + DAY)]
        kind = (*both_dates, day.clock(0).time(), day.window_count)
        if kind not in prices_by_kind:
            prices = day_prices(district, day, in_use=tariffs_by_period[period])
            prices_by_kind[kind] = prices, open_energy_prices(day, prices, tariffs_by_period[period])
        prices, open_prices = prices_by_kind[kind]
        rules = DayRules(day, prices, day_limits(day, open_prices, records=records))
        yield DayTrial(district, rules, schedules.get(date), now, period)


def _dates_of_tariff_changes() -> list[dt.date]:
    changes = set(TariffSwitch.objects.order_by().values_list("date", flat=True).distinct())
    for first, last in Tariff.objects.values_list("valid_from", "valid_until"):
        changes.update(filter(None, [first, last and last + DAY]))
    return sorted(changes)


class DayTrial:
    """Days of one `tariff_period` have each property on the same tariff."""

    def __init__(
        self, district: District, rules: DayRules, schedule: Schedule | None, now: dt.datetime, tariff_period: int
    ) -> None:
        self.tariff_period = tariff_period
        self.district = district
        self.date = rules.day.date
        self.rules = rules
        self.schedule = schedule
        self.begun = rules.day.windows_begun(now + REPLANNED_WITHIN)

    def flows(self, canal_id: int | None) -> list[float]:
        """What a canal or the outorga gives in each window. A canal gives nothing while the outorga does not."""
        shared = self.rules.limits.flows
        own = next((canal.flows for canal in self.rules.limits.canals if canal.id == canal_id), shared)
        return [float(flow) if is_open else 0 for flow, is_open in zip(own, shared, strict=True)]

    @cached_property
    def conditions(self) -> object:
        """Equal for days on which `unserved_alone` comes out the same."""
        limits = self.rules.limits
        closed = tuple((name, *(price.is_closed for price in prices)) for name, prices in self.rules.prices.items())
        canals = tuple(tuple(canal.flows) for canal in limits.canals)
        hours_a_day = limits.hours_a_day and (limits.hours_a_day.most, *limits.hours_a_day.flows)
        clock = self.rules.day.clock(0).time()
        return self.schedule, self.begun, self.tariff_period, clock, tuple(limits.flows), hours_a_day, canals, closed

    @cached_property
    def has_a_tariff_with_fewer_hours(self) -> bool:
        """Whether one is closed in a window in which the district has flow."""
        flows = self.rules.limits.flows
        return any(
            flow and price.is_closed
            for prices in self.rules.prices.values()
            for flow, price in zip(flows, prices, strict=True)
        )

    def issued(self, sector_ids: Collection[int]) -> Placements:
        if self.schedule is None:
            return {}
        property_ids = set(Sector.objects.filter(pk__in=list(sector_ids)).values_list("property", flat=True))
        return {pk: placed for pk, placed in placements_of(self.schedule, property_ids).items() if pk in sector_ids}

    def unserved_alone(self, minutes: Minutes, first: Collection[int]) -> Minutes:
        """What these sectors would lack with the flow of the district to themselves. Some of them are served first."""
        day_problem = self._day_problem(minutes, first)
        return self._unserved(day_problem, replace(day_problem.problem, volume_limit=None))

    def unserved_in_the_room_left(self, minutes: Minutes, first: Collection[int], allowed_m3: float) -> Minutes:
        """Likewise, with every other sector keeping its issued times."""
        assert self.schedule
        day_problem = self._day_problem(minutes, first)
        problem = day_problem.problem
        own = TimedUsage(problem, day_problem.times_of(self.issued(minutes)))
        names = {canal.id: canal.name for canal in self.rules.limits.canals}
        drawn = {names.get(canal.id): canal.flows for canal in self.schedule.stored_canals if canal.id in names}
        canals = [
            replace(canal, flow_limit=self._room(canal.flow_limit, drawn.get(canal.id), own.load[canal.id]))
            for canal in problem.canals
        ]
        volume_left_m3 = allowed_m3 - float(self.schedule.volume_m3) + own.volume
        in_the_room_left = replace(
            problem,
            flow_limit=self._room(problem.flow_limit, self.schedule.flows, own.load[None]),
            canals=canals,
            volume_limit=None if allowed_m3 == float("inf") else max(volume_left_m3, 0),
        )
        return self._unserved(day_problem, in_the_room_left)

    def _room(self, limits: Sequence[float], drawn: Sequence[float] | None, own: Sequence[float]) -> list[float]:
        loads = zip(limits, drawn or own, own, strict=True)
        return [max(round(limit - (whole - mine), 3), 0) for limit, whole, mine in loads]

    def _day_problem(self, minutes: Minutes, first: Collection[int]) -> DayProblem:
        sectors = Sector.objects.filter(pk__in=list(minutes))
        rows = sectors.values_list("pk", "property_id", "property__name", "name", "flow_m3h", "power_kw")
        demand = [StoredDemand(*row, minutes[row[0]]) for row in rows]
        past = Past(self.begun, self.issued(minutes), self.schedule.flow_limits if self.schedule else ())
        kept_open = self.schedule.open_windows if self.schedule else set()
        rules = self.rules._replace(property_ids={row.property_id for row in demand})
        day_problem = build_day_problem(self.district, rules, demand, past, kept_open)
        ranked = [replace(sector, priority=row.sector_id in first) for row, sector in day_problem.pairs()]
        return replace(day_problem, problem=replace(day_problem.problem, sectors=ranked))

    def _unserved(self, day_problem: DayProblem, problem: Problem) -> Minutes:
        issued = day_problem.times_of(self.issued([row.sector_id for row in day_problem.demand]))
        commitments = Commitments(issued, begun=self.begun)
        if _all_fit_at_once(problem, commitments):
            return {}
        lacking = timed_first_fit(problem, commitments).unserved_minutes
        return {row.sector_id: lacking[sector.id] for row, sector in day_problem.pairs() if sector.id in lacking}


def _all_fit_at_once(problem: Problem, commitments: Commitments) -> bool:
    """Give each pump the first times that serve it whole. The first fit weighs them all, which takes far longer."""
    fixed = commitments.fixed_times(problem)
    usage = TimedUsage(problem, fixed)
    windows = range(commitments.begun, problem.window_count)
    for pump in usage.pumps:
        usable = {sector.id: {at for at in windows if not usage.obstacle(sector, at)} for sector in pump.sectors}
        placer = GreedyPlacer(problem, pump_job(problem, pump, fixed, commitments), usable, commitments.begun)
        for ahead in chain([{}], placer.placements()):
            times = {
                sector.id: joined([*fixed.get(sector.id, ()), *ahead.get(sector.id, ())]) for sector in pump.sectors
            }
            is_whole = all(minutes_of(times[sector.id]) == sector.asked_minutes() for sector in pump.sectors)
            if is_whole and usage.try_replace(pump, times, commitments.begun * problem.window_minutes) is None:
                break
        else:
            return False
    return True
