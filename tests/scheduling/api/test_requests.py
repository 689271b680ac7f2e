import pytest

from scheduling.farmers.requests import answers
from tests.factories import DATE, load_demand
from tests.support.demand import hours, type_hours
from tests.support.schedules import A1, A2, B1

EXTRA = {"property": "Lote 1", "sector": "Setor 1", "kind": "extra", "first_day": str(DATE), "minutes": 60}


@pytest.fixture(autouse=True)
def _demand(district):
    load_demand()


def test_a_request_is_answered_and_withdrawn(api):
    response = api.send("requests/", {"property": "lote 1", "kind": "skip", "first_day": DATE, "last_day": DATE})
    made = response.json()
    assert response.status_code == 201
    assert made["state"] == "accepted"
    assert made["reason"] == "The water is given back."
    assert hours() == {A1: 0, A2: 0, B1: 3}
    for _again in range(2):
        assert api.send(f"requests/{made['id']}/", method="delete").status_code == 204
    assert hours() == {A1: 4, A2: 2, B1: 3}
    assert api.read("requests/?state=withdrawn").json()["count"] == 1


def test_a_refusal_is_an_answer(api):
    response = api.send("requests/", EXTRA | {"minutes": 1440})
    assert response.status_code == 201
    assert response.json()["state"] == "refused"


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"property": "Lote 9"}, "property: Nothing in the register is called “Lote 9”."),
        ({"sector": "Setor 9"}, "sector: Nothing in the register is called “Setor 9”."),
        ({"sector": None}, "sector: Say which sector the time is for."),
        ({"minutes": -5}, "minutes: Say how long"),
        ({"last_day": "2027-03-24"}, "last_day: Give a date from 2027-03-08 to 2027-03-23."),
    ],
)
def test_bad_input_gets_its_cause(api, change, fault):
    response = api.send("requests/", EXTRA | change)
    assert response.status_code == 400
    assert fault in response.json()["detail"]


def test_a_program_is_limited_too(api, monkeypatch):
    monkeypatch.setattr(answers, "MOST_BY_ANYONE_ELSE", 2)
    assert [api.send("requests/", EXTRA).status_code for _number in range(3)] == [201, 201, 429]


@pytest.mark.parametrize("route", ["demand", "intecperimetro/demand"])
def test_a_program_that_sends_a_day_again_replaces_it_and_is_told_of_typed_hours(api, route):
    def send(*sector_hours):
        rows = [{"property": "Lote 1", "sector": f"Setor {n}", "hours": h} for n, h in enumerate(sector_hours, 1)]
        return api.send(f"{route}/{DATE}/", rows).json()

    send(1, 5)
    assert hours() == {A1: 1, A2: 5}
    type_hours(A1, 3)
    first, again = send(2, 6), send(2, 6)
    assert hours() == {A1: 3, A2: 6}
    assert first["changed"]
    assert not again["changed"]
    for answer in first, again:
        assert f"stay in place of this file's (1): {A1} (2 → 3 h)" in answer["warnings"][0]
