"""An OpenAPI schema as the promises that it makes to a client, so that two schemas compare as sets."""

from collections.abc import Iterator
from typing import Any, NamedTuple

REQUIRED_OF_CLIENT = "must be sent"


class Promise(NamedTuple):
    place: tuple[str, ...]
    text: str


def broken_promises(released: dict[str, Any], current: dict[str, Any]) -> list[str]:
    """What is gone or changed, and what a client must now send to an operation or object that it knew."""
    old, new = set(_promises(released)), set(_promises(current))
    known_places = {promise.place for promise in old}
    lost = [f"{' '.join(place)}: no longer {text}" for place, text in old - new if text != REQUIRED_OF_CLIENT]
    demanded = [
        f"{' '.join(place)}: now {text}"
        for place, text in new - old
        if text == REQUIRED_OF_CLIENT and place[:-1] in known_places
    ]
    return sorted(lost + demanded)


def _promises(document: dict[str, Any]) -> Iterator[Promise]:
    components = document["components"]["schemas"]
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            place = (method.upper(), path)
            yield Promise(place, f"named {operation['operationId']}")
            for parameter in operation.get("parameters", ()):
                parameter_place = (*place, f"{parameter['in']}:{parameter['name']}")
                yield from _of_a_value(parameter["schema"], parameter_place, components, is_sent=True)
                if parameter.get("required"):
                    yield Promise(parameter_place, REQUIRED_OF_CLIENT)
            request = operation.get("requestBody", {})
            if request.get("required"):
                yield Promise((*place, "request"), REQUIRED_OF_CLIENT)
            for name, body in ({"request": request} | operation["responses"]).items():
                yield Promise((*place, name), "there")
                for media_type, content in body.get("content", {}).items():
                    yield from _of_a_value(content["schema"], (*place, name, media_type), components, name == "request")


def _of_a_value(schema: Any, place: tuple[str, ...], components: Any, is_sent: bool) -> Iterator[Promise]:
    yield Promise(place, "there")
    if "$ref" in schema:
        schema = components[schema["$ref"].rpartition("/")[2]] | schema
    for part in (*schema.get("allOf", ()), *schema.get("oneOf", ())):
        yield from _of_a_value(part | {"nullable": schema.get("nullable")}, place, components, is_sent)
    if "type" in schema:
        yield Promise(place, f"of type {schema['type']}")
    if schema.get("type") == "string" and "format" in schema:  # an integer's format depends on the database
        yield Promise(place, f"of format {schema['format']}")
    for value in schema.get("enum", ()):
        yield Promise(place, f"may be {value!r}")
    if is_sent and schema.get("nullable"):
        yield Promise(place, "may be null")
    if not is_sent and "type" in schema and not schema.get("nullable"):
        yield Promise(place, "never null")
    for name in schema.get("required", ()):
        yield Promise((*place, name), REQUIRED_OF_CLIENT if is_sent else "always given")
    for name, field in schema.get("properties", {}).items():
        yield from _of_a_value(field, (*place, name), components, is_sent)
    if "items" in schema:
        yield from _of_a_value(schema["items"], (*place, "[]"), components, is_sent)
