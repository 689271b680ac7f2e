import pytest

from irrigation.access.models import Change
from irrigation.district.imports.register_import import import_register
from irrigation.district.models import Property, Pump, Sector
from tests.factories import load_demand, make_user, sent
from tests.support.pages import fields_of, submit, words

SHEET = "Lote;Setor;Vazão (m³/h);Potência (kW);Bomba\nLote 2;Setor 1;10;3;\n" + "".join(
    f"Lote 1;Setor {number};10;3;Poço\n" for number in (10, 2, 1)
)


@pytest.fixture
def pump(district):
    import_register(sent(SHEET))
    return Pump.objects.get()


def path_of(pump):
    return f"/register/pumps/{pump.pk}/"


def names(pump):
    return [sector.name for sector in pump.sectors()]


def reorder(client, pump, page, order):
    return client.post(path_of(pump) + "order/", fields_of(page) | {"order": order}, follow=True)


def move_last_earlier(client, pump):
    page = client.get(path_of(pump))
    return reorder(client, pump, page, page.context["order_rows"][-1].order_if_earlier)


def test_a_lot_and_a_sector_lead_to_their_pump(operator, pump):
    assert path_of(pump) in operator.get(f"/register/lots/{pump.property_id}/").text
    assert path_of(pump) in operator.get(f"/register/sectors/{pump.sectors()[0].pk}/").text


@pytest.mark.parametrize(("chosen", "stored"), [("True", True), ("False", False), ("", None)])
def test_the_order_rule_is_yes_no_or_the_districts(operator, pump, chosen, stored):
    submit(operator, path_of(pump), {"in_order": chosen})
    submit(operator, path_of(pump), {})
    assert Pump.objects.get().in_order is stored


@pytest.mark.parametrize("text", ["23-5, 12-13", "noite", "5-5"])
def test_bad_quiet_hours_are_refused(operator, pump, text):
    assert "Write one stretch of the clock" in words(submit(operator, path_of(pump), {"quiet_hours": text}))
    assert Pump.objects.get().quiet_hours == ""


def test_a_change_of_rules_is_audited(operator, pump):
    submit(operator, path_of(pump), {"quiet_hours": "23h-5h"})
    change = Change.objects.latest("pk")
    assert change.subject == "bomba Lote 1 / Poço"
    assert change.details == "descanso: – → 23:00-05:00"


def test_a_renamed_pump_keeps_its_sectors(operator, pump):
    submit(operator, path_of(pump), {"name": "Rio"})
    assert names(Pump.objects.get(name="Rio")) == ["Setor 1", "Setor 2", "Setor 10"]


def test_a_pump_with_sectors_stays_in_its_lot(operator, pump):
    page = submit(operator, path_of(pump), {"property": Property.objects.get(name="Lote 2").pk})
    assert "cannot go to another lot" in words(page)


def test_a_pump_with_sectors_is_not_removed(operator, pump):
    assert "while these refer to it: sectors" in words(operator.post(path_of(pump) + "remove/", follow=True))


def test_a_sector_is_moved_in_the_order_and_that_is_audited(operator, pump):
    move_last_earlier(operator, pump)
    assert names(pump) == ["Setor 1", "Setor 10", "Setor 2"]
    assert Change.objects.latest("pk").details.endswith("→ Setor 1, Setor 10, Setor 2")


def test_back_in_the_order_of_names_no_sector_keeps_a_place(operator, pump):
    page = move_last_earlier(operator, pump)
    reorder(operator, pump, page, page.context["order_by_name"])
    assert not Sector.objects.exclude(position=None).exists()


def test_an_order_that_changed_meanwhile_is_not_overwritten(operator, pump):
    opened = operator.get(path_of(pump))
    move_last_earlier(operator, pump)
    refused = reorder(operator, pump, opened, opened.context["order_rows"][0].order_if_later)
    assert "Someone else changed this" in words(refused)
    assert names(pump) == ["Setor 1", "Setor 10", "Setor 2"]


@pytest.mark.parametrize("order", ["", "x y z", "1 1 1"])
def test_an_order_of_other_sectors_changes_nothing(operator, pump, order):
    reorder(operator, pump, operator.get(path_of(pump)), order)
    assert not Sector.objects.exclude(position=None).exists()


def test_a_viewer_cannot_change_the_order(client, pump):
    client.force_login(make_user("vera", "viewer"))
    assert move_last_earlier(client, pump).status_code == 403


def test_a_sector_keeps_its_place_until_it_goes_to_another_pump(operator, pump):
    move_last_earlier(operator, pump)
    sector = Sector.objects.filter(name="Setor 10")
    submit(operator, f"/register/sectors/{sector.get().pk}/", {"power_kw": "4"})
    assert sector.get().position == 2
    submit(operator, f"/register/sectors/{sector.get().pk}/", {"pump": "Rio"})
    assert sector.get().position is None
    assert names(Pump.objects.get(name="Rio")) == ["Setor 10"]


def test_a_pump_goes_with_its_last_sector(operator, pump):
    for sector in pump.sectors():
        operator.post(f"/register/sectors/{sector.pk}/remove/")
    assert not Pump.objects.exists()


@pytest.mark.parametrize("has_history", [False, True])
def test_a_removed_lot_takes_its_pumps_and_a_retired_one_keeps_them(operator, pump, has_history):
    if has_history:
        load_demand()
    operator.post(f"/register/lots/{pump.property_id}/remove/")
    assert Pump.objects.exists() == has_history
