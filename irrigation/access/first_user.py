"""The link that makes the first administrator. It works only while there is no user."""

from django.contrib.auth.models import User
from django.utils.crypto import constant_time_compare, salted_hmac

KEY_LENGTH = 32


def setup_key() -> str | None:
    """Return the secret part of the link, or None once there is a user."""
    if User.objects.exists():
        return None
    return salted_hmac(__name__, "", algorithm="sha256").hexdigest()[:KEY_LENGTH]


def is_setup_key(key: str) -> bool:
    expected = setup_key()
    return expected is not None and constant_time_compare(key, expected)
