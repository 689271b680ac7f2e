"""Error values, and codes that are guarded against losing their zeros."""

import pytest

from irrigation.spreadsheets.demand_sheet import read_demand
from irrigation.spreadsheets.writers import Table, as_csv
from tests.irrigation.spreadsheets.readers import refusal

TITLES = ["Lote", "Setor", "Vazão (m³/h)", "Potência (kW)", "Horas"]
HEADER = ";".join(TITLES) + "\n"


@pytest.mark.parametrize(
    "error", ["#N/D", "#VALOR!", "#NOME?", "#NÚM!", "#NULO!", "#REF!", "#DESPEJAR!", "Erro:502", "####"]
)
def test_an_error_in_a_csv_is_not_a_name(error):
    assert f"“{error}” is a spreadsheet's error, in cell A2" in refusal(f"{HEADER}{error};1;20;5;2")


@pytest.mark.parametrize("name", ["#12", "#A", "=A1", "D'Ávila", "'Sítio'"])
def test_a_name_that_only_resembles_an_error_or_a_guard_stays(name):
    assert read_demand(f"{HEADER}{name};1;20;5;2".encode()).rows[0].property == name


@pytest.mark.parametrize("text", ['="041";="02"', '"=""041""";"=""02"""', "'041;'02"])
def test_guarded_text_in_a_csv(text):
    assert read_demand(f"{HEADER}{text};20;5;4".encode()).rows[0].label() == "041 / 02"


@pytest.mark.parametrize("name", ["'041", '="041"', "''7"])
def test_a_name_that_looks_guarded_survives_an_export(name):
    assert read_demand(as_csv(Table(TITLES, [[name, "1", 20, 5, 4]]))).rows[0].property == name
