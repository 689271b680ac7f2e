import pytest
from django.test import Client

from irrigation.access.models import Token
from irrigation.access.tokens import create_token, revoke_token
from tests.factories import DATE, make_user
from tests.support.api import ROOT, Api


@pytest.fixture
def operations(api):
    paths = api.read("schema/").json()["paths"]
    operations = []
    for path, methods in paths.items():
        operations += [(method, path.format(id=1, date=DATE)) for method in methods]
    assert len(operations) > 80
    return [*operations, ("get", ROOT + "schema/")]


def test_every_route_is_closed_without_a_token(operations):
    for method, path in operations:
        answer = Api().generic(method, path)
        assert answer.status_code == 401, (method, path)
        assert answer["WWW-Authenticate"] == "Token", (method, path)
        assert list(answer.json()) == ["detail"], (method, path)


def test_a_viewer_reads_everything_and_changes_nothing(operations):
    viewer = Api(create_token("board", "viewer", "maria"))
    forbidden = [(method, path) for method, path in operations if viewer.generic(method, path).status_code == 403]
    assert forbidden == [(method, path) for method, path in operations if method != "get"]


def test_a_token_is_stored_hashed_shows_its_use_and_can_be_revoked(district, now):
    secret = create_token("intec", "viewer", "maria")
    assert secret not in str(Token.objects.values().get())
    assert Token.objects.get().last_used_at is None
    assert Api(secret).read("farmers/").status_code == 200
    token = Token.objects.get()
    assert token.last_used_at == now
    assert Api(token.digest).read("farmers/").status_code == 401
    revoke_token(token, "maria")
    answer = Api(secret).read("farmers/")
    assert answer.status_code == 401
    assert answer.json() == {"detail": "The token is unknown or was revoked."}


def test_wrong_tokens_are_slowed_and_the_right_one_still_works(api):
    assert [Api("wrong").read("farmers/").status_code for _ in range(21)] == [401] * 20 + [429]
    assert api.read("farmers/").status_code == 200


def test_a_login_reads_but_changes_nothing_without_its_csrf_token(district):
    browser = Api()
    browser.force_login(make_user())
    assert browser.read("farmers/").status_code == 200
    assert browser.send("farmers/", {"name": "Ana"}).status_code == 403


def test_the_documentation_needs_a_login_and_loads_nothing_from_elsewhere(district, operator):
    assert Client().get(ROOT + "docs/").status_code == 302
    page = operator.get(ROOT + "docs/").text
    assert "swagger-ui-bundle.js" in page
    assert "//" not in page.replace("http://www.w3.org", "")
