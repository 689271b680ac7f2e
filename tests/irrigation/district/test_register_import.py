import datetime as dt
from decimal import Decimal
from typing import NamedTuple

import pytest
from django.utils import translation

from irrigation.district import sheet_exports
from irrigation.district.imports.demand_import import import_demand
from irrigation.district.imports.register_import import import_register
from irrigation.district.imports.uploads import FileRefusedError, SentFile
from irrigation.district.models import Canal, Crop, DayDemand, Farmer, Property, Sector, Soil, Station, Tariff
from irrigation.spreadsheets.writers import WRITERS
from tests.factories import DATE, load_demand, sent

pytestmark = pytest.mark.usefixtures("district")
every_form = pytest.mark.parametrize("form", WRITERS)
both_languages = pytest.mark.parametrize("language", ["pt-br", "en"])

REGISTER = """\
Lote;Setor;Vazão (L/s);Potência (cv);Bomba;Irrigante;Matrícula;E-mail;Telefone;Canal;Canal superior;Capacidade;Suspenso
;;;;;;;;;CP;;1200,5;
;;;;;;;;;CS-1;CP;300;
007;1;10;10;A;Ana;01;ana@example.org;+55 38 99999-0000;CS-1;;;não
007;2;0,343;0;A;Ana;01;;;;;;sim
=Sítio;"a;b";5;5;;José;;;;CP;;;
Lote 3;1;5;5;;José;;;;;;;
Lote vazio;;;;;;;;;;;;
;;;;;Rita;;;38988880000;;;;
"""


def load(text=REGISTER, **options):
    return import_register(sent(text, **options))


class Register(NamedTuple):
    canals: list
    farmers: list
    properties: list
    sectors: list
    sector_lands: list


def everything():
    """Return the whole register, by names alone."""
    canals = Canal.objects.values_list("name", "parent__name", "capacity_m3h")
    farmers = []
    for farmer in Farmer.objects.all():
        property_names = [property.name for property in farmer.properties.all()]
        farmers.append((farmer.name, farmer.code, farmer.email, farmer.phone, property_names))
    properties = Property.objects.values_list(
        "name", "canal__name", "tariff__name", "station__name", "allowed_hours", "suspended"
    )
    sectors = Sector.objects.values_list(
        "property__name", "name", "flow_m3h", "power_kw", "pump", "allowed_hours", "max_blocks", "suspended", "priority"
    )
    lands = Sector.objects.values_list(
        "property__name", "name", "crop__name", "soil__name", "planted_on", "area_ha", "efficiency", "wetted"
    )
    return Register._make(sorted(rows, key=str) for rows in (canals, farmers, properties, sectors, lands))


def empty_the_register():
    Canal.objects.update(parent=None)
    for model in DayDemand, Sector, Property, Farmer, Canal:
        model.objects.all().delete()


def exported(table, form, language):
    with translation.override(language):
        return SentFile(WRITERS[form](table()), "export", "maria")


def test_a_sheet_makes_canals_farmers_properties_and_sectors():
    assert load().counts == {"farmers": 4, "lots": 4, "sectors": 4, "canals": 2}
    register = everything()
    assert register.canals == [("CP", None, 1200.5), ("CS-1", "CP", 300)]
    assert register.farmers == [
        ("Ana", "01", "ana@example.org", "+55 38 99999-0000", ["007"]),
        ("José", "", "", "", ["=Sítio"]),
        ("José", "", "", "", ["Lote 3"]),
        ("Rita", "", "", "38988880000", []),
    ]
    assert register.sectors[:2] == [
        ("007", "1", 36, Decimal("7.355"), "A", "", None, False, False),
        ("007", "2", Decimal("1.235"), 0, "A", "", None, True, False),
    ]


def test_the_same_sheet_twice_and_a_dry_run_change_nothing():
    assert load(dry_run=True).changed
    assert not any(everything())
    load()
    before = everything()
    assert not load().changed
    assert everything() == before


def test_a_blank_cell_or_a_missing_row_changes_nothing_and_changes_are_told():
    load()
    report = load("Lote;Setor;Vazão (m³/h);Bomba;Plantio;Eficiência\n007;1;40;;05/out/26;0,9")
    sector = Sector.objects.get(property__name="007", name="1")
    assert sector.flow_m3h == 40
    assert sector.pump == "A"
    assert sector.planted_on == dt.date(2026, 10, 5)
    assert sector.efficiency == 90
    assert Sector.objects.count() == 4
    assert report.new == []
    assert len(report.changes) == 1
    assert "flow (m³/h): 36 → 40" in report.changes[0]


def test_codes_that_a_spreadsheet_cut_find_their_records():
    load()
    assert not load("Lote;Setor;Irrigante;Matrícula\n7;1;Ana;1").changed


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Canal;Canal superior\nNovo;CP\nCP;CS-1", "would be fed by itself"),
        ("Lote;Irrigante;E-mail\nNovo;Ana;ana@", "Row 2, column “E-mail”: “ana@” is not an e-mail address"),
        ("Lote;Tarifa\nNovo;Verde", "“Verde” is not registered. Add it first"),
        ("Lote;Canal\nNovo;CP\nNovo;CS-1", "Row 3, column “Canal”: “CS-1” differs from “CP”"),
        ("Lote;Setor;Bomba\nNovo;;A", "needs a name in the column “Setor”"),
        ("Lote;Setor;Suspenso\n007;1;talvez", "is neither yes nor no"),
    ],
)
def test_a_fault_is_named_and_nothing_is_saved(text, message):
    load()
    before = everything()
    with pytest.raises(FileRefusedError, match=message):
        load(text)
    assert everything() == before


@every_form
@both_languages
def test_the_exported_register_imports_unchanged_here_and_into_an_empty_one(form, language):
    load()
    links = {"tariff": Tariff.objects.get().series, "station": Station.objects.create(name="A539")}
    Property.objects.filter(name="007").update(allowed_hours="18:00-06:00, 10:00-12:00", suspended=True, **links)
    land = {"crop": Crop.objects.first(), "soil": Soil.objects.first(), "planted_on": dt.date(2026, 2, 1)}
    Sector.objects.filter(name="1").update(
        area_ha="1.234", efficiency=70, wetted=5, max_blocks=3, priority=True, **land
    )
    Property.objects.filter(name="Lote vazio").update(farmer=Property.objects.get(name="Lote 3").farmer)
    before = everything()
    file = exported(sheet_exports.register_table, form, language)
    report = import_register(file)
    assert report.new == []
    assert report.changes == []
    assert report.warnings == []
    empty_the_register()
    import_register(file)
    assert everything() == before
    assert not import_register(file).changed


@every_form
@both_languages
def test_the_exported_demand_imports_unchanged_here_and_into_an_empty_register(form, language):
    load_demand('Lote;Setor;Vazão;Potência;Horas\n007;01;1,2340;0,5;24\n-Sítio;"a;b";1.500,0;400;0\n7;1;30;0;3')
    before = sheet_exports.demand_table(DATE).rows
    file = exported(lambda: sheet_exports.demand_table(DATE), form, language)
    report = import_demand(file, DATE)
    assert not report.changed
    assert report.warnings == []
    empty_the_register()
    import_demand(file, DATE)
    assert sorted(sheet_exports.demand_table(DATE).rows) == sorted(before)
    assert ("007", "01", Decimal("1.234"), 0.5, 24) in before
