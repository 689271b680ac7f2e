"""E-mail waits in the database and leaves from a task of its own, so a mail server can never hold up a schedule."""

import datetime as dt
import logging
import smtplib
import time
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.mail import EmailMessage, get_connection
from django.db.models import F, QuerySet
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from irrigation.district.days import running_date
from irrigation.district.models import District
from scheduling.models import Mail, Schedule, ServiceOrder
from scheduling.orders.wording import orders_as_text

SECONDS_A_BATCH = 8  # less than between two ticks
SERVER_PAUSE = dt.timedelta(seconds=30)
MESSAGE_PAUSE = dt.timedelta(minutes=2)  # doubled at each attempt
MAX_ATTEMPTS = 8

logger = logging.getLogger(__name__)


def tell_farmers(schedule: Schedule) -> None:
    """One message for each farmer with an address whose order is new or changed."""
    changed = schedule.orders.filter(since_version=schedule.version or 0, farmer__email__gt="").order_by()
    Mail.objects.filter(date=schedule.date, due_at__isnull=False, farmer__in=changed.values("farmer")).delete()
    farmers = changed.values_list("farmer", flat=True).distinct()
    Mail.objects.bulk_create((Mail(date=schedule.date, farmer_id=pk) for pk in farmers), batch_size=500)


def tell_operators(date: dt.date, topic: str, text: str) -> None:
    told = Mail.objects.filter(date=date, topic=topic).values("address")
    operators = User.objects.filter(is_active=True, is_staff=True).exclude(email="").exclude(email__in=told)
    addresses = set(operators.values_list("email", flat=True))
    Mail.objects.bulk_create(Mail(date=date, address=each, topic=topic, text=text) for each in addresses)


def due_mail() -> QuerySet[Mail]:
    return Mail.objects.filter(due_at__lte=timezone.now())


def send_due() -> None:
    """Operators' messages first. One is sent twice only if the process dies between sending it and noting that."""
    district = District.objects.get()
    stale = due_mail().filter(date__lt=running_date(district, timezone.now()))
    with translation.override(district.language):
        stale.update(due_at=None, error=_("Its day was over before it could be sent."))
        if not settings.EMAIL_HOST:
            due_mail().update(due_at=timezone.now() + 10 * SERVER_PAUSE, error=_("No mail server is set."))
        elif due_mail().exists():
            try:
                with get_connection() as server:
                    _send_batch(district, server)
            except OSError as error:
                logger.warning("The mail server cannot be used: %s", error)
                due_mail().update(due_at=timezone.now() + SERVER_PAUSE, error=str(error)[:300])


def _send_batch(district: District, server: Any) -> None:
    deadline = time.monotonic() + SECONDS_A_BATCH
    for mail in due_mail().select_related("farmer").order_by("-topic", "pk")[:1000]:
        own = Mail.objects.filter(pk=mail.pk)
        again = timezone.now() + MESSAGE_PAUSE * 2**mail.attempts if mail.attempts < MAX_ATTEMPTS - 1 else None
        if time.monotonic() > deadline:
            return
        if not own.filter(due_at=mail.due_at).update(due_at=again, attempts=F("attempts") + 1):
            continue
        try:
            if message := _message(district, mail):
                server.send_messages([message])
        except (smtplib.SMTPRecipientsRefused, smtplib.SMTPDataError, ValueError) as error:
            own.update(error=str(error)[:300])
        else:
            own.update(due_at=None, sent_at=timezone.now() if message else None, error="")


def _message(district: District, mail: Mail) -> EmailMessage | None:
    values = {"district": district.name, "date": date_format(mail.date, "SHORT_DATE_FORMAT")}
    if mail.farmer is None:
        link = settings.PUBLIC_URL and settings.PUBLIC_URL + reverse("day", args=[mail.date])
        subject = _("%(district)s: the schedule of %(date)s needs attention") % values
        return EmailMessage(subject, f"{mail.text}\n\n{link}".strip(), to=[mail.address])
    current = ServiceOrder.objects.filter(schedule__date=mail.date, schedule__is_current=True, farmer=mail.farmer)
    orders = list(current.select_related("schedule").prefetch_related("lines"))
    if not (orders and mail.farmer.email):
        return None
    is_change = any(order.since_version > 1 for order in orders)
    subject = (
        _("%(district)s: your order of %(date)s has CHANGED")
        if is_change
        else _("%(district)s: your order of %(date)s")
    )
    link = settings.PUBLIC_URL and settings.PUBLIC_URL + reverse("farmer", args=[mail.farmer.link_key])
    return EmailMessage(subject % values, orders_as_text(district, orders, link), to=[mail.farmer.email])
