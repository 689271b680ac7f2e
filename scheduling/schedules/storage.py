"""Work out a checked plan's figures, and write its service orders."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Set
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal
from functools import cache
from statistics import fmean
from typing import Any, NamedTuple

from django.db.models import Q

from irrigation.agronomy.root_zone import net_mm_a_m3
from irrigation.district import models
from irrigation.district.bulk import wrote
from irrigation.district.day_demand import StoredDemand
from irrigation.district.models import Property
from irrigation.district.rules.limits import UNLIMITED
from irrigation.spreadsheets.headers import fold
from scheduling.models import OrderLine, Schedule, ServiceOrder
from scheduling.models.schedules import StoredRestriction
from scheduling.planning.day_problem import DayProblem
from scheduling.solver import Plan, fairness
from scheduling.solver.causes import causes
from scheduling.solver.usage import Obstacle, Usage
from scheduling.solver.window_masks import mask_of, windows_in

BATCH = 2000


class Line(NamedTuple):
    demand: StoredDemand
    mask: int
    causes: dict[Obstacle, int]
    cost: Decimal
    cheap_hours: int


class _Earlier(NamedTuple):
    """A lot's order in the version before."""

    property_id: int
    farmer_id: int | None
    signature: int
    since_version: int
    is_replacement: bool
    hours: int


def search_text(names: Iterable[str]) -> str:
    """Between spaces, so that a search can ask for a whole number."""
    return "\n".join(f" {fold(name)} " for name in names)


class Figures:
    def __init__(self, task: DayProblem, plan: Plan) -> None:
        self.task, self.plan, self.usage = task, plan, Usage(task.problem, plan.windows)
        self.is_open = [window for window, flow in enumerate(task.rules.limits.flows) if flow]
        self.lines: dict[int, list[Line]] = defaultdict(list)  # by property id
        priced = cache(self._priced)
        for row, sector in task.pairs():
            mask = mask_of(plan.windows.get(sector.id, ()))
            kwh, m3, cheap_hours = priced(task.sectors[row.sector_id].tariff, mask)
            allowed = task.sectors[row.sector_id].allowed  # without its pin, which is a choice and not a rule
            why = causes(
                self.usage, sector if sector.allowed is allowed else replace(sector, allowed=allowed), task.begun
            )
            self.lines[row.property_id].append(
                Line(row, mask, why, row.power_kw * kwh + row.flow_m3h * m3, cheap_hours)
            )

    def _priced(self, tariff: str, mask: int) -> tuple[Decimal, Decimal, int]:
        """What a kW and a m³/h cost in these windows, and how many of them are among the tariff's cheapest."""
        prices = self.task.rules.prices[tariff]
        energy = {each.energy - each.flag for each in prices if not each.is_closed}
        own = [prices[window] for window in windows_in(mask)]
        cheap = sum(len(energy) > 1 and each.energy - each.flag == min(energy) for each in own)
        return sum((each.energy for each in own), Decimal(0)), sum((each.water for each in own), Decimal(0)), cheap

    def of_the_day(self) -> dict[str, Any]:
        """Fields of a Schedule."""
        problem, lines = self.task.problem, [line for own in self.lines.values() for line in own]
        hours, sectors = Counter[Obstacle](), Counter[Obstacle]()
        for line in lines:
            hours.update(line.causes)
            sectors.update(line.causes.keys())
        return _totals(lines) | {
            "sector_count": len(lines),
            "baseline_cost": self._baseline_cost(),
            "permitted_m3": min(
                sum(problem.flow_limit), float("inf") if problem.volume_limit is None else problem.volume_limit
            ),
            "shortages": [[*cause, count, sectors[cause]] for cause, count in hours.most_common()],
            "restrictions": [restriction._asdict() for restriction in self._restrictions()],
            "energy_prices": list(problem.energy_price),
            "flow_limits": list(problem.flow_limit),
            "flows": self._flows(None),
            "canals": [
                {"id": canal.id, "name": canal.name, "parent": canal.parent_id, "flows": self._flows(canal.name)}
                | {"limits": [None if limit >= UNLIMITED else limit for limit in self.usage.limits[canal.name]]}
                for canal in self.task.rules.limits.canals
            ],
        }

    def _restrictions(self) -> Iterator[StoredRestriction]:
        limits = self.task.rules.limits
        names = {canal.id: canal.name for canal in limits.canals}
        for restriction, windows in limits.restrictions.items():
            canal = names.get(restriction.canal_id or 0, "")
            yield StoredRestriction(
                kind=restriction.kind,
                amount=None if restriction.amount is None else float(restriction.amount),
                reason=restriction.reason,
                canal_name=canal,
                canal_ids=[pk for pk, name in names.items() if canal in self.usage.paths[name]] if canal else None,
                windows=windows,
            )

    def _flows(self, canal: str | None) -> list[float]:
        return [round(load, 3) for load in self.usage.load[canal]]

    def _baseline_cost(self) -> float:
        means = {}
        for name, prices in self.task.rules.prices.items():
            own = [prices[window] for window in self.is_open if not prices[window].is_closed] or prices
            means[name or None] = fmean(each.energy for each in own), fmean(each.water for each in own)
        return sum(
            len(self.usage.windows[each.id]) * (each.power * means[each.tariff][0] + each.flow * means[each.tariff][1])
            for each in self.task.problem.sectors
        )

    def write_orders(
        self,
        schedule: Schedule,
        before: Schedule | None,
        pinned: Set[int],
        full_discounts: Mapping[int, float],
        only: int | None = None,
    ) -> None:
        """Every lot gets one, if only to say that it has no water. With `only`, that property's is written again."""
        rows = before.orders.values_list(*_Earlier._fields) if before else []
        earlier = {order.property_id: order for order in map(_Earlier._make, rows)}
        had_water = {pk for pk, order in earlier.items() if order.hours}
        retired = Property.objects.filter(retired=True).values_list("pk", flat=True)
        told = [pk for pk in retired if any(each.mask for each in self.lines[pk]) or pk in had_water]
        lots = Property.objects.filter(Q(retired=False) | Q(pk__in=told)).select_related("farmer", "canal")
        numbers = dict(schedule.orders.filter(property=only).values_list("property", "number")) if only else {}
        if only:
            lots = lots.filter(pk=only)
            schedule.orders.filter(property=only).delete()
        discounts, orders = fairness.discounts(self.task.problem, self.plan.windows), []
        for number, lot in enumerate(
            sorted(lots, key=lambda each: (each.canal.key if each.canal else "", each.canal_id or 0)), 1
        ):
            order = self._order(schedule, lot, numbers.get(lot.pk, number))
            order.since_version = ((before and before.version) or 0) + 1
            if previous := earlier.get(lot.pk):
                has_same_times = previous.signature == _signature(previous.farmer_id, self.lines[lot.pk])
                order.is_replacement = previous.is_replacement or not has_same_times
                if previous.signature == order.signature:
                    order.since_version = previous.since_version
            order.discount, order.full_discount = discounts.get(lot.name, 0), full_discounts.get(lot.pk, 0)
            orders.append(order)
        ServiceOrder.objects.bulk_create(orders, batch_size=BATCH)
        self._write_lines(orders, pinned, only)

    def _order(self, schedule: Schedule, lot: Property, number: int) -> ServiceOrder:
        lines, farmer_name = self.lines[lot.pk], lot.farmer.name if lot.farmer else ""
        return ServiceOrder(
            schedule_id=schedule.pk,
            number=number,
            property_id=lot.pk,
            property_name=lot.name,
            farmer_id=lot.farmer_id,
            farmer_name=farmer_name,
            canal_key=lot.canal_id,
            canal_name=lot.canal.name if lot.canal else "",
            search_text=search_text([lot.name, farmer_name, *(each.demand.sector for each in lines)]),
            signature=_signature(lot.farmer_id, lines),
            **_totals(lines),
        )

    def _write_lines(self, orders: list[ServiceOrder], pinned: Set[int], only: int | None) -> None:
        with_area = models.Sector.objects.exclude(area_ha=None).filter(**{"property": only} if only else {})
        areas = with_area.values_list("pk", "area_ha", "efficiency")
        mm_a_m3 = {pk: net_mm_a_m3(area, efficiency) for pk, area, efficiency in areas if area}
        lines = (
            OrderLine(
                order_id=order.pk,
                sector_id=row.sector_id,
                sector_name=row.sector,
                flow_m3h=row.flow_m3h,
                power_kw=row.power_kw,
                windows=mask,
                unserved_hours=sum(why.values()),
                causes=[[*cause, hours] for cause, hours in why.items()] or None,
                depth_mm=round(float(row.flow_m3h) * mask.bit_count() * each, 2)
                if (each := mm_a_m3.get(row.sector_id))
                else None,
                is_suspended=self.task.sectors[row.sector_id].is_off,
                is_pinned=row.sector_id in pinned,
            )
            for order in orders
            for row, mask, why, *_figures in self.lines[order.property_id]
        )
        wrote(len(OrderLine.objects.bulk_create(lines, batch_size=BATCH)), Schedule, ServiceOrder, OrderLine)


def _signature(farmer_id: int | None, lines: list[Line]) -> int:
    told = sorted(
        (line.demand.sector_id, line.mask, sum(line.causes.values())) for line in lines if line.mask or line.causes
    )
    return int.from_bytes(hashlib.sha256(repr((farmer_id, told)).encode()).digest()[:7])


def _totals(lines: list[Line]) -> dict[str, Any]:
    return {
        "volume_m3": sum(each.demand.flow_m3h * each.mask.bit_count() for each in lines),
        "unserved_m3": sum(each.demand.flow_m3h * hours for each in lines for hours in each.causes.values()),
        "energy_kwh": sum(each.demand.power_kw * each.mask.bit_count() for each in lines),
        "cost": sum((each.cost for each in lines), Decimal(0)).quantize(Decimal("0.01"), ROUND_HALF_UP),
        "hours": sum(each.mask.bit_count() for each in lines),
        "cheap_hours": sum(each.cheap_hours for each in lines),
        "unserved_hours": sum(hours for each in lines for hours in each.causes.values()),
    }
