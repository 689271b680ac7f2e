"""The queries behind a private link.

They are written in SQL because every farmer asks within the same few minutes of the morning, and the ORM takes several
times longer to build each of them than the database takes to run it. Through the ORM the page takes twice the CPU.
"""

import datetime as dt
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from django.db import connection

from irrigation.district.models import District, Farmer, Property
from scheduling.models import OrderLine


class IssuedOrder(NamedTuple):
    """A service order of an issued version. The fields are the columns of `_ISSUED_ORDERS`, in their order."""

    id: int
    farmer_id: int | None
    property_id: int
    property_name: str
    canal_key: int | None
    number: int
    since_version: int
    is_replacement: bool
    routine: int | None
    minutes: int
    cheap_minutes: int
    volume_m3: Decimal | float  # SQLite gives floats
    energy_kwh: Decimal | float
    cost: Decimal | float
    schedule_id: int
    date: dt.date
    made_at: dt.datetime  # with no time zone on SQLite
    is_current: bool
    missed_minutes: int


_ISSUED_ORDERS = """
    SELECT
        orders.id,
        orders.farmer_id,
        orders.property_id,
        orders.property_name,
        orders.canal_key,
        orders.number,
        orders.since_version,
        orders.is_replacement,
        orders.routine,
        orders.minutes,
        orders.cheap_minutes,
        orders.volume_m3,
        orders.energy_kwh,
        orders.cost,
        schedule.id,
        schedule.date,
        schedule.made_at,
        schedule.is_current,
        COALESCE(missed.minutes, 0)
    FROM scheduling_serviceorder AS orders
    JOIN scheduling_schedule AS schedule ON schedule.id = orders.schedule_id
    LEFT JOIN scheduling_missedorder AS missed
        ON missed.date = schedule.date AND missed.property_id = orders.property_id
    WHERE (orders.property_id IN ({property_ids}) OR orders.farmer_id = %s)
        AND schedule.date >= %s
        AND schedule.version IS NOT NULL
    ORDER BY schedule.date, orders.number, orders.id
"""


def holder_of(key: str) -> Farmer | Property | None:
    """Return the farmer whose link has this key, or the property with no farmer whose link has it."""
    farmers = list(Farmer.objects.raw("SELECT * FROM district_farmer WHERE link_key = %s", [key]))
    if farmers:
        return farmers[0]
    return Property.objects.filter(link_key=key, farmer=None).first()


def read_district() -> District:
    return District.objects.raw("SELECT * FROM district_district")[0]


def properties_of(farmer_id: int) -> list[Property]:
    """Return those that the farmer holds, or has bought from a day to come."""
    query = "SELECT * FROM district_property WHERE farmer_id = %s OR buyer_id = %s"
    return list(Property.objects.raw(query, [farmer_id, farmer_id]))


def issued_orders(property_ids: Sequence[int], farmer_id: int | None, since: dt.date) -> list[IssuedOrder]:
    """Return the orders of every version that are for one of these properties or name this farmer, by date."""
    query = _ISSUED_ORDERS.format(property_ids=_placeholders(property_ids))
    with connection.cursor() as cursor:
        cursor.execute(query, [*property_ids, farmer_id, since])
        return [IssuedOrder(*row) for row in cursor.fetchall()]


def lines_of(order_ids: Sequence[int]) -> list[OrderLine]:
    query = f"SELECT * FROM scheduling_orderline WHERE order_id IN ({_placeholders(order_ids)}) ORDER BY id"
    return list(OrderLine.objects.raw(query, order_ids))


def _placeholders(values: Sequence[int]) -> str:
    """An empty list is not SQL, while `IN (NULL)` matches nothing."""
    return ", ".join(["%s"] * len(values)) or "NULL"
