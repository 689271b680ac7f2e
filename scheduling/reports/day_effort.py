"""What a day's orders ask of the families that carry them out."""

from typing import NamedTuple

from irrigation.district.operating_day import DAY
from scheduling.models import Schedule, ServiceOrder


class DayEffort(NamedTuple):
    visits: int
    watered_lots: int
    lots_woken: int
    changed_orders: int | None  # since the day before; None if it has nothing to compare with

    @property
    def visits_a_lot(self) -> float:
        return self.visits / self.watered_lots


class _OrderEffort(NamedTuple):
    property_id: int
    routine: int | None
    visits: int
    night_visits: int


def day_effort(schedule: Schedule) -> DayEffort | None:
    """Return None for a day with no water, or with orders of the first release, which counted none of this."""
    orders = [_OrderEffort._make(values) for values in schedule.orders.values_list(*_OrderEffort._fields)]
    if not schedule.minutes or any(order.routine is None for order in orders):
        return None
    return DayEffort(
        visits=sum(order.visits for order in orders),
        watered_lots=sum(order.visits > 0 for order in orders),
        lots_woken=sum(order.night_visits > 0 for order in orders),
        changed_orders=_changed_since_the_day_before(schedule, orders),
    )


def _changed_since_the_day_before(schedule: Schedule, orders: list[_OrderEffort]) -> int | None:
    """A lot that had no order then counts if it has something to do now."""
    earlier = ServiceOrder.objects.filter(schedule__date=schedule.date - DAY, schedule__is_current=True)
    routines = dict(earlier.order_by().values_list("property_id", "routine"))
    if not routines or None in routines.values():
        return None
    compared = [order for order in orders if order.visits or order.property_id in routines]
    return sum(order.routine != routines.get(order.property_id) for order in compared)
