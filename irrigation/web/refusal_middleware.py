"""The middleware that answers a file that is too large, or a RefusalError, with an error page."""

from http import HTTPStatus

from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _

from irrigation.refusal import RefusalError
from irrigation.spreadsheets import cells
from irrigation.web.error_pages import error_response

MEGABYTE = 2**20
FORM_OVERHEAD_BYTES = 2**16  # for the fields and headers that are sent with a file


class RefusalMiddleware(MiddlewareMixin):
    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        """No setting of Django's limits the size of an uploaded file."""
        length = request.META.get("CONTENT_LENGTH") or "0"
        if not length.isdecimal() or int(length) <= cells.MAX_BYTES + FORM_OVERHEAD_BYTES:
            return None
        detail = _("The file is over the limit of %(most)s MB.") % {"most": cells.MAX_BYTES // MEGABYTE}
        return error_response(request, HTTPStatus.REQUEST_ENTITY_TOO_LARGE, _("That cannot be done"), detail)

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if not isinstance(exception, RefusalError):
            return None
        return error_response(request, HTTPStatus.CONFLICT, _("That cannot be done"), str(exception))
