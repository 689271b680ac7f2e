"""A small demand sheet, and short ways to call the readers."""

from decimal import Decimal
from pathlib import Path

import pytest

from irrigation.spreadsheets.demand_sheet import DemandRow, read_demand
from irrigation.spreadsheets.messages import TableError
from irrigation.spreadsheets.register_sheet import read_register
from irrigation.spreadsheets.registered_names import SectorDirectory

HEADER = "Setor;Vazão (m³/h);Potência (kW);Horas\n"
CLEAN = HEADER + "São João;12,5;3,7;2\nB;30;9;5\n"
ROWS = [DemandRow("São João", "São João", Decimal("12.5"), Decimal("3.7"), 120), DemandRow("B", "B", 30, 9, 300)]


def warnings(sheet):
    return [message.render() for message in sheet.warnings]


def refusal(content, **options):
    with pytest.raises(TableError) as caught:
        read_demand(content.encode() if isinstance(content, str) else content, **options)
    return str(caught.value)


CASES = Path(__file__).parents[2] / "cases"


def case(name):
    return (CASES / name).read_bytes()


def register(content):
    return read_register(content, None, SectorDirectory(), {})
