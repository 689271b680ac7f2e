import pytest
from django.test import Client

from irrigation.access.models import Token
from irrigation.access.tokens import create_token, revoke_token
from tests.factories import DATE, make_user
from tests.support.api import ROOT, Api


@pytest.fixture
def operations(api):
    paths = api.read("schema/").json()["paths"]
    found = [(method, path.format(id=1, date=DATE)) for path in paths for method in paths[path]]
    assert len(found) > 80
    return [*found, ("get", ROOT + "schema/")]


def test_every_route_is_closed_without_a_token(operations):
    answers = [Api().generic(method, path) for method, path in operations]
    assert {(each.status_code, each["WWW-Authenticate"], *each.json()) for each in answers} == {
        (401, "Token", "detail")
    }


def test_a_viewer_reads_everything_and_changes_nothing(operations):
    viewer = Api(create_token("board", "viewer", "maria"))
    for method, path in operations:
        assert (viewer.generic(method, path).status_code == 403) == (method != "get"), (method, path)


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
    assert (answer.status_code, answer.json()) == (401, {"detail": "The token is unknown or was revoked."})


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


@pytest.mark.parametrize(
    ("method", "path", "body", "status"),
    [
        ("GET", "nothing/", "", 404),
        ("GET", "schedules/2027-02-30/", "", 404),
        ("GET", f"schedules/{DATE}/orders.pdf", "", 404),
        ("GET", f"intecperimetro/schedule/{DATE}/?format=csv", "", 404),
        ("GET", f"intecperimetro/schedule/{DATE}/?format=doc", "", 400),
        ("GET", "farmers/?page=9", "", 404),
        ("GET", "sectors/?property=x", "", 400),
        ("PUT", "runs/", "{}", 405),
        ("POST", "runs/", "{", 400),
        ("POST", "runs/", "[]", 400),
        ("POST", "runs/", f'{{"date": "{DATE}", "seconds": "nan"}}', 400),
        ("POST", "runs/", f'{{"date": "{DATE}", "issue": true}}', 409),
        ("POST", f"intecperimetro/demand/{DATE}/", "", 400),
        ("POST", f"intecperimetro/demand/{DATE}/?flow_unit=gpm", "[]", 400),
    ],
)
def test_errors_are_json_whatever_the_client_accepts(api, method, path, body, status):
    answer = api.generic(method, ROOT + path, body, "application/json", headers={"Accept": "text/html"})
    assert answer.status_code == status
    assert answer.json()["detail"]
