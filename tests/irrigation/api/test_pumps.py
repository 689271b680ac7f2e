import pytest

from irrigation.district.models import District, Property
from tests.factories import DATE

SECTOR = {"name": "Setor 1", "flow_m3h": 10, "power_kw": 3, "pump": "Poço"}


@pytest.fixture
def lot(district):
    return {"property": Property.objects.create(name="Lote 1").pk}


def test_a_pump_sent_twice_is_made_once(api, lot):
    pump = lot | {"name": "Poço", "in_order": False, "max_starts": 1, "quiet_hours": "23h-5h"}
    assert [api.send("pumps/", pump).status_code for _ in range(2)] == [201, 200]
    assert api.read("pumps/").json()["results"][0]["quiet_hours"] == "23:00-05:00"


def test_a_sector_names_its_pump_as_text_and_so_registers_it(api, lot):
    api.send("sectors/", lot | SECTOR)
    assert api.read("sectors/?pump=Poço").json()["results"][0]["pump"] == "Poço"
    (pump,) = api.read(f"pumps/?property={lot['property']}").json()["results"]
    assert pump == lot | {"id": pump["id"], "name": "Poço", "in_order": None, "max_starts": None, "quiet_hours": ""}


@pytest.mark.parametrize("fields", [{"name": "POÇO"}, {"max_starts": 0}, {"quiet_hours": "1-2, 3-4"}])
def test_a_bad_pump_is_refused(api, lot, fields):
    api.send("sectors/", lot | SECTOR)
    refused = api.send("pumps/", lot | {"name": "Rio"} | fields)
    assert refused.status_code == 400
    assert next(iter(fields)) in refused.text


def test_demand_is_sent_and_read_in_minutes(api):
    District.objects.update(timing="minutes")
    api.send(f"demand/{DATE}/", [{"property": "1", "sector": "A", "flow_m3h": 10, "power_kw": 3, "minutes": 70}])
    (row,) = api.read(f"demand/{DATE}/").json()["results"]
    assert row["minutes"] == 70
    assert row["hours"] == 2
    assert not api.send(f"demand/{DATE}/", [row]).json()["changed"]
