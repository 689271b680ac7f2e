import pytest
from django.utils import translation

from irrigation.district.imports.register_import import import_register
from tests.factories import SHEET, load_demand, sent


@pytest.mark.parametrize(
    ("language", "phrases"),
    [("en", ["220 → 230.5", "no → yes", "5 Oct 2026"]), ("pt-br", ["220 → 230,5", "não → sim", "05/10/2026"])],
)
def test_a_preview_shows_values_as_people_write_them(district, language, phrases):
    load_demand()
    import_register(sent("Canal;Capacidade\nC1;220"))
    sheet = "Lote;Setor;Canal;Capacidade;Suspenso;Plantio\nLote 1;Setor 1;C1;230,5;sim;2026-10-05"
    with translation.override(language):
        changes = " ".join(import_register(sent(sheet, dry_run=True)).changes)
    assert [phrase for phrase in phrases if phrase not in changes] == []


def test_a_demand_preview_in_portuguese_has_its_dates_and_commas(district):
    load_demand()
    with translation.override("pt-br"):
        report = load_demand(SHEET.replace(";10;3;", ";10,5;3;"), dry_run=True)
    assert "09/03/2027" in report.summary
    assert "→ 10,5 m³/h" in report.changes[0]
