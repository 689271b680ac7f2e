import datetime as dt
from decimal import Decimal

from django.utils import translation

from irrigation.access.models import Change
from irrigation.district.models import Canal, District, Property, Tariff
from irrigation.district.record_changes import save_record
from tests.factories import DATE, load_demand, make_user
from tests.support.pages import words


def test_the_trail_names_choices_and_related_records(district):
    district.language = "en"
    district.save()
    load_demand()
    property = Property.objects.get(name="Lote 1")
    property.canal = Canal.objects.create(name="Principal")
    save_record(property, "maria")
    assert Change.objects.last().details == "canal: – → Principal"
    district.at_cutoff = District.AtCutoff.NOTHING
    district.cutoff = dt.time(3)
    save_record(district, "maria")
    assert f"→ {District.AtCutoff.NOTHING.label}" in Change.objects.last().details
    assert "04:30 → 03:00" in Change.objects.last().details


def test_the_trail_labels_a_tariffs_bands(district):
    tariff = Tariff.objects.get()
    bands = list(tariff.bands.all())
    bands[0].energy_price = Decimal("0.25")
    with translation.override("pt-br"):
        save_record(tariff, "maria", bands)
    assert "kWh 0,25" in Change.objects.last().details


def test_the_trail_shows_no_iso_date(schedule, client):
    client.force_login(make_user("chefe", "administrator"))
    page = words(client.get("/access/audit/"))
    assert "versão 1 de 09/03/2027" in page
    assert str(DATE) not in page
