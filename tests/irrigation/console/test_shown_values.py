import datetime as dt
from decimal import Decimal

import pytest
from django.utils import translation

from irrigation.access.models import Change
from irrigation.district.imports.register_import import import_register
from irrigation.district.models import Canal, District, Property, Tariff
from irrigation.district.record_changes import keep
from tests.factories import DATE, SHEET, load_demand, make_user, sent
from tests.support.pages import words


@pytest.mark.parametrize(
    ("language", "texts"),
    [("en", ["220 → 230.5", "no → yes", "5 Oct 2026"]), ("pt-br", ["220 → 230,5", "não → sim", "05/10/2026"])],
)
def test_a_preview_shows_values_as_people_write_them(district, language, texts):
    load_demand()
    import_register(sent("Canal;Capacidade\nC1;220"))
    sheet = "Lote;Setor;Canal;Capacidade;Suspenso;Plantio\nLote 1;Setor 1;C1;230,5;sim;2026-10-05"
    with translation.override(language):
        changes = " ".join(import_register(sent(sheet, dry_run=True)).changes)
    assert [text for text in texts if text not in changes] == []


def test_a_demand_preview_in_portuguese_has_its_dates_and_commas(district):
    load_demand()
    with translation.override("pt-br"):
        report = load_demand(SHEET.replace(";10;3;", ";10,5;3;"), dry_run=True)
    assert "09/03/2027" in report.summary
    assert "→ 10,5 m³/h" in report.changes[0]


def test_the_trail_names_choices_and_related_records(district):
    load_demand()
    lot = Property.objects.get(name="Lote 1")
    lot.canal = Canal.objects.create(name="Principal")
    keep(lot, "maria")
    assert Change.objects.last().details == "canal: – → Principal"
    district.at_cutoff, district.cutoff = District.AtCutoff.NOTHING, dt.time(3)
    keep(district, "maria")
    assert f"→ {District.AtCutoff.NOTHING.label}" in Change.objects.last().details
    assert "04:30 → 03:00" in Change.objects.last().details


def test_the_trail_labels_a_tariffs_bands(district):
    tariff = Tariff.objects.get()
    bands = list(tariff.bands.all())
    bands[0].energy_price = Decimal("0.25")
    with translation.override("pt-br"):
        keep(tariff, "maria", bands)
    assert "kWh 0,25" in Change.objects.last().details


def test_the_trail_shows_no_iso_date(schedule, client):
    client.force_login(make_user("chefe", "administrator"))
    page = words(client.get("/access/audit/"))
    assert "version 1 of 09/03/2027" in page
    assert str(DATE) not in page
