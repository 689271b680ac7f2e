"""Parse settings from the environment. A wrong one stops the start with a message that names it."""

import os
from typing import TypedDict
from urllib.parse import SplitResult, unquote_to_bytes, urlsplit

from django.core.exceptions import ImproperlyConfigured

SMTP_PORTS = {"smtp": 25, "smtp+tls": 587, "smtps": 465}


class MailServer(TypedDict):
    scheme: str
    host: str
    port: int
    user: str
    password: str


def public_url() -> SplitResult | None:
    url = _url_from_environment("IRRIGATION_URL", ("http", "https"), "https://HOST")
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


def mail_server() -> MailServer:
    """Return the parts of IRRIGATION_SMTP_URL, which are all empty if it is not set."""
    url = _url_from_environment("IRRIGATION_SMTP_URL", tuple(SMTP_PORTS), "smtp+tls://USER:PASSWORD@HOST:PORT")
    if url is None:
        return MailServer(scheme="", host="", port=0, user="", password="")
    if "@" in url.path + url.query + url.fragment:
        raise ImproperlyConfigured("In the login of IRRIGATION_SMTP_URL, write / as %2F, ? as %3F and # as %23.")
    try:
        user = _decoded(url.username)
        password = _decoded(url.password)
    except UnicodeError:
        raise ImproperlyConfigured("The login of IRRIGATION_SMTP_URL must be in UTF-8, where ç is %C3%A7.") from None
    if not (os.environ.get("IRRIGATION_MAIL_FROM") or "@" in user):
        raise ImproperlyConfigured("Set IRRIGATION_MAIL_FROM to the address that e-mail comes from.")
    port = url.port or SMTP_PORTS[url.scheme]
    return MailServer(scheme=url.scheme, host=url.hostname or "", port=port, user=user, password=password)


def _decoded(text: str | None) -> str:
    return unquote_to_bytes(text or "").decode()


def _url_from_environment(variable: str, schemes: tuple[str, ...], form: str) -> SplitResult | None:
    if not os.environ.get(variable):
        return None
    try:
        url = urlsplit(os.environ[variable])
        if url.scheme in schemes and url.hostname and url.port != 0:
            return url
    except ValueError:
        pass
    raise ImproperlyConfigured(f"{variable} must have the form {form}.")
