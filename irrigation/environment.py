"""Settings that need reading. A wrong one stops the start with a message that names it."""

import os
from typing import Any
from urllib.parse import SplitResult, unquote, urlsplit

from django.core.exceptions import ImproperlyConfigured

SMTP_PORTS = {"smtp": 25, "smtp+tls": 587, "smtps": 465}


def public_url() -> SplitResult | None:
    url = _url("IRRIGATION_URL", ("http", "https"), "https://HOST")
    if url and (url.path.strip("/") or url.query or url.username):
        raise ImproperlyConfigured("IRRIGATION_URL must have the form https://HOST, with no path.")
    return url


def proxy_count(default: int) -> int:
    text = os.environ.get("IRRIGATION_PROXIES") or str(default)
    if not text.isdecimal():
        raise ImproperlyConfigured(
            "IRRIGATION_PROXIES must be the number of proxies in front of the server, such as 1."
        )
    return int(text)


def mail_server() -> dict[str, Any]:
    url = _url("IRRIGATION_SMTP_URL", tuple(SMTP_PORTS), "smtp+tls://USER:PASSWORD@HOST:PORT")
    if url is None:
        return {"host": "", "port": 0, "user": "", "password": "", "scheme": ""}
    if not (os.environ.get("IRRIGATION_MAIL_FROM") or "@" in unquote(url.username or "")):
        raise ImproperlyConfigured("Set IRRIGATION_MAIL_FROM to the address that e-mail comes from.")
    login = {"user": unquote(url.username or ""), "password": unquote(url.password or "")}
    return {"host": url.hostname, "port": url.port or SMTP_PORTS[url.scheme], "scheme": url.scheme, **login}


def _url(name: str, schemes: tuple[str, ...], form: str) -> SplitResult | None:
    if not os.environ.get(name):
        return None
    try:
        url = urlsplit(os.environ[name])
        if url.scheme in schemes and url.hostname and url.port != 0:
            return url
    except ValueError:
        pass
    raise ImproperlyConfigured(f"{name} must have the form {form}.")
