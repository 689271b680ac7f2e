"""What a private link may see. Every farmer asks within the same few minutes of the morning, so this reads little."""

import datetime as dt
from functools import lru_cache
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import get_language

from irrigation.district.days import DAY, running_date
from irrigation.district.models import District, Farmer, Property
from irrigation.figures import in_words
from scheduling.models import MissedOrder, OrderLine, Schedule, ServiceOrder
from scheduling.orders.wording import clock_time, line_notes, long_date, schedule_notes

RECENT_DAYS, REPORT_WITHIN_DAYS = 14, 3


class Order(NamedTuple):
    id: int
    schedule_id: int
    farmer_id: int | None
    property_id: int
    property_name: str
    number: int
    since_version: int
    hours: int
    cheap_hours: int
    volume_m3: Any
    energy_kwh: Any
    cost: Any


class Issued(NamedTuple):
    schedule: Schedule
    edges: list[tuple[str, str]]  # the time and the weekday at which each window begins


@lru_cache(maxsize=128)
def _issued(pk: int, made_at: dt.datetime, language: str) -> Issued:
    """An issued version never changes. Its time tells it from another database's of the same id."""
    schedule = Schedule.objects.get(pk=pk)
    day = schedule.day
    edges = [(clock_time(day, edge), in_words(day.clock(edge), "l")) for edge in range(day.window_count + 1)]
    return Issued(schedule, edges)


class Visit:
    def __init__(self, holder: Farmer | Property) -> None:
        self.holder, self.district, self.now = holder, District.objects.get(), timezone.now()
        self.today = running_date(self.district, self.now)
        self.farmer_id = holder.pk if isinstance(holder, Farmer) else None
        self._lots = Q(property__farmer=holder.pk) if self.farmer_id else Q(property=holder.pk)

    def orders(self) -> QuerySet[ServiceOrder]:
        shown = [order.id for order, _issued in self.recent()]
        return ServiceOrder.objects.filter(pk__in=shown).select_related("schedule").order_by("schedule__date", "number")

    def recent(self) -> list[tuple[Order, Issued]]:
        """Current orders of the lots that are held now. Past days under another farmer are that farmer's."""
        current = Schedule.objects.filter(is_current=True, date__gte=self.today - RECENT_DAYS * DAY)
        days = {pk: _issued(pk, made_at, get_language()) for pk, made_at in current.values_list("pk", "made_at")}
        rows = ServiceOrder.objects.filter(self._lots, schedule__in=list(days)).order_by().values_list(*Order._fields)
        found = [
            (order, days[order.schedule_id])
            for order in map(Order._make, rows)
            if order.farmer_id in (None, self.farmer_id) or days[order.schedule_id].schedule.date >= self.today
        ]
        return sorted(found, key=lambda each: (each[1].schedule.date, each[0].number))

    def days_ahead(self, recent: list[tuple[Order, Issued]]) -> list[dict[str, Any]]:
        """The running day and the next."""
        dates = self.today, self.today + DAY
        live = [(order, issued) for order, issued in recent if issued.schedule.date in dates]
        lines = list(OrderLine.objects.filter(order__in=[order.id for order, _issued in live]))
        days = []
        for date in dates:
            own = [(order, issued) for order, issued in live if issued.schedule.date == date]
            orders = [
                (order, [self._shown(each, issued) for each in lines if each.order_id == order.id])
                for order, issued in own
            ]
            schedule = own[0][1].schedule if own else None
            notes = schedule_notes(self.district, schedule) if schedule else []
            days.append(
                {"date": date, "title": long_date(date), "schedule": schedule, "notes": notes, "orders": orders}
            )
        return days

    def days_behind(self, recent: list[tuple[Order, Issued]]) -> list[dict[str, Any]]:
        """The latest first, from the running day."""
        past = [
            (order, issued.schedule.date) for order, issued in reversed(recent) if issued.schedule.date <= self.today
        ]
        lots = {order.property_id for order, _date in past}
        missed = set(MissedOrder.objects.filter(property__in=lots).values_list("date", "property_id"))
        return [
            {
                "order": order,
                "date": date,
                "text": f"{date:%d/%m} · {order.property_name} · {order.hours} h",
                "is_missed": (date, order.property_id) in missed,
                "may_report": order.hours and (self.today - date).days <= REPORT_WITHIN_DAYS,
            }
            for order, date in past
        ]

    def _shown(self, line: OrderLine, issued: Issued) -> dict[str, Any]:
        day = issued.schedule.day
        blocks = [
            (
                *issued.edges[on.start],
                *issued.edges[on.stop],
                day.edge(on.start) <= self.now,
                day.edge(on.stop) <= self.now,
            )
            for on in line.blocks()
        ]
        strip = "".join(f"M{on.start} 0h{len(on)}v1H{on.start}z" for on in line.blocks())
        return {
            "name": line.sector_name,
            "depth_mm": line.depth_mm,
            "notes": line_notes(line),
            "blocks": blocks,
            "strip": strip,
        }
