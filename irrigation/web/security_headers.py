"""The headers that limit what a browser loads, and what it tells others of a private link."""

import re
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse

View = Callable[[HttpRequest], HttpResponse]

CONTENT_SECURITY_POLICY = (
    "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
PRIVATE_PATH = re.compile(r"(?P<prefix>/f/|/setup/)[\w-]+")


def security_headers(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Content-Security-Policy", CONTENT_SECURITY_POLICY)
        if PRIVATE_PATH.match(request.path):
            # The set-up form needs its origin sent, for the check against forgery. Neither policy sends the path.
            response["Referrer-Policy"] = "no-referrer" if request.path.startswith("/f/") else "strict-origin"
            response["X-Robots-Tag"] = "noindex"
        return response

    return middleware
