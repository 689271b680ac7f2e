"""Every route, by each role, by a farmer who has a link, and by nobody."""

import re

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver

from irrigation.access.tokens import create_token
from irrigation.district.models import Farmer, Property, Sector
from tests.factories import DATE, make_user

RANKS = {"nobody": 0, "farmer": 0, "viewer": 1, "operator": 2, "administrator": 3}
OPEN = r"login/|language/|healthz|status|setup/.*|f/.*"
FOR_ANY_USER = r"logout/|password/"
ADMINISTRATORS = r"access/.*|register/farmers/<id:pk>/(data\.json|erase/)"
OPERATORS_EVEN_TO_READ = r".*/new/|files/(demand|register|weather)/|files/<id:pk>/.*|days/.*/sectors/.*"


def routes(patterns=None, prefix=""):
    for each in get_resolver().url_patterns if patterns is None else patterns:
        route = prefix + re.sub(r"\(\?P<pk>.*?\)", "<id:pk>", str(each.pattern)).strip("^$")
        yield from routes(each.url_patterns, route) if isinstance(each, URLResolver) else [route]


def rank_needed(route, method):
    if re.fullmatch(OPEN, route):
        return 0
    if re.fullmatch(ADMINISTRATORS, route) or (route, method) == ("rules/district/", "post"):
        return 3
    if re.fullmatch(FOR_ANY_USER, route):
        return 1
    return 2 if method != "get" or re.fullmatch(OPERATORS_EVEN_TO_READ, route) else 1


def address(route):
    values = {"date": DATE, "form": "csv", "name": "volumes", "key": Farmer.objects.first().link_key}
    values |= {"property_id": Property.objects.first().pk, "sector_id": Sector.objects.first().pk}
    return "/" + re.sub(r"<\w+:(\w+)>", lambda found: str(values.get(found[1], 1)), route)


def is_kept_out(client, method, path, **options):
    with transaction.atomic():
        response = getattr(client, method)(path, **options)
        transaction.set_rollback(True)
    assert response.status_code < 500 or path == "/status", path
    assert "default-src 'self'" in response["Content-Security-Policy"]
    return response.status_code in (401, 403) or response.get("Location", "").startswith("/login/?next=")


@pytest.mark.parametrize("who", RANKS)
def test_each_route_lets_in_just_those_whom_it_should(schedule, who):
    client, user, wrong = Client(), make_user("someone", who) if RANKS[who] else None, []
    if who == "farmer":
        assert client.get(address("f/<slug:key>/")).status_code == 200
    assert len(list(routes())) > 130
    for route in routes():
        for method in ("get", "post"):
            if user:
                client.force_login(user)
            if is_kept_out(client, method, address(route)) != (RANKS[who] < rank_needed(route, method)):
                wrong.append((method, route))
    assert wrong == []


@pytest.mark.parametrize("role", ["viewer", "operator"])
def test_a_token_opens_the_api_by_its_role_and_no_page(schedule, role):
    headers, wrong = {"Authorization": f"Token {create_token('a', role, 'maria')}"}, []
    for route in routes():
        is_api = route.startswith("api/") and "docs" not in route
        for method in ("get", "post", "put", "patch", "delete") if is_api else ("get", "post"):
            allowed = RANKS[role] * is_api >= rank_needed(route, method)
            if is_kept_out(Client(), method, address(route), headers=headers) == allowed:
                wrong.append((method, route))
    assert wrong == []
