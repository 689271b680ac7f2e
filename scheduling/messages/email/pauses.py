"""How long e-mail waits after a failure."""

import datetime as dt
import logging
from typing import NamedTuple

from django.conf import settings
from django.utils import timezone
from django.utils.crypto import salted_hmac

from scheduling.messages.email.smtp_failures import Failure, Kind
from scheduling.models import Mail, MailPause

CLOCK_SLACK = dt.timedelta(minutes=1)  # between the machines of one install
MAX_DOUBLINGS = 16  # far beyond every longest wait, and short of an overflow

logger = logging.getLogger(__name__)


class Backoff(NamedTuple):
    first: dt.timedelta
    longest: dt.timedelta

    def after(self, failures: int) -> dt.timedelta:
        """Returns the wait, which doubles at each failure in a row."""
        doublings = min(failures - 1, MAX_DOUBLINGS)
        return min(self.first * (1 << doublings), self.longest)


BACKOFFS = {
    Kind.LATER: Backoff(dt.timedelta(minutes=2), dt.timedelta(minutes=30)),
    Kind.SERVER: Backoff(dt.timedelta(seconds=30), dt.timedelta(minutes=10)),
    Kind.ACCOUNT: Backoff(dt.timedelta(minutes=15), dt.timedelta(hours=2)),  # providers lock an account that insists
}


def current_pause() -> MailPause | None:
    return MailPause.objects.filter(until__gt=timezone.now()).first()


def pause_all_mail(failure: Failure) -> None:
    logger.warning("%s", failure.text)
    earlier = MailPause.objects.filter(kind=failure.kind).first()
    failures = earlier.failures + 1 if earlier else 1
    until = timezone.now() + BACKOFFS[failure.kind].after(failures)
    fields = {
        "kind": failure.kind,
        "failures": failures,
        "until": until,
        "error": failure.text,
        "settings_digest": _settings_digest(),
    }
    MailPause.objects.update_or_create(pk=1, defaults=fields)


def forget_failures() -> None:
    MailPause.objects.all().delete()


def end_needless_waits() -> None:
    """New mail settings are tried at once, and a clock that was set back does not add to a wait."""
    now = timezone.now()
    latest_due_at = now + CLOCK_SLACK + BACKOFFS[Kind.LATER].longest
    if pause := MailPause.objects.first():
        is_ahead_of_the_clock = pause.until > now + CLOCK_SLACK + BACKOFFS[Kind(pause.kind)].longest
        if is_ahead_of_the_clock or pause.settings_digest != _settings_digest():
            Mail.objects.filter(due_at=pause.until).update(due_at=now)
            forget_failures()
        else:
            latest_due_at = max(latest_due_at, pause.until)
    Mail.objects.filter(due_at__gt=latest_due_at).update(due_at=now)


def _settings_digest() -> str:
    values = [
        settings.EMAIL_HOST,
        settings.EMAIL_PORT,
        settings.EMAIL_HOST_USER,
        settings.EMAIL_HOST_PASSWORD,
        settings.EMAIL_USE_TLS,
        settings.EMAIL_USE_SSL,
        settings.DEFAULT_FROM_EMAIL,
    ]
    return salted_hmac("mail settings", repr(values), algorithm="sha256").hexdigest()
