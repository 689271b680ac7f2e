"""Give the demo a past, by copying its running day, row for row, to each of the days before."""

import datetime as dt

from django.db import connection, transaction
from django.db.models import Max, Model

from irrigation.agronomy.models import BalanceDay
from irrigation.agronomy.water_balance import KEPT_DAYS
from irrigation.district.models import DayDemand, SectorDemand
from scheduling.models import OrderLine, Schedule, ServiceOrder, SolvedProblem


def copy_rows(model: type[Model], where: str, **instead: str) -> None:
    """Copy rows inside the database, with the SQL of `instead` for some columns. The ORM has no INSERT … SELECT."""
    columns = [field.column for field in model._meta.concrete_fields if field.column != "id" or "id" in instead]
    names = ", ".join(f'"{column}"' for column in columns)
    values = ", ".join(instead.get(column, f'"{column}"') for column in columns)
    table = model._meta.db_table
    with connection.cursor() as cursor:
        cursor.execute(f"INSERT INTO {table} ({names}) SELECT {values} FROM {table} WHERE {where}")


@transaction.atomic
def store_past_days(days: int) -> None:
    source = Schedule.objects.earliest("date")
    demand = DayDemand.objects.get(date=source.date)
    balance = BalanceDay.objects.earliest("date")
    orders = sorted(source.orders.values_list("pk", flat=True))
    for back in range(days, 0, -1):
        earlier = dt.timedelta(days=back)
        day = DayDemand.objects.create(date=source.date - earlier, digest=demand.digest, updated_at=demand.updated_at)
        copy_rows(SectorDemand, f"day_id = {demand.pk}", day_id=str(day.pk))
        schedule = Schedule.objects.get(pk=source.pk)
        vars(schedule).update(id=None, date=day.date, starts_at=source.starts_at - earlier)
        schedule.save()
        copy_rows(SolvedProblem, f"schedule_id = {source.pk}", schedule_id=str(schedule.pk))
        shift = ServiceOrder.objects.aggregate(last=Max("pk"))["last"] + 1 - orders[0]
        copy_rows(ServiceOrder, f"schedule_id = {source.pk}", id=f"id + {shift}", schedule_id=str(schedule.pk))
        copy_rows(OrderLine, f"order_id BETWEEN {orders[0]} AND {orders[-1]}", order_id=f"order_id + {shift}")
        if back < KEPT_DAYS:
            BalanceDay.objects.create(date=balance.date - earlier, stamp=balance.stamp, sectors=balance.sectors)
