import pytest

from irrigation.district.imports.register_import import import_register
from irrigation.district.imports.uploads import FileRefusedError, SentFile
from irrigation.district.models import Pump, Sector
from irrigation.district.sheet_exports import register_table
from irrigation.spreadsheets.writers import WRITERS
from tests.factories import sent

HEADER = "Lote;Setor;Vazão (m³/h);Potência (kW);Bomba;Em sequência;Máximo de partidas;Descanso;Ordem na bomba\n"
ROWS = "Lote 1;A;10;3;B1;não;1;23h-5h;2\nLote 1;B;10;3;b1;;;23:00-05:00;1\nLote 1;C;10;3;;;;;\n"

pytestmark = pytest.mark.usefixtures("district")


def load(rows):
    return import_register(sent(HEADER + rows))


def pumps():
    return list(Pump.objects.values_list("name", "in_order", "max_starts", "quiet_hours"))


def test_the_rows_of_one_pump_make_one_record():
    load(ROWS)
    assert pumps() == [("B1", False, 1, "23:00-05:00")]


def test_blank_cells_change_no_rule():
    load(ROWS)
    assert not load("Lote 1;A;10;3;B1;;;;\n").changed


@pytest.mark.parametrize(
    ("cells", "fault"),
    [
        ("sim;;;", "“sim” differs from “no” in an earlier row of the same pump"),
        (";2;;", "“2” differs from “1” in an earlier row of the same pump"),
        (";;22:00-05:00;", "differs from “23:00-05:00”"),
        ("talvez;;;", "is neither yes nor no"),
        (";0;;", "is not from 1 to 24"),
        (";1,5;;", "is not a whole number"),
        (";;23:00-05:00, 12:00-13:00;", "is not one stretch"),
        (";;05:00-05:00;", "is not one stretch"),
        (";;à noite;", "is not one stretch"),
        (";;;0", "is not from 1 to 999"),
    ],
)
def test_a_bad_rule_is_refused_with_its_row(cells, fault):
    with pytest.raises(FileRefusedError, match=f"Row 5, .*{fault}"):
        load(ROWS + f"Lote 1;D;10;3;B1;{cells}\n")
    assert pumps() == []


def test_a_rule_with_no_pump_goes_to_the_pump_that_the_sector_has():
    load(ROWS)
    import_register(sent("Lote;Setor;Máximo de partidas\nLote 1;B;3\n"))
    assert pumps() == [("B1", False, 3, "23:00-05:00")]


def test_a_lone_sector_with_a_rule_gets_a_pump_of_its_own():
    report = load("Lote 1;A;10;3;;;;23:00-05:00;\n")
    assert pumps() == [("A", None, None, "23:00-05:00")]
    assert Sector.objects.get().pump == "A"
    assert "each given a pump of its own (1): Lote 1 / A" in report.warnings[0]


def test_a_lone_sector_never_joins_a_pump_that_happens_to_have_its_name():
    with pytest.raises(FileRefusedError, match="has rules for a pump, but none is named"):
        load("Lote 1;1;10;3;;;1;;\nLote 1;2;10;3;1;;;;\n")


@pytest.mark.parametrize("row", ["Lote 1;;;;;;1;;\n", ";;;;B1;;1;;\n"])
def test_a_rule_that_is_nobodys_is_refused(row):
    with pytest.raises(FileRefusedError, match="needs a name in the column"):
        load(row)


def test_two_sectors_in_one_place_are_warned_of():
    assert "same place in a pump's order" in load(ROWS.replace(";2\n", ";1\n")).warnings[0]


@pytest.mark.parametrize(("rule", "names"), [("", ["B2"]), ("sim", ["B1", "B2"])])
def test_a_pump_that_its_last_sector_leaves_stays_only_for_its_rules(rule, names):
    load(f"Lote 1;A;10;3;B1;{rule};;;\n")
    load("Lote 1;A;10;3;B2;;;;\n")
    assert [pump.name for pump in Pump.objects.all()] == names


@pytest.mark.parametrize("form", WRITERS)
def test_an_export_brings_back_the_rules_and_the_order(form):
    load(ROWS + "Lote 1;;;;Reserva;sim;;;\n")
    exported = SentFile(WRITERS[form](register_table()), "register", "maria")
    assert not import_register(exported).changed
    Pump.objects.all().delete()
    Sector.objects.update(position=None)
    import_register(exported)
    assert pumps() == [("B1", False, 1, "23:00-05:00"), ("Reserva", True, None, "")]
    assert [sector.name for sector in Pump.objects.first().sectors()] == ["B", "A"]
