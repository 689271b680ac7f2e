"""What a private link may see."""

import datetime as dt
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import NamedTuple

from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import get_language

from irrigation.district.models import District, Farmer, Property
from irrigation.district.operating_day import DAY, running_date
from irrigation.formatting.dates import in_words
from scheduling.farmers.missed_orders import hours_begun
from scheduling.models import MissedOrder, OrderLine, Schedule, ServiceOrder
from scheduling.orders.notes import line_notes, lot_given_up, schedule_notes
from scheduling.orders.restrictions import restriction_notes_on
from scheduling.orders.times import clock_time, long_date

RECENT_DAYS, REPORT_WITHIN_DAYS = 14, 3


class Edge(NamedTuple):
    """When a window begins."""

    time: str
    weekday: str


class Issued(NamedTuple):
    schedule: Schedule
    title: str
    edges: list[Edge]


class Order(NamedTuple):
    """The columns that the page needs. Whole models take several times longer to build."""

    id: int
    schedule_id: int
    farmer_id: int | None
    property_id: int
    property_name: str
    canal_key: int | None
    number: int
    since_version: int
    is_replacement: bool
    hours: int
    cheap_hours: int
    volume_m3: Decimal
    energy_kwh: Decimal
    cost: Decimal
    schedule__date: dt.date
    schedule__made_at: dt.datetime
    schedule__is_current: bool

    @property
    def date(self) -> dt.date:
        return self.schedule__date


class Block(NamedTuple):
    on: Edge
    off: Edge
    has_begun: bool
    is_over: bool


class ShownLine(NamedTuple):
    line: OrderLine
    blocks: list[Block]
    strip_path: str
    notes: list[str]


class ShownOrder(NamedTuple):
    order: Order
    lines: list[ShownLine]
    restrictions: list[str]


class ShownDay(NamedTuple):
    date: dt.date
    title: str
    schedule: Schedule | None
    notes: list[str]
    orders: list[ShownOrder]


class PastOrder(NamedTuple):
    order: Order
    missed_hours: int
    may_report: bool
    may_undo: bool


@lru_cache(maxsize=128)
def _issued(pk: int, made_at: dt.datetime, language: str) -> Issued:
    """An issued version never changes. Its time tells it from one of the same id before a restore."""
    schedule = Schedule.objects.get(pk=pk)
    day = schedule.day
    edges = [Edge(clock_time(day, edge), in_words(day.clock(edge), "l")) for edge in range(day.window_count + 1)]
    return Issued(schedule, long_date(day.date), edges)


def holder_of(key: str) -> Farmer | Property | None:
    return Farmer.objects.filter(link_key=key).first() or Property.objects.filter(link_key=key, farmer=None).first()


class Visit:
    """A lot's running and coming orders are for whoever holds it now. Past ones stay with the farmer they name."""

    def __init__(self, holder: Farmer | Property) -> None:
        self.district, self.holder, self.now = District.objects.get(), holder, timezone.now()
        self.today = running_date(self.district, self.now)
        self.farmer_id = holder.pk if isinstance(holder, Farmer) else None

    @cached_property
    def lot_ids(self) -> list[int]:
        if isinstance(self.holder, Property):
            return [self.holder.pk]
        return list(self.holder.properties.order_by().values_list("pk", flat=True))

    @cached_property
    def _of_every_version(self) -> list[Order]:
        concerning = Q(property__in=self.lot_ids) | Q(farmer=self.farmer_id or 0)
        issued = Q(schedule__date__gte=self.today - RECENT_DAYS * DAY, schedule__version__isnull=False)
        rows = ServiceOrder.objects.filter(concerning, issued).order_by().values_list(*Order._fields)
        return sorted(map(Order._make, rows), key=lambda order: (order.date, order.number))

    @cached_property
    def recent(self) -> list[Order]:
        """Of current versions, by date."""
        return [order for order in self._of_every_version if order.schedule__is_current and self._is_own(order)]

    def _is_own(self, order: Order) -> bool:
        if order.date >= self.today or order.farmer_id is None:
            return order.property_id in self.lot_ids
        return order.farmer_id == self.farmer_id

    def orders(self) -> QuerySet[ServiceOrder]:
        found = ServiceOrder.objects.filter(pk__in=[order.id for order in self.recent])
        return found.select_related("schedule").order_by("schedule__date", "number")

    def lots_given_up(self) -> list[str]:
        """A note for each lot that recent orders gave to this farmer, and that another holds now."""
        names = {order.property_id: order.property_name for order in self._of_every_version}
        return [lot_given_up(name) for lot, name in names.items() if lot not in self.lot_ids]

    def replaces(self, date: str, version: int, lot: int | None) -> Order | None:
        """The order that took the place of the one that a link names. A link with no lot is for all of them."""
        named = (order for order in self.recent if str(order.date) == date and lot in (None, order.property_id))
        return next((order for order in named if order.is_replacement and order.since_version > version), None)

    @cached_property
    def _lines_ahead(self) -> dict[int, list[OrderLine]]:
        """By order id."""
        found: dict[int, list[OrderLine]] = {order.id: [] for order in self.recent if order.date >= self.today}
        for line in OrderLine.objects.filter(order__in=list(found)):
            found[line.order_id].append(line)
        return found

    def days_ahead(self) -> list[ShownDay]:
        """The running day, the next, and any later one that is issued."""
        dates = {self.today, self.today + DAY} | {order.date for order in self.recent if order.date > self.today}
        return [self._shown_day(date) for date in sorted(dates)] if self.lot_ids else []

    def days_behind(self) -> list[PastOrder]:
        """The latest first, from the running day."""
        orders = [order for order in reversed(self.recent) if order.date <= self.today]
        reports = MissedOrder.objects.filter(
            property__in={order.property_id for order in orders}, date__gte=self.today - RECENT_DAYS * DAY
        )
        missed = {(date, lot): hours for date, lot, hours in reports.values_list("date", "property", "hours")}
        found = []
        for order in orders:
            missed_hours, begun = missed.get((order.date, order.property_id), 0), order.hours
            if order.date == self.today:
                begun = hours_begun(self._lines_ahead[order.id], self._issued(order).schedule.day, self.now)
            is_recent = (self.today - order.date).days <= REPORT_WITHIN_DAYS
            found.append(PastOrder(order, missed_hours, is_recent and begun > missed_hours, is_recent))
        return found

    def _issued(self, order: Order) -> Issued:
        return _issued(order.schedule_id, order.schedule__made_at, get_language())

    def _shown_day(self, date: dt.date) -> ShownDay:
        orders = [order for order in self.recent if order.date == date]
        if not orders:
            return ShownDay(date, long_date(date), Schedule.objects.current(date), [], [])
        issued = self._issued(orders[0])
        shown = [
            ShownOrder(
                order,
                [self._shown_line(line, issued) for line in self._lines_ahead[order.id]],
                restriction_notes_on(issued.schedule, order.canal_key),
            )
            for order in orders
        ]
        return ShownDay(date, issued.title, issued.schedule, schedule_notes(self.district, issued.schedule), shown)

    def _shown_line(self, line: OrderLine, issued: Issued) -> ShownLine:
        day, edges = issued.schedule.day, issued.edges
        blocks = [
            Block(edges[on.start], edges[on.stop], day.edge(on.start) <= self.now, day.edge(on.stop) <= self.now)
            for on in line.blocks()
        ]
        strip_path = "".join(f"M{on.start} 0h{len(on)}v1H{on.start}z" for on in line.blocks())
        return ShownLine(line, blocks, strip_path, line_notes(line))
