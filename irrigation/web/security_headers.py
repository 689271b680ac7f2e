"""What browsers are told, and what logs are not."""

import logging
import re
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse

View = Callable[[HttpRequest], HttpResponse]
POLICY = "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
_PRIVATE = re.compile(r"(/f/|/setup/)[\w-]+")


def security_headers(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        if _PRIVATE.match(request.path):
            # The set-up form needs its origin sent, for the check against forgery. Neither policy sends the path.
            response["Referrer-Policy"] = "no-referrer" if request.path.startswith("/f/") else "strict-origin"
            response["X-Robots-Tag"] = "noindex"
        return response

    return middleware


class DiscreetFormatter(logging.Formatter):
    """Leaves the secret of a private link out of the line and its traceback."""

    def format(self, record: logging.LogRecord) -> str:
        return _PRIVATE.sub(r"\1…", super().format(record))
