import pytest
from django.urls import reverse

from irrigation.spreadsheets.demand_columns import VOCABULARY
from irrigation.spreadsheets.file_reader import read_rows
from tests.factories import DATE, load_demand

pytestmark = pytest.mark.usefixtures("district")


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_templates_and_exports(operator, extension):
    def rows(name, *arguments):
        content = operator.get(reverse(name, args=[*arguments, extension])).getvalue()
        return [row.cells for row in read_rows(content, VOCABULARY.header_score)]

    load_demand()
    titles = ["Property", "Sector", "Flow (m³/h)", "Power (kW)", "Hours"]
    assert rows("demand-template")[:2] == [titles, ["Lote 1", "Setor 1", "10", "3"]]
    assert rows("demand-file", DATE)[:2] == [titles, ["Lote 1", "Setor 1", "10", "3", "4"]]
    assert rows("register-template") == rows("register-file")[:1]
    assert rows("weather-template")[0][0] == "Date"
