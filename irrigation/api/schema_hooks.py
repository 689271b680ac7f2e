"""Corrections that drf-spectacular applies to the OpenAPI schema once it has generated it."""

from collections.abc import Iterator
from typing import Any

ERROR_SCHEMA = {
    "type": "object",
    "required": ["detail"],
    "properties": {"detail": {"type": "string"}, "errors": {"type": "array", "items": {"type": "string"}}},
}
ERROR_DESCRIPTIONS = {
    "400": "The request or its file is wrong. `errors` has every fault.",
    "401": "No token, or a wrong one.",
    "403": "The token's role does not allow this.",
    "404": "There is no such thing.",
    "409": "It cannot be done as the district stands.",
    "413": "The body is too large.",
    "415": "The body is not of a type that this route takes.",
    "429": "Too many wrong tokens, or requests for one property.",
}
TIME_OF_DAY_PATTERN = "^(([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9])?|24:00(:00)?)$"
PATH_PARAMETER_SCHEMAS = {"date": {"type": "string", "format": "date"}, "id": {"type": "integer", "minimum": 1}}


def add_error_responses(result: dict[str, Any], **context: object) -> dict[str, Any]:
    result["components"]["schemas"]["Error"] = ERROR_SCHEMA
    content = {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}}
    for operation in _operations(result):
        for code, description in ERROR_DESCRIPTIONS.items():
            operation["responses"][code] = {"description": description, "content": content}
    return result


def type_path_parameters(result: dict[str, Any], **context: object) -> dict[str, Any]:
    for operation in _operations(result):
        for parameter in operation.get("parameters", ()):
            if parameter["in"] == "path":
                parameter["schema"] = PATH_PARAMETER_SCHEMAS[parameter["name"]]
    return result


def type_times_of_day(result: dict[str, Any], **context: object) -> dict[str, Any]:
    """OpenAPI's `time` format needs an offset, and these are on the district's clock, so they get a pattern."""
    for component in result["components"]["schemas"].values():
        for field in component.get("properties", {}).values():
            if field.get("format") == "time":
                del field["format"]
                field |= {"pattern": TIME_OF_DAY_PATTERN, "example": "21:30"}
    return result


def _operations(schema: dict[str, Any]) -> Iterator[dict[str, Any]]:
    for operations_by_method in schema["paths"].values():
        yield from operations_by_method.values()
