"""API tokens. They are long and random, so a plain digest is as good as a slow one."""

import datetime as dt
import hashlib
import secrets

from django.db import transaction
from django.utils import timezone

from irrigation.access import audit
from irrigation.access.models import Token
from irrigation.access.stored_language import stored_language

SECRET_BYTES = 24
LAST_USE_PRECISION = dt.timedelta(minutes=1)  # so that reading is not always writing


@transaction.atomic
def create_token(name: str, role: str, author: str) -> str:
    """Store a new token and return its secret, which cannot be read again."""
    secret = secrets.token_hex(SECRET_BYTES)
    token = Token.objects.create(name=name, role=role, digest=_digest(secret))
    with stored_language():
        audit.record(author, audit.Action.ADDED, token, token.get_role_display())
    return secret


@transaction.atomic
def revoke_token(token: Token, author: str) -> None:
    if Token.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now()):
        audit.record(author, audit.Action.REVOKED, token)


def use_token(secret: str) -> Token | None:
    """Return the unrevoked token that has this secret, and note that it was used."""
    token = Token.objects.filter(digest=_digest(secret), revoked_at=None).first()
    if token is None:
        return None
    now = timezone.now()
    if token.last_used_at is None or token.last_used_at < now - LAST_USE_PRECISION:
        Token.objects.filter(pk=token.pk).update(last_used_at=now)
    return token


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()
