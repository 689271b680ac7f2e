import zlib

import pytest
from django.db import connection

from irrigation.district.imports.register_import import import_register
from irrigation.district.models import DayDemand, Farmer, Property, Sector, Upload
from irrigation.district.planned_demand import demand_rows
from irrigation.refusal import RefusalError
from scheduling.models import OrderLine
from tests.factories import DATE, DAY, HEADER, SHEET, issue_day, load_demand, sent

pytestmark = pytest.mark.usefixtures("district")


def stored(date=DATE):
    return [(row.property, row.sector, row.flow_m3h, row.minutes / 60) for row in demand_rows(date)]


def holders():
    return dict(Property.objects.values_list("name", "farmer__name"))


def test_a_sheet_fills_the_register_and_the_day():
    report = load_demand()
    assert report.counts == {"sectors": 3, "hours": 9, "new_sectors": 3}
    assert stored() == [("Lote 1", "Setor 1", 10, 4), ("Lote 1", "Setor 2", 20, 2), ("Lote 2", "Setor 1", 30, 3)]
    assert holders() == {"Lote 1": "Ana", "Lote 2": "José"}


def test_without_a_property_column_each_sector_is_its_own_property():
    load_demand("Setor;Vazão;Potência;Horas\nSetor 10;10;3;1\nSetor 9;10;3;1")
    assert stored() == [("Setor 9", "Setor 9", 10, 1), ("Setor 10", "Setor 10", 10, 1)]


def test_the_same_sheet_twice_changes_nothing():
    load_demand()
    report = load_demand(SHEET.upper())
    assert not report.changed
    assert report.counts["new_sectors"] == 0
    assert Farmer.objects.count() == 2


def test_a_corrected_sheet_replaces_the_day_and_may_name_a_new_farmer():
    load_demand(date=DATE - DAY)
    load_demand()
    assert load_demand(HEADER + "Lote 2;Rita;Setor 1;31;9;5").changed
    assert stored() == [("Lote 2", "Setor 1", 31, 5)]
    assert holders() == {"Lote 1": "Ana", "Lote 2": "Rita"}


def test_a_sheet_for_a_far_date_does_not_freeze_the_register():
    load_demand(date=DATE + 999 * DAY)
    load_demand(HEADER + "Lote 2;Rita;Setor 1;31;9;5")
    assert holders()["Lote 2"] == "Rita"


def test_a_corrected_sheet_takes_its_own_mistakes_out_of_the_register():
    load_demand(SHEET.replace("Lote 2", "Ltoe 2"))
    load_demand()
    assert holders() == {"Lote 1": "Ana", "Lote 2": "José"}
    assert Farmer.objects.count() == 2


def test_a_past_days_sheet_does_not_undo_newer_figures():
    load_demand()
    load_demand(HEADER + "Lote 2;Rita;Setor 1;31;9;5", DATE - 2 * DAY)
    assert Sector.objects.get(property__name="Lote 2").flow_m3h == 30
    assert holders()["Lote 2"] == "José"
    assert stored(DATE - 2 * DAY) == [("Lote 2", "Setor 1", 31, 5)]


def test_a_refused_sheet_changes_nothing():
    load_demand()
    before = stored()
    with pytest.raises(RefusalError, match="Nothing was imported"):
        load_demand(HEADER + "Lote 3;;Setor 1;10;3;4\nLote 3;;Setor 2;x;3;4")
    assert stored() == before
    assert Property.objects.count() == 2


def test_a_dry_run_saves_nothing():
    assert load_demand(dry_run=True).counts["sectors"] == 3
    assert not DayDemand.objects.exists()
    assert not Sector.objects.exists()


def test_the_original_is_kept_once_with_its_sender():
    load_demand()
    load_demand()
    upload = Upload.objects.get()
    assert upload.sender == "maria"
    assert upload.date == DATE
    assert zlib.decompress(upload.packed) == SHEET.encode()


def test_names_and_hours_alone_take_the_registers_figures():
    load_demand(date=DATE - DAY)
    load_demand("Lote;Setor;Horas\nlote 1;SETOR 2;7\nLote 2;Setor 1;1")
    assert stored() == [("Lote 1", "Setor 2", 20, 7), ("Lote 2", "Setor 1", 30, 1)]


def test_a_sheet_far_smaller_than_usual_is_doubted():
    assert load_demand(date=DATE - DAY).doubts == []
    (doubt,) = load_demand(HEADER + "Lote 2;José;Setor 1;30;9;3").doubts
    assert "1 sectors, far fewer than the usual 3" in doubt


def test_lost_accents_make_no_new_property_and_no_new_farmer():
    load_demand(HEADER + "São José;Zé D’Ávila;Várzea;10;3;4", DATE - DAY)
    Farmer.objects.update(email="ze@example.org")
    report = load_demand(HEADER + "SAO JOSE;ZE D'AVILA;VARZEA;10;3;5")
    assert stored() == [("São José", "Várzea", 10, 5)]
    assert Property.objects.get().farmer.email == "ze@example.org"
    assert report.warnings == ["Names that the register spells with other accents (2): São José, Várzea."]


@pytest.mark.parametrize("suspended", [Property.objects.filter(name="Lote 2"), Sector.objects.filter(flow_m3h=30)])
def test_a_suspension_survives_every_import(suspended):
    load_demand()
    suspended.update(suspended=True)
    load_demand(HEADER + "Lote 1;Ana;Setor 1;10;3;4")
    import_register(sent("Lote;Setor;Bomba;Suspenso;Lote suspenso\nLote 2;Setor 1;A;;"))
    assert "get no water (1): Lote 2 / Setor 1" in load_demand().warnings[0]
    schedule = issue_day()
    assert schedule.hours == 6
    assert not OrderLine.objects.filter(order__property_name="Lote 2").exclude(windows=0).exists()


@pytest.mark.parametrize(
    "register",
    ["Lote;Setor\nLote 2;Setor 1", "Lote;Horário do lote\nLote 2;18-6", "Lote;Irrigante;Matrícula\nLote 2;José;9"],
)
def test_a_corrected_sheet_removes_nothing_that_the_register_has_confirmed(register):
    load_demand()
    import_register(sent(register))
    load_demand(HEADER + "Lote 1;Ana;Setor 1;10;3;4")
    assert Sector.objects.filter(property__name="Lote 2").count() == 1


def test_postgresql_learns_the_size_of_a_large_import_at_once():
    if connection.vendor != "postgresql":
        pytest.skip("needs --postgresql")
    load_demand(HEADER + "".join(f"L{number};;S;1;0,3;2\n" for number in range(400)))
    with connection.cursor() as cursor:
        cursor.execute("SELECT reltuples FROM pg_class WHERE relname IN ('district_sector', 'district_sectordemand')")
        assert cursor.fetchall() == [(400,), (400,)]
