import pytest

from irrigation.district.demand import demand_rows, require_demand
from irrigation.district.models import DayDemand, Farmer, Property, Sector
from irrigation.refusal import RefusalError
from tests.factories import DATE, DAY, HEADER, SHEET, load_demand

pytestmark = pytest.mark.usefixtures("district")


def stored(date=DATE):
    return [(row.property, row.sector, row.flow_m3h, row.hours) for row in demand_rows(require_demand(date))]


def holders():
    return dict(Property.objects.values_list("name", "farmer__name"))


def test_a_sheet_fills_the_register_and_the_day():
    report = load_demand()
    assert (report.sectors, report.hours, report.new_sectors) == (3, 9, 3)
    assert stored() == [("Lote 1", "Setor 1", 10, 4), ("Lote 1", "Setor 2", 20, 2), ("Lote 2", "Setor 1", 30, 3)]
    assert holders() == {"Lote 1": "Ana", "Lote 2": "José"}


def test_without_a_property_column_each_sector_is_its_own_property():
    load_demand("Setor;Vazão;Potência;Horas\nSetor 10;10;3;1\nSetor 9;10;3;1")
    assert [row[:2] for row in stored()] == [("Setor 9", "Setor 9"), ("Setor 10", "Setor 10")]


def test_the_same_sheet_twice_changes_nothing():
    load_demand()
    report = load_demand(SHEET.upper())
    assert (report.changed, report.new_sectors, Farmer.objects.count()) == (False, 0, 2)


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


def test_a_corrected_sheet_takes_its_own_slips_out_of_the_register():
    load_demand(SHEET.replace("Lote 2", "Ltoe 2"))
    load_demand()
    assert (holders(), Farmer.objects.count()) == ({"Lote 1": "Ana", "Lote 2": "José"}, 2)


def test_a_past_days_sheet_does_not_undo_newer_figures():
    load_demand()
    load_demand(HEADER + "Lote 2;Rita;Setor 1;31;9;5", DATE - 2 * DAY)
    assert Sector.objects.get(property__name="Lote 2").flow_m3h == 30
    assert (holders()["Lote 2"], stored(DATE - 2 * DAY)[0][2]) == ("José", 31)


def test_a_refused_sheet_changes_nothing():
    load_demand()
    before = stored()
    with pytest.raises(RefusalError, match="Nothing was imported"):
        load_demand(HEADER + "Lote 3;;Setor 1;10;3;4\nLote 3;;Setor 2;x;3;4")
    assert (stored(), Property.objects.count()) == (before, 2)


def test_a_dry_run_saves_nothing():
    assert load_demand(dry_run=True).sectors == 3
    assert not DayDemand.objects.exists()
    assert not Sector.objects.exists()
