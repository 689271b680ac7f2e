import importlib

import pytest
from django.apps import apps

from irrigation.access import audit
from irrigation.district.imports.register_import import import_register
from irrigation.district.models import Farmer, Property, Sector, Upload
from irrigation.district.record_changes import save_record
from tests.factories import DATE, DAY, HEADER, SHEET, issue_day, load_demand, sent

KEPT = "Lots that keep their registered farmer"


@pytest.fixture
def farmer(district):
    load_demand(date=DATE - DAY)
    return Farmer.objects.get(name="José")


def change(record, **fields):
    for name, value in fields.items():
        setattr(record, name, value)
    save_record(record, "maria")


def holder():
    return Property.objects.get(name="Lote 2").farmer


def upgrade_from_the_first_release():
    module = importlib.import_module("irrigation.district.migrations.0006_fill_former_names")
    for operation in module.Migration.operations:
        operation.code(apps, None)


@pytest.mark.parametrize("fields", [{"name": "José Silva", "email": "j@example.org"}, {"name": "Bento Rocha"}])
def test_an_old_spelling_keeps_the_renamed_farmer(farmer, fields):
    change(farmer, **fields)
    report = load_demand()
    assert holder() == farmer
    assert Farmer.objects.count() == 2
    assert KEPT in report.warnings[0]
    assert "Lotes que mantêm o irrigante cadastrado" in Upload.objects.last().doubts[0]


def test_the_registers_sheet_remembers_the_name_that_it_changes(farmer):
    change(farmer, code="7")
    import_register(sent("Irrigante;Matrícula\nBento Rocha;7"))
    change(holder(), code="")
    load_demand()
    assert holder() == farmer


def test_a_name_corrected_in_the_exported_register_keeps_the_record(farmer):
    import_register(sent(f"Lote;Irrigante;Matrícula\nLote 2;José Silva;#{farmer.pk}"))
    assert holder() == farmer
    assert holder().name == "José Silva"


def test_an_old_register_sheet_finds_the_renamed_farmer(farmer):
    change(farmer, name="Bento Rocha")
    report = import_register(sent("Lote;Irrigante\nLote 2;José"))
    assert holder().name == "Bento Rocha"
    assert "José → Bento Rocha" in report.warnings[0]


def test_a_farmer_renamed_under_the_first_release_is_known_from_the_orders(farmer):
    load_demand()
    issue_day()
    Farmer.objects.filter(pk=farmer.pk).update(name="Bento Rocha")
    upgrade_from_the_first_release()
    load_demand()
    assert holder() == farmer


def test_a_farmer_erased_under_the_first_release_stays_erased(farmer):
    Farmer.objects.filter(pk=farmer.pk).update(name=f"Erased farmer {farmer.pk}")
    Upload.objects.update(packed=None)
    audit.record("maria", audit.Action.ERASED, f"farmer #{farmer.pk}")
    upgrade_from_the_first_release()
    load_demand()
    assert holder() == farmer


@pytest.mark.parametrize("name", ["J. Silva", "Jose Silav", "JOSÉ", "Silva, José da", "Maria Silva", "JoséSilva", "-"])
def test_a_doubtful_name_keeps_the_farmer(district, name):
    load_demand(SHEET.replace("José", "José da Silva"), DATE - DAY)
    load_demand(SHEET.replace("José", name))
    assert holder().name == "José da Silva"


@pytest.mark.parametrize("fields", [{"email": "j@example.org"}, {"phone": "38999990000"}, {"code": "7"}])
def test_a_farmer_with_something_to_lose_keeps_the_property(farmer, fields):
    change(farmer, **fields)
    report = load_demand(SHEET.replace("José", "Rita"))
    assert holder() == farmer
    assert "change its farmer under Lots" in report.warnings[0]


def test_a_plain_sale_is_told_and_a_corrected_sheet_takes_it_back(farmer):
    report = load_demand(SHEET.replace("José", "Rita"))
    assert "Lote 2 (José → Rita)" in report.warnings[0]
    load_demand()
    assert holder() == farmer


def test_an_old_sheet_does_not_undo_a_sale_made_by_hand(farmer):
    change(Property.objects.get(name="Lote 2"), farmer=Farmer.objects.create(name="Rita"))
    load_demand()
    assert holder().name == "Rita"


@pytest.mark.parametrize("sheet", [SHEET, "Lote;Setor;Horas\nLote 2;Setor 1;3"])
def test_old_names_of_a_property_and_a_sector_find_them(farmer, sheet):
    sector = Sector.objects.get(property__name="Lote 2")
    change(sector, name="Norte")
    change(sector.property, name="Sítio")
    report = load_demand(sheet)
    assert sector.demands.get(day__date=DATE).hours == 3
    assert Sector.objects.count() == 3
    assert "Lote 2 → Sítio, Sítio / Setor 1 → Sítio / Norte" in report.warnings[0]


def test_a_sheet_with_both_names_of_a_property_has_two_properties(farmer):
    change(Property.objects.get(name="Lote 2"), name="Sítio")
    load_demand(HEADER + "Lote 2;;Setor 1;30;9;3\nSítio;;Setor 1;30;9;4")
    assert Property.objects.count() == 3


def test_the_registers_sheet_reports_a_propertys_old_name(farmer):
    change(Property.objects.get(name="Lote 2"), name="Sítio")
    assert "Lote 2 → Sítio" in import_register(sent("Lote;Canal\nLote 2;C1")).warnings[0]
