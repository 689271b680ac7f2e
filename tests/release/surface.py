"""Describe what others build on: routes, commands, the OpenAPI schema and the solver's exports."""

import dataclasses
import inspect
import re
from collections.abc import Iterator
from typing import Any

from django.core.management import get_commands, load_command_class
from django.urls import URLResolver, get_resolver

from scheduling import solver

from .browsing import visitor

EXAMPLE_BY_CONVERTER = {"date": "2027-03-09", "id": "1", "slug": "a-key", "sheet": "csv"}


def describe(token: str) -> dict[str, Any]:
    schema = visitor(token).get("/api/v1/schema/", {"format": "json"})
    return {"routes": routes(), "commands": commands(), "solver": solver_exports(), "openapi": schema.json()}


def routes() -> list[str]:
    """An address that each route answers, since the names of its parameters are nobody's business."""
    addresses = set()
    for pattern in _patterns(get_resolver(), "/"):
        address = re.sub(r"\(\?P<\w+>[^)]*\)", "1", pattern).replace("^", "").replace("$", "")
        address = re.sub(r"<(\w+):\w+>", lambda parameter: EXAMPLE_BY_CONVERTER[parameter[1]], address)
        addresses |= {address, address.replace(".csv", ".xlsx")}
    return sorted(addresses)


def _patterns(resolver: URLResolver, prefix: str) -> Iterator[str]:
    for entry in resolver.url_patterns:
        if isinstance(entry, URLResolver):
            yield from _patterns(entry, prefix + str(entry.pattern))
        else:
            yield prefix + str(entry.pattern)


def commands() -> dict[str, Any]:
    names = [name for name, app in get_commands().items() if not app.startswith("django.") or name == "changepassword"]
    return {name: _arguments(name) for name in sorted(names)}


def _arguments(command: str) -> dict[str, Any]:
    parser = load_command_class(get_commands()[command], command).create_parser("manage.py", command)
    positional = [action for action in parser._actions if not action.option_strings]
    arguments = {}
    for action in parser._actions:
        for name in action.option_strings or [f"argument {positional.index(action) + 1}"]:
            arguments[name] = {
                "takes_a_value": action.nargs != 0,
                **_optional(not action.required),
                "choices": {str(choice): True for choice in action.choices or ()},
            }
    return arguments


def _optional(is_optional: bool) -> dict[str, Any]:
    """No key for what is required, so that making it optional counts as an addition."""
    return {"is_optional": True} if is_optional else {}


def solver_exports() -> dict[str, Any]:
    return {name: _export(getattr(solver, name)) for name in solver.__all__}


def _export(value: Any) -> dict[str, Any]:
    if not callable(value):
        return {"values": dict.fromkeys(value, True)}
    if inspect.isfunction(value):
        return {"parameters": _parameters(value)}
    members = {name: member for name, member in inspect.getmembers(value) if not name.startswith("_")}
    fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
    return {
        "parameters": _parameters(value.__init__) if inspect.isfunction(value.__init__) else {},
        "fields": {field.name: True for field in fields if not field.name.startswith("_")},
        "members": dict.fromkeys(members, True),
        "methods": {name: _parameters(member) for name, member in members.items() if inspect.isfunction(member)},
        "built_in_bases": {base.__name__: True for base in value.__mro__ if base.__module__ == "builtins"},
    }


def _parameters(function: Any) -> dict[str, Any]:
    parameters = {}
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        description = _optional(parameter.default is not parameter.empty)
        if parameter.kind != parameter.KEYWORD_ONLY:
            description["position"] = position
        if isinstance(parameter.default, (str, int, float)):
            description["default"] = parameter.default
        parameters[parameter.name] = description
    return parameters
