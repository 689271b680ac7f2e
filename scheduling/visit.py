"""What a private link may see.

Every farmer asks within the same few minutes of the morning. Building a query takes the ORM several times longer than
running it, so the page's queries are written out.
"""

import datetime as dt
from functools import lru_cache
from typing import Any, NamedTuple

from django.db import connection
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import get_language

from irrigation.district.days import DAY, running_date
from irrigation.district.models import District, Farmer, Property
from irrigation.figures import in_words
from scheduling.models import OrderLine, Schedule, ServiceOrder
from scheduling.orders.wording import clock_time, line_notes, long_date, schedule_notes

RECENT_DAYS, REPORT_WITHIN_DAYS = 14, 3
_ORDERS = """
    SELECT s.id, s.made_at, o.id, o.farmer_id, o.property_id, o.property_name, o.number, o.since_version,
           o.hours, o.cheap_hours, o.volume_m3, o.energy_kwh, o.cost, m.id
    FROM district_property p
    CROSS JOIN scheduling_schedule s
    CROSS JOIN scheduling_serviceorder o
    LEFT JOIN scheduling_missedorder m ON m.date = s.date AND m.property_id = p.id
    WHERE p.{} = %s AND s.is_current AND s.date >= %s AND o.schedule_id = s.id AND o.property_id = p.id
    ORDER BY s.date, o.number
"""


class Issued(NamedTuple):
    schedule: Schedule
    title: str
    edges: list[tuple[str, str]]  # the time and the weekday at which each window begins


class Order(NamedTuple):
    issued: Issued
    id: int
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
    missed_id: int | None

    @property
    def date(self) -> dt.date:
        return self.issued.schedule.date


@lru_cache(maxsize=128)
def _issued(pk: int, made_at: object, language: str) -> Issued:
    """An issued version never changes. Its time tells it from one of the same id before a restore."""
    schedule = Schedule.objects.get(pk=pk)
    day = schedule.day
    edges = [(clock_time(day, edge), in_words(day.clock(edge), "l")) for edge in range(day.window_count + 1)]
    return Issued(schedule, long_date(day.date), edges)


def holder_of(key: str) -> Farmer | Property | None:
    farmer = next(iter(Farmer.objects.raw("SELECT * FROM district_farmer WHERE link_key = %s", [key])), None)
    return farmer or Property.objects.filter(link_key=key, farmer=None).first()


class Visit:
    def __init__(self, holder: Farmer | Property) -> None:
        (self.district,) = District.objects.raw("SELECT * FROM district_district")
        self.holder, self.now = holder, timezone.now()
        self.today = running_date(self.district, self.now)

    def orders(self) -> QuerySet[ServiceOrder]:
        found = ServiceOrder.objects.filter(pk__in=[order.id for order in self.recent()])
        return found.select_related("schedule").order_by("schedule__date", "number")

    def recent(self) -> list[Order]:
        """Current orders of the lots that are held now. Past days under another farmer are that farmer's."""
        farmer_id, language = self.holder.pk if isinstance(self.holder, Farmer) else None, get_language()
        with connection.cursor() as cursor:
            values = self.holder.pk, self.today - RECENT_DAYS * DAY
            cursor.execute(_ORDERS.format("farmer_id" if farmer_id else "id"), values)
            rows = cursor.fetchall()
        found = (Order(_issued(pk, made_at, language), *own) for pk, made_at, *own in rows)
        return [order for order in found if order.farmer_id in (None, farmer_id) or order.date >= self.today]

    def days_ahead(self, recent: list[Order]) -> list[dict[str, Any]]:
        """The running day and the next."""
        dates = self.today, self.today + DAY
        ids = [order.id for order in recent if order.date in dates] or [0]
        query = f"SELECT * FROM scheduling_orderline WHERE order_id IN ({', '.join(['%s'] * len(ids))}) ORDER BY id"
        lines, days = list(OrderLine.objects.raw(query, ids)), []
        for date in dates:
            own = [order for order in recent if order.date == date]
            orders = [
                (order, [self._shown(each, order.issued) for each in lines if each.order_id == order.id])
                for order in own
            ]
            schedule, title = own[0].issued[:2] if own else (None, long_date(date))
            notes = schedule_notes(self.district, schedule) if schedule else []
            days.append({"date": date, "title": title, "schedule": schedule, "notes": notes, "orders": orders})
        return days

    def days_behind(self, recent: list[Order]) -> list[tuple[Order, str, bool]]:
        """The latest first, from the running day: each order, in short, and whether it can still be reported."""
        return [
            (
                order,
                f"{order.date:%d/%m} · {order.property_name} · {order.hours} h",
                order.hours > 0 and (self.today - order.date).days <= REPORT_WITHIN_DAYS,
            )
            for order in reversed(recent)
            if order.date <= self.today
        ]

    def _shown(self, line: OrderLine, issued: Issued) -> tuple[OrderLine, list[tuple[object, ...]], str, list[str]]:
        """With its blocks, the path of its strip, and its notes."""
        edge, edges, blocks = issued.schedule.day.edge, issued.edges, line.blocks()
        times: list[tuple[object, ...]] = [
            (*edges[on.start], *edges[on.stop], edge(on.start) <= self.now, edge(on.stop) <= self.now) for on in blocks
        ]
        return line, times, "".join(f"M{on.start} 0h{len(on)}v1H{on.start}z" for on in blocks), line_notes(line)
