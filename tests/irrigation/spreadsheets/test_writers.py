import zipfile
from decimal import Decimal
from io import BytesIO

import pytest

from irrigation.spreadsheets.demand_sheet import read_demand
from irrigation.spreadsheets.writers import WRITERS, Table
from tests.irrigation.spreadsheets.readers import HEADER


@pytest.mark.parametrize("write", WRITERS.values())
def test_what_is_written_reads_back(write):
    names = ["=1+1", "'=2", "-x", "007", "<r>a</r>", "@b"]
    table = Table(HEADER.strip().split(";"), [[name, Decimal("1.234"), 0, 2] for name in names])
    rows = read_demand(write(table)).rows
    assert [row.sector for row in rows] == names
    assert {row.flow_m3h for row in rows} == {Decimal("1.234")}


def test_no_formula_is_written():
    table = Table(["a", "b"], [["=1+1", 2.5]])
    assert WRITERS["csv"](table) == "\ufeffa;b\r\n'=1+1;2,5\r\n".encode()
    assert b"<f>" not in zipfile.ZipFile(BytesIO(WRITERS["xlsx"](table))).read("xl/worksheets/sheet1.xml")
