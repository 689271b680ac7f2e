"""Every route, by each role, by a farmer who has a link, and by nobody."""

import re

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver

from irrigation.access.tokens import create_token
from irrigation.district.models import Farmer, Property, Sector
from tests.factories import DATE, make_user

ANYONE, VIEWER, OPERATOR, ADMINISTRATOR = range(4)
RANKS = {"nobody": ANYONE, "farmer": ANYONE, "viewer": VIEWER, "operator": OPERATOR, "administrator": ADMINISTRATOR}
OPEN = r"login/|language/|healthz|status|setup/.*|f/.*"
FOR_ANY_USER = r"logout/|password/"
ADMINISTRATORS = r"access/.*|rules/district/timing/|register/farmers/<id:pk>/(data\.json|erase/)"
OPERATORS_EVEN_TO_READ = (
    r".*/new/|files/(demand|standing|register|weather)/|files/<id:pk>/.*|days/.*/sectors/.*"
    r"|days/.*/events/<slug:kind>/|days/.*/demand/copy/|register/weekly/<id:pk>/"
)


def routes(patterns=None, prefix=""):
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        route = prefix + re.sub(r"\(\?P<pk>.*?\)", "<id:pk>", str(entry.pattern)).strip("^$")
        yield from routes(entry.url_patterns, route) if isinstance(entry, URLResolver) else [route]


def rank_needed(route, method):
    if re.fullmatch(OPEN, route):
        return ANYONE
    if re.fullmatch(ADMINISTRATORS, route) or (route == "rules/district/" and method == "post"):
        return ADMINISTRATOR
    if re.fullmatch(FOR_ANY_USER, route):
        return VIEWER
    if method != "get" or re.fullmatch(OPERATORS_EVEN_TO_READ, route):
        return OPERATOR
    return VIEWER


@pytest.fixture
def address(schedule):
    """Gives a route's address, with records that exist."""
    values = {"date": DATE, "form": "csv", "name": "volumes", "key": Farmer.objects.first().link_key}
    values |= {"property_id": Property.objects.first().pk, "sector_id": Sector.objects.first().pk}
    return lambda route: "/" + re.sub(r"<\w+:(\w+)>", lambda parameter: str(values.get(parameter[1], 1)), route)


def is_logged_in(client):
    """Logging out empties the cookie."""
    return bool(client.cookies.get("sessionid") and client.cookies["sessionid"].value)


def is_kept_out(client, method, path, **options):
    with transaction.atomic():
        response = getattr(client, method)(path, **options)
        transaction.set_rollback(True)
    assert response.status_code < 500 or path == "/status", path
    assert "default-src 'self'" in response["Content-Security-Policy"]
    return response.status_code in (401, 403) or response.get("Location", "").startswith("/login/?next=")


@pytest.mark.parametrize("who", RANKS)
def test_each_route_lets_in_just_those_whom_it_should(address, who):
    client = Client()
    user = make_user("someone", who) if RANKS[who] > ANYONE else None
    wrong_answers = []
    if who == "farmer":
        assert client.get(address("f/<slug:key>/")).status_code == 200
    assert len(list(routes())) > 130
    for route in routes():
        for method in ("get", "post"):
            if user and not is_logged_in(client):
                client.force_login(user)
            if is_kept_out(client, method, address(route)) != (RANKS[who] < rank_needed(route, method)):
                wrong_answers.append((method, route))
    assert wrong_answers == []


@pytest.mark.parametrize("role", ["viewer", "operator"])
def test_a_token_opens_the_api_by_its_role_and_no_page(address, role):
    client = Client()
    headers = {"Authorization": f"Token {create_token('a', role, 'maria')}"}
    wrong_answers = []
    for route in routes():
        is_api = route.startswith("api/") and "docs" not in route
        rank = RANKS[role] if is_api else ANYONE
        methods = ("get", "post", "put", "patch", "delete") if is_api else ("get", "post")
        for method in methods:
            allowed = rank >= rank_needed(route, method)
            if is_kept_out(client, method, address(route), headers=headers) == allowed:
                wrong_answers.append((method, route))
    assert wrong_answers == []
