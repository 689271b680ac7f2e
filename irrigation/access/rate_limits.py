"""Limits on guessing. They are counted in the database, so that every web process sees the same."""

import datetime as dt
import hashlib
from typing import NamedTuple

from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone

from irrigation.access.models import Strike

SPAN = dt.timedelta(minutes=15)


class Limit(NamedTuple):
    name: str
    most: int

    def is_reached(self) -> bool:
        return self._strikes().filter(at__gt=timezone.now() - SPAN).count() >= self.most

    def strike(self) -> bool:
        """Count one more, unless the limit is reached, which it returns."""
        if self.is_reached():
            return True
        Strike.objects.filter(at__lt=timezone.now() - SPAN).delete()
        Strike.objects.create(key=self._key())
        return False

    def clear(self) -> None:
        self._strikes().delete()

    def take_back(self) -> None:
        Strike.objects.filter(pk__in=list(self._strikes().order_by("-pk").values_list("pk", flat=True)[:1])).delete()

    def _key(self) -> str:
        return hashlib.sha256(self.name.encode(errors="replace")).hexdigest()

    def _strikes(self) -> QuerySet[Strike]:
        return Strike.objects.filter(key=self._key())


def login_limits(request: HttpRequest, username: str) -> list[Limit]:
    """The lowest is for one name from one address, so that a stranger cannot easily lock an operator out."""
    address, name = request.META.get("REMOTE_ADDR"), username.casefold()
    return [Limit(f"login {address} {name}", 5), Limit(f"address {address}", 30), Limit(f"user {name}", 50)]


def secret_limit(request: HttpRequest) -> Limit:
    """On wrong tokens and links. Right ones keep working: a village may reach us from one address."""
    return Limit(f"secret {request.META.get('REMOTE_ADDR')}", 20)
