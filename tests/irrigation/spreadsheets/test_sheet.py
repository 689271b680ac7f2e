import pytest

from irrigation.spreadsheets.demand_sheet import read_demand
from irrigation.spreadsheets.messages import TableError
from irrigation.spreadsheets.weather_sheet import read_weather
from tests.irrigation.spreadsheets.readers import refusal, register, warnings


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (read_demand, "Setor;;Vazão (m³/h);Potência;Horas\nA;7;20;5;2"),
        (register, "Lote;;Canal\nA;7;B"),
        (read_weather, "Data;;Tmax;Tmin\n2024-03-13;7;30;20"),
    ],
)
def test_a_column_with_no_title_is_reported(read, text):
    assert warnings(read(text.encode())) == ["Columns that were not read (1): B (no title)."]


@pytest.mark.parametrize(
    ("read", "text"), [(register, "Lote;Bomba\nA;#N/D"), (read_weather, "Data;Chuva\n2024-03-13;#N/D")]
)
def test_the_other_readers_refuse_an_error_too(read, text):
    with pytest.raises(TableError, match="a spreadsheet's error, in cell B2"):
        read(text.encode())


def test_a_unit_that_is_not_known_is_named():
    assert "not read (2): Nº, Vazão (gpm)." in refusal("Nº;Lote;Setor;Vazão (gpm);Potência (kW);Horas\n1;A;Alta;10;3;2")
