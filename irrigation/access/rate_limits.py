"""Limits on guessing. They are counted in the database, so that every web process sees the same."""

import datetime as dt
import hashlib
from typing import NamedTuple

from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone

from irrigation.access.models import Strike

FAILURE_SPAN = dt.timedelta(minutes=15)  # how long a failure counts
MAX_LOGINS_BY_NAME_AND_ADDRESS = 5
MAX_LOGINS_BY_ADDRESS = 30
MAX_LOGINS_BY_NAME = 50
MAX_SECRETS_BY_ADDRESS = 20


class FailureLimit(NamedTuple):
    """How many failed attempts are allowed under one name within `FAILURE_SPAN`."""

    name: str
    max_failures: int

    def is_reached(self) -> bool:
        return self._failures().filter(at__gt=timezone.now() - FAILURE_SPAN).count() >= self.max_failures

    def record_failure(self) -> bool:
        """Return whether the limit was reached already. If it was not, count one more failure."""
        if self.is_reached():
            return True
        Strike.objects.filter(at__lt=timezone.now() - FAILURE_SPAN).delete()
        Strike.objects.create(key=self._key())
        return False

    def clear(self) -> None:
        self._failures().delete()

    def forget_last_failure(self) -> None:
        """Forget the latest failure."""
        latest = self._failures().order_by("pk").last()
        if latest:
            latest.delete()

    def _key(self) -> str:
        return hashlib.sha256(self.name.encode(errors="replace")).hexdigest()

    def _failures(self) -> QuerySet[Strike]:
        return Strike.objects.filter(key=self._key())


def login_limits(request: HttpRequest, username: str) -> list[FailureLimit]:
    """Return the limits on wrong passwords.

    The lowest is for one name from one address, so that a stranger cannot easily lock an operator out.
    """
    address = request.META.get("REMOTE_ADDR")
    name = username.casefold()
    return [
        FailureLimit(f"login {address} {name}", MAX_LOGINS_BY_NAME_AND_ADDRESS),
        FailureLimit(f"address {address}", MAX_LOGINS_BY_ADDRESS),
        FailureLimit(f"user {name}", MAX_LOGINS_BY_NAME),
    ]


def secret_limit(request: HttpRequest) -> FailureLimit:
    """Return the limit on wrong tokens and links. Right ones keep working, since a village may share one address."""
    address = request.META.get("REMOTE_ADDR")
    return FailureLimit(f"secret {address}", MAX_SECRETS_BY_ADDRESS)
