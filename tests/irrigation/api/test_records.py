import pytest

from irrigation.access.models import Change
from irrigation.district.models import Outorga, Sector, Tariff
from tests.factories import load_demand

BAND = {"starts": "00:00", "ends": "00:00", "energy_price": 0.5}
MONTHS = [{"month": month, "flow": 1.5} for month in range(12, 0, -1)]


@pytest.mark.parametrize(
    ("kind", "record"),
    [
        ("farmers", {"name": "Ana  Maria"}),
        ("properties", {"name": "Lote 1", "allowed_hours": "18-6"}),
        ("canals", {"name": "CP", "capacity_m3h": 12.5}),
        ("holidays", {"name": "Padroeira", "date": "2027-08-15"}),
        ("tariffs", {"name": "Verde", "bands": [BAND]}),
        ("outorgas", {"name": "Nova", "valid_from": "2028-01-01", "months": MONTHS}),
        ("restrictions", {"kind": "flow-cut", "amount": 30, "starts": "2027-03-09T06:00", "hours": "18h-6h"}),
    ],
)
def test_a_record_sent_twice_is_made_once(api, kind, record):
    count = api.read(f"{kind}/").json()["count"]
    first = api.send(f"{kind}/", record)
    again = api.send(f"{kind}/", record)
    assert first.status_code == 201
    assert again.status_code == 200
    path = f"{kind}/{first.json()['id']}/"
    assert again.json() == first.json()
    assert api.read(path).json() == first.json()
    assert api.send(path, first.json(), "put").json() == first.json()
    assert api.read(f"{kind}/").json()["count"] == count + 1
    assert [api.send(path, method="delete").status_code for _ in range(2)] == [204, 404]


def test_pages_and_filters(api):
    load_demand()
    first = api.read("sectors/?page_size=2").json()
    last = api.get(first["next"]).json()
    assert first["count"] == 3
    assert [row["flow_m3h"] for row in first["results"]] == [10, 20]
    assert last["next"] is None
    assert [row["flow_m3h"] for row in last["results"]] == [30]
    (property,) = api.read("properties/?name=Lote 2").json()["results"]
    assert api.read(f"sectors/?property={property['id']}").json()["results"] == last["results"]
    assert api.read("sectors/?suspended=true").json()["count"] == 0


def test_a_private_link_is_never_given(api):
    load_demand()
    assert "link" not in api.read("farmers/").text + api.read("properties/").text


def test_a_change_is_signed_and_a_sector_with_history_is_retired(api):
    load_demand()
    sector = Sector.objects.get(flow_m3h=30)
    assert api.send(f"sectors/{sector.pk}/", {"suspended": True}, "patch").json()["suspended"] is True
    assert Change.objects.latest("pk").author == "API: intec"
    assert api.send(f"sectors/{sector.pk}/", method="delete").status_code == 204
    assert api.read(f"sectors/{sector.pk}/").json()["retired"] is True
    assert api.send(f"farmers/{sector.property.farmer_id}/", method="delete").status_code == 409


@pytest.mark.parametrize(
    ("model", "change", "message"),
    [
        (Tariff, {"bands": [BAND | {"ends": "12:00"}]}, "no band covers 12:00–00:00"),
        (Tariff, {"bands": [{"starts": "00:00"}]}, "ends: "),
        (Outorga, {"months": [{"month": month} for month in range(1, 13)]}, "flow: "),
        (Outorga, {"months": MONTHS[1:]}, "twelve months"),
    ],
)
def test_parts_that_make_no_whole_are_refused(api, model, change, message):
    path = f"{model.__name__.lower()}s/{model.objects.get().pk}/"
    before = api.read(path).json()
    answer = api.send(path, change, "patch")
    assert answer.status_code == 400
    assert message in answer.json()["detail"]
    assert api.read(path).json() == before
