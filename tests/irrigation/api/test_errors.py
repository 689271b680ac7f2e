import pytest

from tests.factories import DATE
from tests.support.api import ROOT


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
