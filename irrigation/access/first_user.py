"""The link that makes the first administrator. It works only while there is no user."""

from django.contrib.auth.models import User
from django.utils.crypto import constant_time_compare, salted_hmac


def setup_key() -> str | None:
    return None if User.objects.exists() else salted_hmac(__name__, "", algorithm="sha256").hexdigest()[:32]


def is_setup_key(key: str) -> bool:
    right = setup_key()
    return right is not None and constant_time_compare(key, right)
