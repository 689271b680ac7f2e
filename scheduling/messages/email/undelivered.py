"""E-mail that has not reached people, for the day's page and for a monitor."""

import datetime as dt
from typing import NamedTuple

from django.conf import settings
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from irrigation.formatting.figures import figure
from scheduling.models import Mail

OVERDUE_AFTER = dt.timedelta(minutes=15)


class MailWarning(NamedTuple):
    title: str
    text: str


class UndeliveredMail(NamedTuple):
    delayed: QuerySet[Mail]  # will be tried again
    failed: QuerySet[Mail]  # will not


def undelivered_mail(mails: QuerySet[Mail], now: dt.datetime) -> UndeliveredMail:
    """Returns the delayed and the failed messages, but for those whose place a later one has taken.

    A district with no mail server has none.
    """
    later = Mail.objects.filter(date=OuterRef("date"), farmer=OuterRef("farmer"), pk__gt=OuterRef("pk"))
    has_error = ~Q(error="")
    is_overdue = Q(due_at__lt=now - OVERDUE_AFTER)
    troubled = mails.filter(has_error | is_overdue).exclude(Exists(later))
    if not settings.EMAIL_HOST:
        troubled = troubled.none()
    return UndeliveredMail(delayed=troubled.exclude(due_at=None), failed=troubled.filter(due_at=None))


def mail_warnings(date: dt.date, now: dt.datetime) -> list[MailWarning]:
    trouble = undelivered_mail(Mail.objects.filter(date=date), now)
    warnings = []
    if count := trouble.delayed.count():
        title = ngettext("%(count)s e-mail has not left yet.", "%(count)s e-mails have not left yet.", count)
        advice = _("Sending is tried again until the day is over.")
        warnings.append(MailWarning(title % {"count": figure(count)}, f"{advice} {_latest_error(trouble.delayed)}"))
    if count := trouble.failed.count():
        title = ngettext("%(count)s e-mail failed.", "%(count)s e-mails failed.", count)
        advice = _("Tell these people in another way.")
        warnings.append(MailWarning(title % {"count": figure(count)}, f"{advice} {_latest_error(trouble.failed)}"))
    return warnings


def _latest_error(mails: QuerySet[Mail]) -> str:
    return mails.exclude(error="").order_by("pk").values_list("error", flat=True).last() or ""
