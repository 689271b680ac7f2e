"""Who is to be told what. Messages wait in the database, so that no outside server can hold up a schedule."""

import datetime as dt

from django.contrib.auth.models import User
from django.db.models import Q, QuerySet
from django.utils import timezone

from irrigation.district.models import Farmer
from scheduling.models import Mail, Schedule, ServiceOrder

INSERT_BATCH_SIZE = 500


def tell_farmers(schedule: Schedule, before: Schedule | None) -> None:
    """Queues one message for each farmer with an address whose order is new or changed, or has passed to another."""
    changed = schedule.orders.filter(since_version=schedule.version or 0)
    replaced = ServiceOrder.objects.filter(schedule=before, property__in=changed.values("property"))
    is_concerned = Q(pk__in=changed.values("farmer")) | Q(pk__in=replaced.values("farmer"))
    farmer_ids = Farmer.objects.filter(is_concerned).exclude(email="").values_list("pk", flat=True)

    still_waiting = Mail.objects.filter(date=schedule.date, due_at__isnull=False, farmer__in=farmer_ids)
    still_waiting.delete()
    mails = [Mail(date=schedule.date, farmer_id=farmer_id) for farmer_id in farmer_ids]
    Mail.objects.bulk_create(mails, batch_size=INSERT_BATCH_SIZE)


def tell_operators(date: dt.date, topic: str, text: str) -> None:
    """Queues a warning for each operator with an address who has had none on this topic for this day."""
    already_told = Mail.objects.filter(date=date, topic=topic).values("address")
    operators = User.objects.filter(is_active=True, is_staff=True).exclude(email="").exclude(email__in=already_told)
    addresses = set(operators.values_list("email", flat=True))
    Mail.objects.bulk_create(Mail(date=date, address=address, topic=topic, text=text) for address in addresses)


def due_mail() -> QuerySet[Mail]:
    return Mail.objects.filter(due_at__lte=timezone.now())
