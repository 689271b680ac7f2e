"""What a finished study found. Every figure is the mean of the days that it measured."""

import datetime as dt
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from statistics import fmean
from typing import NamedTuple

from django.db.models import F, Q, QuerySet
from django.utils.translation import gettext as _

from irrigation.refusal import RefusalError
from scheduling.models import DiscountStudy, StudiedLot
from scheduling.models.discount_studies import PlannedDay

PAYS_MORE = Q(cost_after__gt=F("cost_before"))


class CurvePoint(NamedTuple):
    lots_changed: int
    cost: float
    saving: float
    unserved_m3: float


class Counts(NamedTuple):
    paying_more: int
    up_at_night_before: int  # families, as are the next two, for any of their lots on any of the days
    no_longer_up_at_night: int
    newly_up_at_night: int
    applied: int


class LotFinding(NamedTuple):
    rank: int | None
    property: str
    farmer: str
    hours_before: str
    hours_after: str
    cost_before: Decimal
    cost_after: Decimal
    saving: Decimal
    m3_before: float
    m3_after: float
    nights_before: int
    nights_after: int
    applied_from: dt.date | None
    property_id: int

    def rise(self) -> Decimal:
        return -self.saving


class Family(NamedTuple):
    farmer_id: int | None
    lot_id: int | None


def family_of(farmer_id: int | None, lot_id: int) -> Family:
    """A lot that has no farmer counts as a family of its own."""
    return Family(farmer_id, None if farmer_id else lot_id)


def require_a_result(study: DiscountStudy) -> None:
    if study.state != DiscountStudy.State.DONE:
        raise RefusalError(_("This study has no result."))


@dataclass(frozen=True)
class Findings:
    study: DiscountStudy

    def __post_init__(self) -> None:
        require_a_result(self.study)

    @cached_property
    def day_count(self) -> int:
        return len(self.study.measured_dates)

    @cached_property
    def curve(self) -> list[CurvePoint]:
        """From no change to all of them."""
        counts = sorted({day.lots_changed for day in self.study.planned_days})
        costs = [round(fmean(day.cost for day in self._days_with(count)), 2) for count in counts]
        unserved = [round(fmean(day.unserved_m3 for day in self._days_with(count)), 3) for count in counts]
        savings = [round(costs[0] - cost, 2) for cost in costs]
        return list(map(CurvePoint, counts, costs, savings, unserved))

    @property
    def before(self) -> CurvePoint:
        return self.curve[0]

    @property
    def after(self) -> CurvePoint:
        return self.curve[-1]

    @property
    def flows_before(self) -> list[float]:
        return self._flows(self.before)

    @property
    def flows_after(self) -> list[float]:
        return self._flows(self.after)

    def _flows(self, point: CurvePoint) -> list[float]:
        by_day = [day.flows_m3h for day in self._days_with(point.lots_changed)]
        return [round(fmean(flows), 3) for flows in zip(*by_day, strict=True)]

    def _days_with(self, lots_changed: int) -> list[PlannedDay]:
        return [day for day in self.study.planned_days if day.lots_changed == lots_changed]

    @cached_property
    def counts(self) -> Counts:
        before, after = self._families(Q(nights_before__gt=0)), self._families(Q(nights_after__gt=0))
        return Counts(
            paying_more=self.study.lots.filter(PAYS_MORE).count(),
            up_at_night_before=len(before),
            no_longer_up_at_night=len(before - after),
            newly_up_at_night=len(after - before),
            applied=self.study.lots.exclude(applied_from=None).count(),
        )

    def _families(self, condition: Q) -> set[Family]:
        """Those with any lot that meets the condition."""
        lots = self.study.lots.filter(condition).values_list("property__farmer", "property")
        return {family_of(farmer_id, lot_id) for farmer_id, lot_id in lots}

    def lots(self) -> QuerySet[StudiedLot]:
        """Those that should change in their order, and then the rest by name."""
        order = F("rank").asc(nulls_last=True), "property__key", "pk"
        return self.study.lots.select_related("property__farmer").order_by(*order)

    def lots_paying_more(self) -> QuerySet[StudiedLot]:
        """The largest rise first."""
        return self.lots().filter(PAYS_MORE).order_by(F("cost_before") - F("cost_after"), "pk")

    def of_lot(self, lot: StudiedLot) -> LotFinding:
        cost_before, cost_after = (round(cost / self.day_count, 2) for cost in (lot.cost_before, lot.cost_after))
        return LotFinding(
            rank=lot.rank,
            property=lot.property.name,
            farmer=str(lot.property.farmer or ""),
            hours_before=lot.hours_before,
            hours_after=lot.hours_after,
            cost_before=cost_before,
            cost_after=cost_after,
            saving=cost_before - cost_after,
            m3_before=round(lot.m3_before / self.day_count, 1),
            m3_after=round(lot.m3_after / self.day_count, 1),
            nights_before=lot.nights_before,
            nights_after=lot.nights_after,
            applied_from=lot.applied_from,
            property_id=lot.property_id,
        )
