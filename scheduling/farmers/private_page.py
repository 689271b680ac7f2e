"""What the farmer's private page shows: the coming days in full, and the recent ones in short."""

import datetime as dt
from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from django.utils.translation import get_language

from irrigation.district.operating_day import DAY
from irrigation.formatting.dates import in_words
from scheduling.farmers.link_queries import IssuedOrder, lines_of
from scheduling.farmers.private_link import PrivateLink
from scheduling.models import OrderLine, Schedule
from scheduling.orders.hours_begun import hours_begun
from scheduling.orders.notes import line_notes, property_given_up_note, schedule_notes
from scheduling.orders.restrictions import restriction_notes_on
from scheduling.orders.times import clock_time, long_date

MOST_RECENT_ORDERS = 40
CACHED_VERSIONS = 128

LinesByOrder = dict[int, list[OrderLine]]  # by order id


class Edge(NamedTuple):
    """When a window begins, in words."""

    time: str
    weekday: str


class IssuedVersion(NamedTuple):
    """What the pages of all farmers share."""

    schedule: Schedule
    title: str
    edges: list[Edge]


class ShownBlock(NamedTuple):
    on: Edge
    off: Edge
    has_begun: bool
    is_over: bool


class ShownSector(NamedTuple):
    line: OrderLine
    blocks: list[ShownBlock]
    strip_path: str  # the blocks as an SVG path, a unit a window
    notes: list[str]


class ShownOrder(NamedTuple):
    order: IssuedOrder
    sectors: list[ShownSector]
    restrictions: list[str]


class ShownDay(NamedTuple):
    date: dt.date
    title: str
    schedule: Schedule | None
    notes: list[str]
    orders: list[ShownOrder]


class RecentOrder(NamedTuple):
    order: IssuedOrder
    summary: str
    may_report: bool
    may_undo: bool


class PrivatePage(NamedTuple):
    given_up_notes: list[str]
    days: list[ShownDay]
    recent_orders: list[RecentOrder]  # the latest first, from the running day
    recent_hours: int
    recent_cheap_hours: int


def private_page(link: PrivateLink) -> PrivatePage:
    lines = _lines_from_today(link)
    recent = [order for order in reversed(link.orders) if order.date <= link.today]
    return PrivatePage(
        given_up_notes=[property_given_up_note(name) for name in link.properties_given_up()],
        days=[_shown_day(link, date, lines) for date in _dates_ahead(link)],
        recent_orders=[_recent_order(link, order, lines) for order in recent[:MOST_RECENT_ORDERS]],
        recent_hours=sum(order.hours for order in recent),
        recent_cheap_hours=sum(order.cheap_hours for order in recent),
    )


def _lines_from_today(link: PrivateLink) -> LinesByOrder:
    lines = defaultdict(list)
    for line in lines_of([order.id for order in link.orders if order.date >= link.today]):
        lines[line.order_id].append(line)
    return lines


def _dates_ahead(link: PrivateLink) -> list[dt.date]:
    """Return the running day, the next, and any later one that is issued."""
    if not link.property_ids:
        return []
    later_dates = {order.date for order in link.orders if order.date > link.today}
    return sorted({link.today, link.today + DAY} | later_dates)


def _shown_day(link: PrivateLink, date: dt.date, lines: LinesByOrder) -> ShownDay:
    orders = [order for order in link.orders if order.date == date]
    if not orders:
        return ShownDay(date, long_date(date), Schedule.objects.current(date), notes=[], orders=[])
    version = _version_of(orders[0])
    shown_orders = []
    for order in orders:
        sectors = [_shown_sector(line, version, link.now) for line in lines[order.id]]
        shown_orders.append(ShownOrder(order, sectors, restriction_notes_on(version.schedule, order.canal_key)))
    return ShownDay(
        date=date,
        title=version.title,
        schedule=version.schedule,
        notes=schedule_notes(link.district, version.schedule),
        orders=shown_orders,
    )


def _shown_sector(line: OrderLine, version: IssuedVersion, now: dt.datetime) -> ShownSector:
    day = version.schedule.day
    blocks = line.blocks()
    shown_blocks = [
        ShownBlock(
            on=version.edges[block.start],
            off=version.edges[block.stop],
            has_begun=day.edge(block.start) <= now,
            is_over=day.edge(block.stop) <= now,
        )
        for block in blocks
    ]
    strip_path = "".join(f"M{block.start} 0h{len(block)}v1H{block.start}z" for block in blocks)
    return ShownSector(line, shown_blocks, strip_path, line_notes(line))


def _recent_order(link: PrivateLink, order: IssuedOrder, lines: LinesByOrder) -> RecentOrder:
    if order.date == link.today:
        begun_hours = hours_begun(lines[order.id], _version_of(order).schedule.day, link.now)
    else:
        begun_hours = order.hours
    is_reportable = order.date >= link.first_reportable_date
    return RecentOrder(
        order=order,
        summary=f"{order.date:%d/%m} · {order.property_name} · {order.hours} h",  # a template is much slower at it
        may_report=is_reportable and begun_hours > order.missed_hours,
        may_undo=is_reportable and order.missed_hours > 0,
    )


def _version_of(order: IssuedOrder) -> IssuedVersion:
    return _issued_version(order.schedule_id, order.made_at, get_language())


@lru_cache(maxsize=CACHED_VERSIONS)
def _issued_version(schedule_id: int, made_at: dt.datetime, language: str) -> IssuedVersion:
    """An issued version never changes. Its time tells it from one of the same id before a restore."""
    schedule = Schedule.objects.get(pk=schedule_id)
    day = schedule.day
    edges = [
        Edge(clock_time(day, edge * day.window_minutes), in_words(day.clock(edge), "l"))
        for edge in range(day.window_count + 1)
    ]
    return IssuedVersion(schedule, long_date(day.date), edges)
