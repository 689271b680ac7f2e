"""Give the demo a past, by copying its running day, row for row, to each of the days before."""

import datetime as dt

from django.db import connection, transaction
from django.db.models import Max, Model

from irrigation.agronomy.models import BalanceDay
from irrigation.agronomy.water_balance import KEPT_DAYS
from irrigation.district.models import DayDemand, SectorDemand
from irrigation.district.operating_day import DAY
from scheduling.models import OrderLine, Schedule, ServiceOrder, SolvedProblem

YEAR_DAYS = 365


def copy_rows(model: type[Model], where: str, **instead: str) -> None:
    """Copy rows inside the database, with the SQL of `instead` for some columns. The ORM has no INSERT … SELECT."""
    columns = [field.column for field in model._meta.concrete_fields if field.column != "id" or "id" in instead]
    names = ", ".join(f'"{column}"' for column in columns)
    values = ", ".join(instead.get(column, f'"{column}"') for column in columns)
    table = model._meta.db_table
    with connection.cursor() as cursor:
        cursor.execute(f"INSERT INTO {table} ({names}) SELECT {values} FROM {table} WHERE {where}")


@transaction.atomic
def store_past_day(source: Schedule, date: dt.date) -> None:
    demand = DayDemand.objects.get(date=source.date)
    day = DayDemand.objects.create(date=date, digest=demand.digest, updated_at=demand.updated_at)
    copy_rows(SectorDemand, f"day_id = {demand.pk}", day_id=str(day.pk))
    schedule = Schedule.objects.get(pk=source.pk)
    vars(schedule).update(id=None, date=date, starts_at=source.starts_at - (source.date - date))
    schedule.save()
    copy_rows(SolvedProblem, f"schedule_id = {source.pk}", schedule_id=str(schedule.pk))
    orders = sorted(source.orders.values_list("pk", flat=True))
    shift = ServiceOrder.objects.aggregate(last=Max("pk"))["last"] + 1 - orders[0]
    copy_rows(ServiceOrder, f"schedule_id = {source.pk}", id=f"id + {shift}", schedule_id=str(schedule.pk))
    copy_rows(OrderLine, f"order_id BETWEEN {orders[0]} AND {orders[-1]}", order_id=f"order_id + {shift}")


def store_past_balance(days: int) -> None:
    balance = BalanceDay.objects.earliest("date")
    latest = BalanceDay.objects.latest("date")  # unlike the first, it has irrigation in it
    for back in range(1, min(days + 1, KEPT_DAYS)):
        BalanceDay.objects.create(date=balance.date - back * DAY, stamp=balance.stamp, sectors=latest.sectors)


def store_past_days(days: int) -> None:
    """None of them is packed."""
    source = Schedule.objects.earliest("date")
    for back in range(days, 0, -1):
        store_past_day(source, source.date - back * DAY)
    store_past_balance(days)


def megabytes_of_a_year(days: int) -> float:
    """Store so many days in turn, packing as the worker would. The rest of the year grows as their second half did."""
    source = Schedule.objects.earliest("date")
    sizes = [_file_bytes()]
    for back in range(days, 0, -1):
        store_past_day(source, source.date - back * DAY)
        _pack_old_days(source.starts_at - back * DAY)
        sizes.append(_file_bytes())
    bytes_a_day = (sizes[-1] - sizes[days // 2]) / (days - days // 2)
    store_past_balance(YEAR_DAYS)
    return (_file_bytes() - sizes[0] + (YEAR_DAYS - days) * bytes_a_day) / 1e6


def _pack_old_days(now: dt.datetime) -> None:
    try:
        from scheduling.schedules.old_days import pack_an_old_day
    except ImportError:  # in a checkout from before days were packed
        return
    pack_an_old_day(now - DAY / 2)  # gives notice
    while pack_an_old_day(now):
        pass


def _file_bytes() -> int:
    """With the pages that are free."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size")
        return int(cursor.fetchone()[0])
