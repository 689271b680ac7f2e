"""Every route answers an error in JSON: a `detail`, and for a wrong request the list of `errors`."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.core.exceptions import RequestDataTooBig, ValidationError
from django.http import Http404
from django.utils.translation import gettext as _
from rest_framework import exceptions, negotiation, renderers, status, views
from rest_framework.request import Request
from rest_framework.response import Response

from irrigation.district.imports.uploads import FileRefusedError
from irrigation.refusal import RefusalError

NON_FIELD_KEYS = ("__all__", "non_field_errors")  # Django's and REST framework's


class AlwaysJson(negotiation.DefaultContentNegotiation):
    """A route that gives a file does so by its address. Whatever a client accepts, errors are JSON."""

    def select_renderer(self, request: Request, offered: Iterable[Any], format_suffix: str | None = None) -> Any:
        return renderers.JSONRenderer(), "application/json"


def as_json_error(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, FileRefusedError):
        return Response({"detail": str(error), "errors": error.faults}, status.HTTP_400_BAD_REQUEST)
    if isinstance(error, RefusalError):
        return Response({"detail": str(error)}, status.HTTP_409_CONFLICT)
    if isinstance(error, Http404):  # Django's own words name a model, in English
        return Response({"detail": str(exceptions.NotFound.default_detail)}, status.HTTP_404_NOT_FOUND)
    if isinstance(error, RequestDataTooBig):
        return Response({"detail": _("The body is too large.")}, status.HTTP_413_REQUEST_ENTITY_TOO_LARGE)
    if isinstance(error, exceptions.ValidationError):
        return _validation_response(error.detail)
    if isinstance(error, ValidationError):
        return _validation_response(error.message_dict if hasattr(error, "error_dict") else error.messages)
    return views.exception_handler(error, context)


def _validation_response(detail: object) -> Response:
    faults = list(_faults_in(detail))
    return Response({"detail": "\n".join(faults), "errors": faults}, status.HTTP_400_BAD_REQUEST)


def _faults_in(detail: object, path: str = "") -> Iterator[str]:
    """Yields each message after the path to its field, as in `bands: 0: ends: This field is required.`"""
    if isinstance(detail, dict):
        for name, nested in detail.items():
            nested_path = path if name in NON_FIELD_KEYS else f"{path}{name}: "
            yield from _faults_in(nested, nested_path)
    elif isinstance(detail, list):
        for index, nested in enumerate(detail):
            nested_path = f"{path}{index}: " if isinstance(nested, dict) else path
            yield from _faults_in(nested, nested_path)
    else:
        yield f"{path}{detail}"
