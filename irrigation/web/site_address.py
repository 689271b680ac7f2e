"""The address at which people reach this install."""

from django.conf import settings
from django.http import HttpRequest


def site_of(request: HttpRequest) -> str:
    """Return the scheme and host for links that leave the site, with no slash at the end."""
    return settings.PUBLIC_URL or request.build_absolute_uri("/").rstrip("/")
