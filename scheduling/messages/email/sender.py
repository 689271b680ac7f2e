"""Send the e-mail that is due in the outbox, from a thread of its own, and record what became of each message."""

import datetime as dt
import logging
import threading
from contextlib import suppress

from django.conf import settings
from django.db import connection
from django.db.models import F, TextField, Value
from django.db.models.functions import Concat, Trim
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from irrigation.district.models import District
from irrigation.district.operating_day import running_date
from scheduling.messages.email.compose import compose_email
from scheduling.messages.email.pauses import (
    BACKOFFS,
    current_pause,
    end_needless_waits,
    forget_failures,
    pause_all_mail,
)
from scheduling.messages.email.repeated_refusals import forget_refusals, weigh_refusal
from scheduling.messages.email.smtp import SmtpBackend
from scheduling.messages.email.smtp_failures import Failure, Kind, failure_to_connect, failure_to_send
from scheduling.messages.outbox import due_mail
from scheduling.models import Mail

MESSAGES_PER_CONNECTION = 50
NO_SERVER_PAUSE = dt.timedelta(minutes=5)
CLAIM_DURATION = dt.timedelta(minutes=20)  # longer than a message can take to leave

logger = logging.getLogger(__name__)
_sender_lock = threading.Lock()


def has_mail_to_send() -> bool:
    if settings.EMAIL_HOST:
        end_needless_waits()
    return due_mail().exists()


def start_sending() -> threading.Thread:
    """Sends in a thread, since a server may take minutes over a message and a worker's slot is for ticks and runs."""
    thread = threading.Thread(target=_send_unless_busy, name="mail", daemon=True)
    thread.start()
    return thread


def _send_unless_busy() -> None:
    """A process has one sender at a time."""
    if not _sender_lock.acquire(blocking=False):
        return
    try:
        send_due()
    except Exception:
        logger.exception("E-mail could not be sent")
    finally:
        _sender_lock.release()
        connection.close()


def send_due() -> None:
    """Operators' messages go first. One is sent twice only if the connection or the process dies just as it leaves."""
    district = District.objects.get()
    with translation.override(district.language):
        while has_mail_to_send():
            _give_up_on_past_days(district)
            if not settings.EMAIL_HOST:
                due_mail().update(due_at=timezone.now() + NO_SERVER_PAUSE, error=_("No mail server is set."))
            elif pause := current_pause():
                due_mail().update(due_at=pause.until, error=pause.error)
            elif due_mail().exists() and (failure := _connect_and_send(district)):
                pause_all_mail(failure)


def _give_up_on_past_days(district: District) -> None:
    stale = due_mail().filter(date__lt=running_date(district, timezone.now()))
    reason = Value(_("Its day was over before it could be sent.") + " ")
    stale.update(due_at=None, error=Trim(Concat(reason, "error", output_field=TextField())))


def _connect_and_send(district: District) -> Failure | None:
    """Sends a batch over one connection. Returns the failure, if any, that stops all mail."""
    server = SmtpBackend()
    try:
        server.open()
    except (OSError, ValueError) as error:
        return failure_to_connect(error)
    else:
        return _send_batch(district, server)
    finally:
        with suppress(OSError):
            server.close()


def _send_batch(district: District, server: SmtpBackend) -> Failure | None:
    # Only operators' messages have a topic.
    queue = due_mail().select_related("farmer").order_by("-topic", "attempts", "pk")
    for mail in queue[:MESSAGES_PER_CONNECTION]:
        if not _claim(mail):
            continue
        failure = _send(district, server, mail)
        if failure and failure.stops_all_mail:
            return failure
        if failure and failure.kind == Kind.UNCONFIRMED:  # the connection went with it
            break
    return None


def _claim(mail: Mail) -> bool:
    """Keeps other senders from the message while it leaves. Returns False if one of them was first."""
    unclaimed = Mail.objects.filter(pk=mail.pk, due_at=mail.due_at)
    return bool(unclaimed.update(due_at=timezone.now() + CLAIM_DURATION))


def _send(district: District, server: SmtpBackend, mail: Mail) -> Failure | None:
    row = Mail.objects.filter(pk=mail.pk)
    try:
        message = compose_email(district, mail)
        if message is None:
            row.update(due_at=None, error="")
            return None
        server.send_messages([message])
    except (OSError, ValueError) as error:
        failure = failure_to_send(error, mail.attempts + 1)
        if failure.refusal:
            failure = weigh_refusal(mail, failure)
        _record_failure(mail, failure)
        return failure
    row.update(due_at=None, sent_at=timezone.now(), attempts=F("attempts") + 1, error="")
    forget_failures()
    forget_refusals()
    return None


def _record_failure(mail: Mail, failure: Failure) -> None:
    row = Mail.objects.filter(pk=mail.pk)
    now = timezone.now()
    attempts = mail.attempts + 1
    if failure.stops_all_mail:  # it waits with the others, and its attempt puts it behind them in case it is the cause
        row.update(due_at=now, attempts=attempts)
    elif failure.kind == Kind.LATER:
        row.update(due_at=now + BACKOFFS[Kind.LATER].after(attempts), attempts=attempts, error=failure.text)
    else:
        sent_at = now if failure.kind == Kind.UNCONFIRMED else None
        row.update(due_at=None, sent_at=sent_at, attempts=attempts, error=failure.text)
