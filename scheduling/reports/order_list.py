"""The rows of a day's list of service orders: how each is sent, and whether it was carried out."""

import datetime as dt
from collections.abc import Iterable
from typing import NamedTuple

from django.utils import translation

from irrigation.district.models import District
from scheduling.messages.whatsapp import WhatsAppLink, whatsapp_link
from scheduling.models import Mail, MissedOrder, Schedule, ServiceOrder
from scheduling.orders.links import order_link
from scheduling.orders.minutes_begun import minutes_begun
from scheduling.orders.plain_text import orders_as_text
from scheduling.orders.recipients import addressed_to_holder
from scheduling.orders.same_as_yesterday import DayRoutine, routines_before


class OrderRow(NamedTuple):
    order: ServiceOrder
    mail: Mail | None  # the latest to its farmer
    whatsapp: WhatsAppLink
    missed_minutes: int
    may_report: bool  # as not carried out


def order_rows(
    district: District, schedule: Schedule, orders: Iterable[ServiceOrder], site: str, now: dt.datetime
) -> list[OrderRow]:
    addressed_orders = [addressed_to_holder(order, now) for order in orders]
    mail_by_farmer = _latest_mail_by_farmer(schedule.date, addressed_orders)
    missed_by_property = dict(MissedOrder.objects.filter(date=schedule.date).values_list("property", "minutes"))
    routines = routines_before([schedule.date], [order.property_id for order in addressed_orders])
    rows = []
    for order in addressed_orders:
        missed_minutes = missed_by_property.get(order.property_id, 0)
        row = OrderRow(
            order=order,
            mail=mail_by_farmer.get(order.farmer_id),
            whatsapp=_whatsapp_link_for(district, order, site, routines),
            missed_minutes=missed_minutes,
            may_report=minutes_begun(order.lines.all(), schedule.day, now) > missed_minutes,
        )
        rows.append(row)
    return rows


def _latest_mail_by_farmer(date: dt.date, orders: list[ServiceOrder]) -> dict[int | None, Mail]:
    farmer_ids = [order.farmer_id for order in orders if order.farmer_id]
    mails = Mail.objects.filter(date=date, farmer__in=farmer_ids).order_by("pk")
    return {mail.farmer_id: mail for mail in mails}


def _whatsapp_link_for(district: District, order: ServiceOrder, site: str, routines: set[DayRoutine]) -> WhatsAppLink:
    """The message is in the district's language, while a warning about the phone is in the operator's."""
    with translation.override(district.language):
        message = orders_as_text(district, [order], order_link(site, order), routines)
    phone = order.farmer.phone if order.farmer else ""
    return whatsapp_link(district, phone, message)
