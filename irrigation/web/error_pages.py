"""Errors as a page for people, and as JSON under /api/."""

from http import HTTPStatus

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from irrigation.access.rate_limits import FAILURE_SPAN


def error_response(request: HttpRequest, status: HTTPStatus, title: str, detail: str = "") -> HttpResponse:
    """The page stands alone, because the base page reads the database, which may be what failed."""
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": f"{title}. {detail}".strip()}, status=status)
    context = {"title": title, "detail": detail, "is_private": request.path.startswith("/f/")}
    return HttpResponse(render_to_string("error.html", context), status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    detail = _("It is malformed, too large, or for another host name.")
    return error_response(request, HTTPStatus.BAD_REQUEST, _("The request cannot be read"), detail)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    detail = _("Ask an administrator of the district.")
    return error_response(request, HTTPStatus.FORBIDDEN, _("Your role does not allow this"), detail)


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    detail = _("Nothing was changed. Load the page again, and repeat it.")
    return error_response(request, HTTPStatus.FORBIDDEN, _("The form has expired"), detail)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if request.path.startswith(("/f/", "/setup/")):
        detail = _("It may have been replaced. Ask the district's office.")
        return error_response(request, HTTPStatus.NOT_FOUND, _("This link does not work"), detail)
    return error_response(request, HTTPStatus.NOT_FOUND, _("There is no such page"))


def server_failed(request: HttpRequest) -> HttpResponse:
    detail = _("Issued schedules are safe. Try again in a minute; the cause is in the server's log.")
    return error_response(request, HTTPStatus.INTERNAL_SERVER_ERROR, _("The server failed"), detail)


def too_many_tries(request: HttpRequest) -> HttpResponse:
    detail = _("Check the link or the token, and wait 15 minutes.")
    response = error_response(request, HTTPStatus.TOO_MANY_REQUESTS, _("Too many wrong tries"), detail)
    response["Retry-After"] = int(FAILURE_SPAN.total_seconds())
    return response
