"""API tokens. They are long and random, so a plain digest is as good as a slow one."""

import datetime as dt
import hashlib
import secrets

from django.db import transaction
from django.utils import timezone

from irrigation.access import audit
from irrigation.access.models import Token

LAST_USE_WITHIN = dt.timedelta(minutes=1)  # so that reading is not always writing


@transaction.atomic
def create_token(name: str, role: str, author: str) -> str:
    secret = secrets.token_hex(24)
    token = Token.objects.create(name=name, role=role, digest=_digest(secret))
    audit.record(author, audit.Action.ADDED, token, token.get_role_display())
    return secret


@transaction.atomic
def revoke_token(token: Token, author: str) -> None:
    if Token.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now()):
        audit.record(author, audit.Action.REVOKED, token)


def use_token(secret: str) -> Token | None:
    token, now = Token.objects.filter(digest=_digest(secret), revoked_at=None).first(), timezone.now()
    if token and (token.last_used_at is None or token.last_used_at < now - LAST_USE_WITHIN):
        Token.objects.filter(pk=token.pk).update(last_used_at=now)
    return token


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()
