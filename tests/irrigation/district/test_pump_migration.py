from importlib import import_module

from django.apps import apps

from irrigation.district.models import Pump, Sector
from tests.factories import load_demand

migration = import_module("irrigation.district.migrations.0012_fill_pumps_and_minutes")


def test_names_that_differ_only_in_case_become_one_pump_a_lot(district):
    load_demand()
    Sector.objects.update(pump="Poço")
    Sector.objects.filter(name="Setor 2").update(pump="POÇO")
    migration.add_pumps(apps, schema_editor=None)
    assert list(Pump.objects.values_list("property__name", "name")) == [("Lote 1", "Poço"), ("Lote 2", "Poço")]
