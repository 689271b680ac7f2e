"""How long e-mail waits after a failure."""

import datetime as dt
import logging
from typing import NamedTuple

from django.conf import settings
from django.utils import timezone
from django.utils.crypto import salted_hmac

from scheduling.messages.smtp_failures import Failure, Kind
from scheduling.models import Mail, MailPause

CLOCK_SLACK = dt.timedelta(minutes=1)  # between the machines of one install

logger = logging.getLogger(__name__)


class Backoff(NamedTuple):
    first: dt.timedelta
    longest: dt.timedelta

    def after(self, failures: int) -> dt.timedelta:
        """Doubled at each failure in a row."""
        doublings = min(failures - 1, 16)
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
    fields = {"kind": failure.kind, "failures": failures, "until": until, "error": failure.text}
    MailPause.objects.update_or_create(pk=1, defaults=fields | {"settings_digest": _settings_digest()})


def forget_failures() -> None:
    MailPause.objects.all().delete()


def end_needless_waits() -> None:
    """New mail settings are tried at once, and a clock that was set back does not add to a wait."""
    now = timezone.now()
    latest = now + CLOCK_SLACK + BACKOFFS[Kind.LATER].longest
    if pause := MailPause.objects.first():
        is_ahead_of_the_clock = pause.until > now + CLOCK_SLACK + BACKOFFS[Kind(pause.kind)].longest
        if is_ahead_of_the_clock or pause.settings_digest != _settings_digest():
            Mail.objects.filter(due_at=pause.until).update(due_at=now)
            forget_failures()
        else:
            latest = max(latest, pause.until)
    Mail.objects.filter(due_at__gt=latest).update(due_at=now)


def _settings_digest() -> str:
    names = ("HOST", "PORT", "HOST_USER", "HOST_PASSWORD", "USE_TLS", "USE_SSL")
    values = [getattr(settings, f"EMAIL_{name}") for name in names]
    return salted_hmac("mail settings", repr([*values, settings.DEFAULT_FROM_EMAIL]), algorithm="sha256").hexdigest()
