"""One table, saved in every way that a district might, reads as the same rows."""

import csv
import datetime as dt
import json
import random
from decimal import Decimal
from io import BytesIO, StringIO

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from irrigation.spreadsheets import cells
from irrigation.spreadsheets.demand_sheet import DemandRow, read_demand
from irrigation.spreadsheets.messages import TableError
from irrigation.spreadsheets.register_sheet import read_register
from irrigation.spreadsheets.registered_names import SectorDirectory
from irrigation.spreadsheets.weather_sheet import read_weather
from tests.irrigation.spreadsheets.readers import CLEAN, HEADER, ROWS, refusal
from tests.irrigation.spreadsheets.workbooks import ods, xls, xlsx

TITLES = [
    ["Lote", "PROPRIEDADE", "property"],
    ["Setor", "Nome do  Setor", "sector"],
    ["Vazão", "VAZAO", "Demanda de Água", "flow"],
    ["Potência", "potencia", "Power"],
    ["Horas", "Duração", "hours"],
]
FLOW_UNITS = {"m³/h": Decimal(1), "L/s": Decimal("3.6"), "m3/s": Decimal(3600)}
POWER_UNITS = {"kW": Decimal(1), "cv": Decimal("0.73549875"), "hp": Decimal("0.74569987")}
NAMES = ["007", "São João", 'Zé & "Filhos"; Ltda', "12", "a,b"]


class RandomTable:
    """A demand sheet in a random style: `rows` to save, and the `demand` that they mean.

    Where it `is_typed`, as for a workbook, numbers and durations may be Python's rather than text.
    """

    def __init__(self, seed, is_typed):
        self.rng = random.Random(seed)
        self.is_typed = is_typed
        self.decimal_mark = self.rng.choice(",.")
        self.groups_thousands = self.rng.random() < 0.5
        self.flow_unit = self.rng.choice(list(FLOW_UNITS))
        self.power_unit = self.rng.choice(list(POWER_UNITS))
        self.units_in = self.rng.choice(["header", "cells", "row"])
        self.body = []
        self.demand = []
        for sector, name in enumerate(NAMES, 1):
            self._add_sector(name, sector)
        self.rows = self._laid_out()

    def _number(self, value, unit=""):
        shows_unit = unit and self.units_in == "cells"
        if self.is_typed and not shows_unit:
            return float(value)
        written = f"{value:,.4f}" if self.groups_thousands else f"{value:.4f}"
        if self.decimal_mark == ",":
            written = written.translate(str.maketrans(",.", ".,"))
        return f"{written} {unit}" if shows_unit else written

    def _duration(self, hours, minutes):
        forms = [
            self._number(hours + Decimal(minutes) / 60),
            f"{hours}:{minutes:02}",
            f"{hours}h{minutes:02}",
            f"{hours * 60 + minutes} min",
        ]
        if self.is_typed:
            forms.append(dt.timedelta(hours=hours, minutes=minutes))
        return self.rng.choice(forms)

    def _add_sector(self, name, sector):
        flow = Decimal(self.rng.randint(10, 4000) / FLOW_UNITS[self.flow_unit]).quantize(Decimal("0.0001"))
        flow_m3h = flow * FLOW_UNITS[self.flow_unit]
        power = (flow_m3h / 6).quantize(Decimal("0.01"))
        power_kw = power * POWER_UNITS[self.power_unit]
        hours = self.rng.randint(0, 22)
        minutes = self.rng.choice([0, 30])
        self.body.append(
            [
                name,
                sector if self.is_typed else str(sector),
                self._number(flow, self.flow_unit),
                self._number(power, self.power_unit),
                self._duration(hours, minutes),
                "x",
            ]
        )
        self.demand.append(DemandRow(name, str(sector), round(flow_m3h, 3), round(power_kw, 3), 60 * hours + minutes))

    def _laid_out(self):
        units = ["", "", self.flow_unit, self.power_unit, "h", ""]
        header = [*map(self.rng.choice, TITLES), "Observação"]
        if self.units_in == "header":
            header = [f"{title} ({unit})" if unit else title for title, unit in zip(header, units, strict=True)]
        rows = [header, units] if self.units_in == "row" else [header]
        rows += [*self.body[:2], [""] * 6, header, *self.body[2:], ["Total", "", 1, 1, 1, ""]]
        order = self.rng.sample(range(6), 6)
        shuffled = [[row[column] for column in order] for row in rows]
        return [["Demanda do dia"], [], *shuffled]


@pytest.mark.parametrize("seed", range(60))
def test_text(seed):
    table = RandomTable(seed, is_typed=False)
    rng = random.Random(-seed)
    delimiter = rng.choice(";,\t")
    line_end = rng.choice(["\n", "\r\n", "\r"])
    file = StringIO()
    file.write(rng.choice(["", f"sep={delimiter}{line_end}"]))
    csv.writer(file, delimiter=delimiter, lineterminator=line_end).writerows(table.rows)
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
    assert read_demand(file.getvalue().encode(encoding)).rows == table.demand


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_workbooks(save, seed):
    table = RandomTable(seed, is_typed=True)
    assert read_demand(save(table.rows)).rows == table.demand


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_a_numeric_cell_is_never_ambiguous_and_a_time_may_be_a_whole_day(save):
    rows = [HEADER.strip().split(";"), ["A", 1.234, 0, dt.timedelta(hours=24)], ["B", "12,5", 0, 2.0000000000000004]]
    demand = read_demand(save(rows)).rows
    assert [row.flow_m3h for row in demand] == [Decimal("1.234"), 12.5]
    assert [row.hours for row in demand] == [24, 2]


def test_the_sheet_with_the_table_is_found_and_two_are_refused():
    table = [line.split(";") for line in CLEAN.splitlines()]
    assert read_demand(xlsx([["Capa"]], table)).rows == ROWS
    assert "Sheet1, Sheet2" in refusal(xlsx(table, table))


def test_a_property_merged_down_its_sectors():
    file = BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([["Lote", *HEADER.strip().split(";")], ["", 1, 10, 3, 2], ["", 2, 10, 3, 2]]):
            sheet.write_row(number, 0, row)
        sheet.merge_range("A2:A3", "Lote 9")
    assert [row.label() for row in read_demand(file.getvalue()).rows] == ["Lote 9 / 1", "Lote 9 / 2"]


def test_json_rows():
    rows = [{"property": "A", "sector": 1, "flow_m3h": 1.234, "power_kw": 0.3, "hours": 2}]
    assert read_demand(json.dumps(rows).encode()).rows == [DemandRow("A", "1", Decimal("1.234"), Decimal("0.3"), 120)]
    assert refusal(json.dumps([*rows, rows[0] | {"hours": "x", "sector": 2}])).startswith("Row 2, column “hours”")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN + "Setor;Vazão (L/s);Potência (kW);Horas\nC;1;1;1", "Row 4 is a header with other columns or units"),
        (CLEAN.encode() + b"Jos\xe9;1;1;1", "Line 4 is not UTF-8"),
        ("<html><table>", "web page"),
        ('{"sector": 1}', "list of objects"),
        (xlsx([["a"]])[:-50], "cannot be read"),
    ],
    ids=range(5),
)
def test_what_is_not_a_table(content, message):
    assert message in refusal(content)


def test_a_small_workbook_that_would_fill_the_memory_is_refused(monkeypatch):
    file = BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "Setor")
        sheet.write("XFD1048576", 1)
    assert "very far from the table" in refusal(file.getvalue())
    assert "limit" in refusal(ods([["a"]], repeated=300))
    monkeypatch.setattr(cells, "MAX_UNPACKED_BYTES", 1000)
    assert "once unpacked" in refusal(xlsx([["a"]]))


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_a_damaged_workbook_is_read_or_refused(save):
    rng = random.Random(0)
    whole = save(RandomTable(0, is_typed=True).rows)
    for _ in range(8):
        damaged = bytearray(whole)
        for _ in range(10):
            damaged[rng.randrange(8, len(whole))] = rng.randrange(256)
        try:
            outcome = read_demand(bytes(damaged)).rows
        except TableError as error:
            outcome = error.messages
        assert outcome


@given(
    st.sampled_from(["", "Lote;Setor;Vazão;Área;Plantio;Blocos;Irrigante;Canal\n", "Data;Hora UTC;Tmax;Tmin\n", "[{"]),
    st.binary(max_size=60) | st.text('";,./:\n 0129e-%}]', max_size=60).map(str.encode),
)
def test_the_other_readers_take_any_bytes(start, rest):
    for read in (lambda content: read_register(content, None, SectorDirectory(), {}), read_weather):
        try:
            outcome = read(start.encode() + rest)
        except TableError as error:
            outcome = error.messages
        assert outcome
