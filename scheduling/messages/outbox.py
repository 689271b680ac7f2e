"""E-mail waits in the database and leaves from a thread of its own, so a mail server can never hold up a schedule."""

import datetime as dt
import logging
import threading
import uuid
from contextlib import suppress

from django.conf import settings
from django.contrib.auth.models import User
from django.core.mail import DNS_NAME, EmailMessage
from django.db import connection
from django.db.models import F, Q, QuerySet, TextField, Value
from django.db.models.functions import Concat, Trim
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from irrigation.district.models import District, Farmer
from irrigation.district.operating_day import running_date
from scheduling.messages.email_pauses import (
    BACKOFFS,
    current_pause,
    end_needless_waits,
    forget_failures,
    pause_all_mail,
)
from scheduling.messages.smtp import SmtpBackend
from scheduling.messages.smtp_failures import Failure, Kind, failure_to_connect, failure_to_send
from scheduling.models import Mail, Schedule, ServiceOrder
from scheduling.orders.text import lot_given_up, orders_as_text

MESSAGES_A_CONNECTION = 50
NO_SERVER_PAUSE = dt.timedelta(minutes=5)
CLAIM = dt.timedelta(minutes=20)  # longer than a message can take to leave, so that no other sender takes it meanwhile

logger = logging.getLogger(__name__)
_sending = threading.Lock()


def tell_farmers(schedule: Schedule, before: Schedule | None) -> None:
    """One message for each farmer with an address whose order is new or changed, or has passed to another."""
    changed = schedule.orders.filter(since_version=schedule.version or 0)
    told_before = ServiceOrder.objects.filter(schedule=before, property__in=changed.values("property"))
    concerned = Q(pk__in=changed.values("farmer")) | Q(pk__in=told_before.values("farmer"))
    farmers = Farmer.objects.filter(concerned).exclude(email="").values_list("pk", flat=True)
    Mail.objects.filter(date=schedule.date, due_at__isnull=False, farmer__in=farmers).delete()
    Mail.objects.bulk_create((Mail(date=schedule.date, farmer_id=pk) for pk in farmers), batch_size=500)


def tell_operators(date: dt.date, topic: str, text: str) -> None:
    told = Mail.objects.filter(date=date, topic=topic).values("address")
    operators = User.objects.filter(is_active=True, is_staff=True).exclude(email="").exclude(email__in=told)
    addresses = set(operators.values_list("email", flat=True))
    Mail.objects.bulk_create(Mail(date=date, address=each, topic=topic, text=text) for each in addresses)


def due_mail() -> QuerySet[Mail]:
    return Mail.objects.filter(due_at__lte=timezone.now())


def has_mail_to_send() -> bool:
    if settings.EMAIL_HOST:
        end_needless_waits()
    return due_mail().exists()


def start_sending() -> threading.Thread:
    """A server may take minutes over a message, and a worker's slot is for ticks and runs. One sender a process."""

    def send() -> None:
        if not _sending.acquire(blocking=False):
            return
        try:
            send_due()
        except Exception:
            logger.exception("E-mail could not be sent")
        finally:
            _sending.release()
            connection.close()

    thread = threading.Thread(target=send, name="mail", daemon=True)
    thread.start()
    return thread


def send_due() -> None:
    """Operators' messages first. One is sent twice only if the connection or the process dies just as it leaves."""
    district = District.objects.get()
    with translation.override(district.language):
        while has_mail_to_send():
            _give_up_on_past_days(district)
            if not settings.EMAIL_HOST:
                due_mail().update(due_at=timezone.now() + NO_SERVER_PAUSE, error=_("No mail server is set."))
            elif pause := current_pause():
                due_mail().update(due_at=pause.until, error=pause.error)
            elif due_mail().exists() and (failure := _send_batch(district)):
                pause_all_mail(failure)


def _give_up_on_past_days(district: District) -> None:
    stale = due_mail().filter(date__lt=running_date(district, timezone.now()))
    reason = Value(_("Its day was over before it could be sent.") + " ")
    stale.update(due_at=None, error=Trim(Concat(reason, "error", output_field=TextField())))


def _send_batch(district: District) -> Failure | None:
    """Over one connection. Gives the failure, if any, that stops all mail."""
    server = SmtpBackend()
    try:
        try:
            server.open()
        except (OSError, ValueError) as error:
            return failure_to_connect(error)
        for mail in due_mail().select_related("farmer").order_by("-topic", "attempts", "pk")[:MESSAGES_A_CONNECTION]:
            if not Mail.objects.filter(pk=mail.pk, due_at=mail.due_at).update(due_at=timezone.now() + CLAIM):
                continue
            failure = _send(district, server, mail)
            if failure and failure.stops_all_mail:
                return failure
            if failure and failure.kind == Kind.UNCONFIRMED:  # the connection went with it
                break
        return None
    finally:
        with suppress(OSError):
            server.close()


def _send(district: District, server: SmtpBackend, mail: Mail) -> Failure | None:
    row = Mail.objects.filter(pk=mail.pk)
    try:
        message = _message(district, mail)
        if message is None:
            row.update(due_at=None, error="")
            return None
        message.extra_headers["Message-ID"] = _message_id(district, mail, message)
        server.send_messages([message])
    except (OSError, ValueError) as error:
        failure = failure_to_send(error, mail.attempts + 1)
        _record_failure(mail, failure)
        return failure
    row.update(due_at=None, sent_at=timezone.now(), attempts=F("attempts") + 1, error="")
    forget_failures()
    return None


def _record_failure(mail: Mail, failure: Failure) -> None:
    row, now, attempts = Mail.objects.filter(pk=mail.pk), timezone.now(), mail.attempts + 1
    if failure.stops_all_mail:  # it waits with the others, and its attempt puts it behind them in case it is the cause
        row.update(due_at=now, attempts=attempts)
    elif failure.kind == Kind.LATER:
        row.update(due_at=now + BACKOFFS[Kind.LATER].after(attempts), attempts=attempts, error=failure.text)
    else:
        sent_at = now if failure.kind == Kind.UNCONFIRMED else None
        row.update(due_at=None, sent_at=sent_at, attempts=attempts, error=failure.text)


def _message_id(district: District, mail: Mail, message: EmailMessage) -> str:
    """The same at each attempt, so that a mailbox can drop a copy."""
    name = uuid.uuid5(district.install_id, f"mail {mail.pk} {message.to} {message.body}")
    return f"<{name}@{DNS_NAME}>"


def _subject(district: District, mail: Mail, is_change: bool = False) -> str:
    if mail.farmer_id is None:
        subject = _("%(district)s: the schedule of %(date)s needs attention")
    elif is_change:
        subject = _("%(district)s: your order of %(date)s has CHANGED")
    else:
        subject = _("%(district)s: your order of %(date)s")
    return subject % {"district": district.name, "date": date_format(mail.date, "SHORT_DATE_FORMAT")}


def _message(district: District, mail: Mail) -> EmailMessage | None:
    if mail.farmer is None:
        link = settings.PUBLIC_URL and settings.PUBLIC_URL + reverse("day", args=[mail.date])
        return EmailMessage(_subject(district, mail), f"{mail.text}\n\n{link}".strip(), to=[mail.address])
    of_the_day = ServiceOrder.objects.filter(schedule__date=mail.date, schedule__version__isnull=False)
    held = of_the_day.filter(schedule__is_current=True, property__farmer=mail.farmer)
    orders = list(held.select_related("schedule").prefetch_related("lines"))
    given_up = of_the_day.filter(farmer=mail.farmer).exclude(property__farmer=mail.farmer)
    parts = [lot_given_up(name) for name in sorted(set(given_up.values_list("property_name", flat=True)))]
    is_change = bool(parts) or any(order.is_replacement for order in orders)
    if orders:
        link = settings.PUBLIC_URL and settings.PUBLIC_URL + reverse("farmer", args=[mail.farmer.link_key])
        parts.append(orders_as_text(district, orders, link))
    if not (parts and mail.farmer.email):
        return None
    return EmailMessage(_subject(district, mail, is_change), "\n\n".join(parts), to=[mail.farmer.email])
