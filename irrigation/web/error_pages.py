"""Errors as a page for people, and as JSON under /api/."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _

from irrigation.access.rate_limits import SPAN
from irrigation.refusal import RefusalError
from irrigation.spreadsheets import cells

View = Callable[[HttpRequest], HttpResponse]


def error(request: HttpRequest, status: int, title: str, text: str = "") -> HttpResponse:
    """The page stands alone, because the base page reads the database, which may be what failed."""
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": f"{title}. {text}".strip()}, status=status)
    context = {"title": title, "text": text, "is_private": request.path.startswith("/f/")}
    return HttpResponse(render_to_string("error.html", context), status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    return error(
        request, 400, _("The request cannot be read"), _("It is malformed, too large, or for another host name.")
    )


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return error(request, 403, _("Your role does not allow this"), _("Ask an administrator of the district."))


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    return error(request, 403, _("The form has expired"), _("Nothing was changed. Load the page again, and repeat it."))


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if request.path.startswith(("/f/", "/setup/")):
        return error(
            request, 404, _("This link does not work"), _("It may have been replaced. Ask the district's office.")
        )
    return error(request, 404, _("There is no such page"))


def server_failed(request: HttpRequest) -> HttpResponse:
    text = _("Issued schedules are safe. Try again in a minute; the cause is in the server's log.")
    return error(request, 500, _("The server failed"), text)


def too_many_tries(request: HttpRequest) -> HttpResponse:
    response = error(request, 429, _("Too many wrong tries"), _("Check the link or the token, and wait 15 minutes."))
    response["Retry-After"] = int(SPAN.total_seconds())
    return response


class RefusalMiddleware(MiddlewareMixin):
    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        """No setting of Django's limits the size of an uploaded file."""
        length = request.META.get("CONTENT_LENGTH") or "0"
        if not length.isdecimal() or int(length) <= cells.MAX_BYTES + 2**16:
            return None
        text = _("The file is over the limit of %(most)s MB.") % {"most": cells.MAX_BYTES >> 20}
        return error(request, 413, _("That cannot be done"), text)

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        return (
            error(request, 409, _("That cannot be done"), str(exception))
            if isinstance(exception, RefusalError)
            else None
        )
