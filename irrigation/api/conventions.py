"""Paging, errors and their place in the schema, the same on every route."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.core.exceptions import RequestDataTooBig, ValidationError
from django.http import Http404
from django.utils.translation import gettext as _
from rest_framework import exceptions, negotiation, pagination, renderers, views
from rest_framework.request import Request
from rest_framework.response import Response

from irrigation.district.imports.uploads import FileRefusedError
from irrigation.refusal import RefusalError

ERROR = {
    "type": "object",
    "required": ["detail"],
    "properties": {"detail": {"type": "string"}, "errors": {"type": "array", "items": {"type": "string"}}},
}
ERRORS = {
    "400": "The request or its file is wrong. `errors` has every fault.",
    "401": "No token, or a wrong one.",
    "403": "The token's role does not allow this.",
    "404": "There is no such thing.",
    "409": "It cannot be done as the district stands.",
    "413": "The body is too large.",
    "415": "The body is not of a type that this route takes.",
    "429": "Too many wrong tokens.",
}
TIME_OF_DAY = "^(([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9])?|24:00(:00)?)$"
IN_PATHS = {"date": {"type": "string", "format": "date"}, "id": {"type": "integer", "minimum": 1}}


class Pages(pagination.PageNumberPagination):
    page_size, page_size_query_param, max_page_size = 100, "page_size", 1000


class AlwaysJson(negotiation.DefaultContentNegotiation):
    """A route that gives a file does so by its address. Whatever a client accepts, errors are JSON."""

    def select_renderer(self, request: Request, offered: Iterable[Any], format_suffix: str | None = None) -> Any:
        return renderers.JSONRenderer(), "application/json"


def as_json_error(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, FileRefusedError):
        return Response({"detail": str(error), "errors": error.faults}, 400)
    if isinstance(error, RefusalError):
        return Response({"detail": str(error)}, 409)
    if isinstance(error, Http404):  # Django's own words name a model, in English
        return Response({"detail": str(exceptions.NotFound.default_detail)}, 404)
    if isinstance(error, RequestDataTooBig):
        return Response({"detail": _("The body is too large.")}, 413)
    if isinstance(error, (ValidationError, exceptions.ValidationError)):
        detail = getattr(error, "detail", None) or getattr(error, "message_dict", None)
        faults = list(_flat(detail or getattr(error, "messages", [])))
        return Response({"detail": "\n".join(faults), "errors": faults}, 400)
    return views.exception_handler(error, context)


def _flat(detail: object, path: str = "") -> Iterator[str]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            yield from _flat(inner, path if name in ("__all__", "non_field_errors") else f"{path}{name}: ")
    elif isinstance(detail, list):
        for place, inner in enumerate(detail):
            yield from _flat(inner, f"{path}{place}: " if isinstance(inner, dict) else path)
    else:
        yield f"{path}{detail}"


def add_errors_to_schema(result: dict[str, Any], **context: object) -> dict[str, Any]:
    """Also gives parameters in paths, and times of day, their true types."""
    for schema in result["components"]["schemas"].values():
        for field in schema.get("properties", {}).values():
            if field.get("format") == "time":  # that format needs an offset, and these are on the district's clock
                del field["format"]
                field |= {"pattern": TIME_OF_DAY, "example": "21:30"}
    result["components"]["schemas"]["Error"] = ERROR
    content = {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}}
    for operations in result["paths"].values():
        for operation in operations.values():
            operation["responses"] |= {code: {"description": text, "content": content} for code, text in ERRORS.items()}
            for parameter in operation.get("parameters", ()):
                if parameter["in"] == "path":
                    parameter["schema"] = IN_PATHS[parameter["name"]]
    return result
