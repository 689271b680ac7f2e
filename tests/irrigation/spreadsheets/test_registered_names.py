from decimal import Decimal

from irrigation.spreadsheets.demand_sheet import DemandRow, read_demand
from irrigation.spreadsheets.registered_names import KnownSector, SectorDirectory
from tests.irrigation.spreadsheets.readers import refusal, warnings

REGISTERED = SectorDirectory(
    [KnownSector("007", "1", Decimal(10), Decimal(3)), KnownSector("8", "1", Decimal(20), Decimal(6))]
)


def test_names_and_hours_alone_work_for_registered_sectors():
    sheet = read_demand(b"Lote;Setor;Horas\n7;1;2\n8;1;3", directory=REGISTERED)
    assert sheet.rows == [DemandRow("007", "1", 10, 3, 120), DemandRow("8", "1", 20, 6, 180)]
    assert warnings(sheet) == ["Codes that had lost their leading zeros (1): 007."]
    assert "“2” is not in the register" in refusal("Lote;Setor;Horas\n8;2;3", directory=REGISTERED)
    assert "is a sector of 2 lots" in refusal("Setor;Horas\n1;3", directory=REGISTERED)


def test_names_that_differ_by_an_accent_stay_apart_where_the_sheet_has_both():
    directory = SectorDirectory([KnownSector("Pará", "1", Decimal(10), Decimal(3))])
    content = "Lote;Setor;Vazão;Potência;Horas\nPara;1;10;3;2\nPARÁ;1;10;3;2".encode()
    assert [row.property for row in read_demand(content, directory=directory).rows] == ["Para", "PARÁ"]
