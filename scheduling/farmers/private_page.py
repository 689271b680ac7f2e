"""What the farmer's private page shows: what to do next, the coming days in full, and the recent ones in short."""

import datetime as dt
from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from irrigation.district.operating_day import DAY, running_date
from irrigation.formatting.durations import duration
from scheduling.farmers.link_queries import IssuedOrder, lines_of
from scheduling.farmers.next_steps import STILL_DUE_FOR, NextSteps, PropertyStep, next_steps
from scheduling.farmers.private_link import PrivateLink
from scheduling.models import OrderLine, Schedule
from scheduling.orders.day_strip import day_minutes, hour_marks
from scheduling.orders.minutes_begun import minutes_begun
from scheduling.orders.notes import clock_change_notes, property_given_up_note, sale_note, schedule_notes
from scheduling.orders.restrictions import restriction_notes_on
from scheduling.orders.same_as_yesterday import is_same_as_yesterday, same_as_yesterday_note
from scheduling.orders.sector_summaries import SectorSummary, sector_summary
from scheduling.orders.steps import Step, order_steps
from scheduling.orders.times import long_date, spoken_weekday

MOST_RECENT_ORDERS = 40
CACHED_VERSIONS = 128
HOURS_A_LABEL = 6

LinesByOrder = dict[int, list[OrderLine]]  # by order id
StepsByOrder = dict[int, list[Step]]


class StripLabel(NamedTuple):
    x: str  # as SVG takes it
    text: str


class IssuedVersion(NamedTuple):
    """What the pages of all farmers share."""

    schedule: Schedule
    title: str
    strip_width: str  # in minutes
    strip_labels: list[StripLabel]


class ShownOrder(NamedTuple):
    order: IssuedOrder
    same_note: str  # blank unless it repeats the day before
    notes: list[str]
    steps: list[Step]
    strip_path: str  # the blocks as an SVG path, a unit a minute
    sectors: list[SectorSummary]


class ShownDay(NamedTuple):
    date: dt.date
    title: str
    is_issued: bool
    version: IssuedVersion | None  # None if it has no order for this link
    notes: list[str]
    orders: list[ShownOrder]


class RecentOrder(NamedTuple):
    order: IssuedOrder
    summary: str
    may_report: bool
    may_undo: bool


class PrivatePage(NamedTuple):
    given_up_notes: list[str]
    next_steps: NextSteps
    over_until: dt.datetime  # steps up to this instant are no longer due
    days: list[ShownDay]
    recent_orders: list[RecentOrder]  # the latest first, from the running day
    recent_minutes: int
    recent_cheap_minutes: int


def private_page(link: PrivateLink) -> PrivatePage:
    orders = _orders_to_follow(link)
    lines = _lines_by_order(orders)
    steps = {order.id: order_steps(_version_of(order).schedule.day, lines[order.id]) for order in orders}
    all_steps = [PropertyStep(order.property_name, step) for order in orders for step in steps[order.id]]
    recent = [order for order in reversed(link.orders) if order.date <= link.today]
    return PrivatePage(
        given_up_notes=_notes_on_holdings(link),
        next_steps=next_steps(all_steps, link.now),
        over_until=link.now - STILL_DUE_FOR,
        days=[_shown_day(link, date, lines, steps) for date in _dates_ahead(link)],
        recent_orders=[_recent_order(link, order, lines) for order in recent[:MOST_RECENT_ORDERS]],
        recent_minutes=sum(order.minutes for order in recent),
        recent_cheap_minutes=sum(order.cheap_minutes for order in recent),
    )


def _notes_on_holdings(link: PrivateLink) -> list[str]:
    given_up = [property_given_up_note(name) for name in link.properties_given_up()]
    return given_up + [sale_note(property, link.farmer_id) for property in link.sales_to_come()]


def _orders_to_follow(link: PrivateLink) -> list[IssuedOrder]:
    """In the first minutes of a day, the last step of the day before is still due."""
    first_date = running_date(link.district, link.now - STILL_DUE_FOR)
    return [order for order in link.orders if order.date >= first_date and link.holds(order.property_id, order.date)]


def _lines_by_order(orders: list[IssuedOrder]) -> LinesByOrder:
    lines = defaultdict(list)
    for line in lines_of([order.id for order in orders]):
        lines[line.order_id].append(line)
    return lines


def _dates_ahead(link: PrivateLink) -> list[dt.date]:
    """Return the running day, the next, and any later one that is issued."""
    if not (link.property_ids or link.sales_to_come()):
        return []
    later_dates = {order.date for order in link.orders if order.date > link.today}
    return sorted({link.today, link.today + DAY} | later_dates)


def _shown_day(link: PrivateLink, date: dt.date, lines: LinesByOrder, steps: StepsByOrder) -> ShownDay:
    orders = [order for order in link.orders if order.date == date]
    if not orders:
        is_issued = Schedule.objects.current(date) is not None
        return ShownDay(date, long_date(date), is_issued, version=None, notes=[], orders=[])
    version = _version_of(orders[0])
    return ShownDay(
        date=date,
        title=version.title,
        is_issued=True,
        version=version,
        notes=schedule_notes(link.district, version.schedule),
        orders=[_shown_order(link, version.schedule, order, lines[order.id], steps[order.id]) for order in orders],
    )


def _shown_order(
    link: PrivateLink, schedule: Schedule, order: IssuedOrder, lines: list[OrderLine], steps: list[Step]
) -> ShownOrder:
    day = schedule.day
    is_same = is_same_as_yesterday(day, order, steps, link.farmer_id, link.routines)
    return ShownOrder(
        order=order,
        same_note=_same_note(link, order.date) if is_same else "",
        notes=[*restriction_notes_on(schedule, order.canal_key, order.property_id), *clock_change_notes(day, steps)],
        steps=steps,
        strip_path="".join(f"M{on} 0H{off}v1H{on}z" for line in lines for on, off in line.times),
        sectors=[sector_summary(day, line) for line in lines],
    )


def _same_note(link: PrivateLink, date: dt.date) -> str:
    """The day before tomorrow is not yesterday."""
    if date > link.now.astimezone(link.district.zone).date():
        return _("Same as the day before (%(weekday)s).") % {"weekday": spoken_weekday(date - DAY)}
    return same_as_yesterday_note(date)


def _recent_order(link: PrivateLink, order: IssuedOrder, lines: LinesByOrder) -> RecentOrder:
    if order.date == link.today:
        begun_minutes = minutes_begun(lines[order.id], _version_of(order).schedule.day, link.now)
    else:
        begun_minutes = order.minutes
    is_reportable = order.date >= link.first_reportable_date
    return RecentOrder(
        order=order,
        summary=f"{order.date:%d/%m} · {order.property_name} · {duration(order.minutes)}",  # faster than a template
        may_report=is_reportable and begun_minutes > order.missed_minutes,
        may_undo=is_reportable and order.missed_minutes > 0,
    )


def _version_of(order: IssuedOrder) -> IssuedVersion:
    return _issued_version(order.schedule_id, order.made_at, get_language())


@lru_cache(maxsize=CACHED_VERSIONS)
def _issued_version(schedule_id: int, made_at: dt.datetime, language: str) -> IssuedVersion:
    """An issued version never changes. Its time tells it from one of the same id before a restore."""
    schedule = Schedule.objects.get(pk=schedule_id)
    day = schedule.day
    labels = [StripLabel(f"{mark.share:.1%}", mark.label) for mark in hour_marks(day, HOURS_A_LABEL)]
    return IssuedVersion(schedule, long_date(day.date), str(day_minutes(day)), labels)
