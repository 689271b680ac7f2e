"""What the tests of the outbox and of e-mail share."""

import datetime as dt

from django.utils import timezone

from irrigation.district.models import Farmer, Property
from scheduling.messages.email.sender import send_due
from scheduling.models import Mail

ANA, JOSE = "ana@district.test", "jose@district.test"
MINUTE = dt.timedelta(minutes=1)


def send(server):
    server.received.clear()
    send_due()
    return {message["To"]: message for message in server.received}


def next_try():
    return Mail.objects.exclude(due_at=None).earliest("due_at").due_at


def minutes_between_tries(time_machine, count):
    pauses = []
    for _ in range(count):
        send_due()
        pauses.append((next_try() - timezone.now()) / MINUTE)
        time_machine.move_to(next_try(), tick=False)
    return pauses


def sell_second_property():
    Property.objects.filter(name="Lote 2").update(farmer=Farmer.objects.create(name="Rita", email="rita@district.test"))
