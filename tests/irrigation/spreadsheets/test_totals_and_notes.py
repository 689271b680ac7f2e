"""Rows and cells that look like data and are not, and the other way round."""

import pytest

from irrigation.spreadsheets.demand_sheet import read_demand
from irrigation.spreadsheets.register_sheet import read_register
from irrigation.spreadsheets.registered_names import SectorDirectory
from tests.irrigation.spreadsheets.readers import CLEAN, ROWS, warnings

SHEET = "Nº;Lote;Setor;Vazão (m³/h);Potência (kW);Horas\n1;A;Alta;10;3;2\n2;A;Média;10;3;2\n"


@pytest.mark.parametrize("names", [";A;Total", ";A;Subtotal A", ";Total;Total geral", ";A Total;", "TOTAL;;", ";;Soma"])
def test_a_total_is_not_a_sector_wherever_its_word_stands(names):
    sheet = read_demand(f"{SHEET}{names};20;6;4".encode())
    assert [row.sector for row in sheet.rows] == ["Alta", "Média"]
    assert "totals or notes (1): 4." in warnings(sheet)[0]


def test_a_total_with_a_date_is_not_a_sector():
    sheet = read_demand(b"Data;Setor;Vazao;Potencia;Horas\n9/3/27;A;10;3;2\n9/3/27;Total;10;3;2")
    assert [row.sector for row in sheet.rows] == ["A"]


def test_a_propertys_first_sector_may_be_called_total():
    assert read_demand(f"{SHEET}3;B;Total;20;6;4".encode()).rows[-1].label() == "B / Total"


def test_a_line_of_dashes_is_nothing():
    assert read_demand(SHEET.replace("\n", "\n--;---;;-;-;-\n").encode()).rows == read_demand(SHEET.encode()).rows


def test_a_list_of_properties_has_no_footer():
    assert list(read_register(b"Lote\nA\nB\n\nC", None, SectorDirectory(), {}).properties) == ["a", "b", "c"]


def test_a_footer_is_passed_over():
    assert read_demand((CLEAN + "\nImpresso por Ana").encode()).rows == ROWS
