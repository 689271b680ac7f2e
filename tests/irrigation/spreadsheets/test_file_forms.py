"""One table, saved in every way that a district might, reads as the same rows."""

import csv
import datetime as dt
import json
import random
import zipfile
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
from irrigation.spreadsheets.registered_names import Directory, Known
from irrigation.spreadsheets.weather_sheet import read_weather
from irrigation.spreadsheets.writers import WRITERS, Table
from tests.irrigation.spreadsheets.test_demand_sheet import CLEAN, HEADER, ROWS, refusal, warnings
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


def saved_at_random(seed, typed):
    """(the rows of the table as they are to be saved, the rows that they mean)"""
    chance = random.Random(seed)
    mark, grouped = chance.choice(",."), chance.random() < 0.5
    flow_unit, power_unit = chance.choice(list(FLOW_UNITS)), chance.choice(list(POWER_UNITS))
    where = chance.choice(["header", "cells", "row"])

    def number(value, unit=""):
        if typed and not (unit and where == "cells"):
            return float(value)
        text = f"{value:{',' * grouped}.4f}".translate(str.maketrans(",.", ".," if mark == "," else ",."))
        return f"{text} {unit}" if unit and where == "cells" else text

    meant, body = [], []
    for place, name in enumerate(NAMES):
        flow = Decimal(chance.randint(10, 4000) / FLOW_UNITS[flow_unit]).quantize(Decimal("0.0001"))
        power = (flow * FLOW_UNITS[flow_unit] / 6).quantize(Decimal("0.01"))
        hours, minutes = chance.randint(0, 22), chance.choice([0, 30])
        durations = [number(hours + Decimal(minutes) / 60), f"{hours}:{minutes:02}", f"{hours}h{minutes:02}"]
        durations += [f"{hours * 60 + minutes} min", *[dt.timedelta(hours=hours, minutes=minutes)] * typed]
        sector = place + 1 if typed else str(place + 1)
        body.append([name, sector, number(flow, flow_unit), number(power, power_unit), chance.choice(durations), "x"])
        figures = (flow * FLOW_UNITS[flow_unit], power * POWER_UNITS[power_unit])
        meant.append(DemandRow(name, str(sector), *(round(each, 3) for each in figures), hours + bool(minutes)))
    units = ["", "", flow_unit, power_unit, "h", ""]
    header = [*map(chance.choice, TITLES), "Observação"]
    if where == "header":
        header = [f"{title} ({unit})" if unit else title for title, unit in zip(header, units, strict=True)]
    rows = [header, *[units] * (where == "row"), *body[:2], [""] * 6, header, *body[2:], ["Total", "", 1, 1, 1, ""]]
    order = chance.sample(range(6), 6)
    return [["Demanda do dia"], [], *([row[column] for column in order] for row in rows)], meant


@pytest.mark.parametrize("seed", range(60))
def test_text(seed):
    chance, (rows, meant), text = random.Random(-seed), saved_at_random(seed, typed=False), StringIO()
    delimiter, end = chance.choice(";,\t"), chance.choice(["\n", "\r\n", "\r"])
    text.write(chance.choice(["", f"sep={delimiter}{end}"]))
    csv.writer(text, delimiter=delimiter, lineterminator=end).writerows(rows)
    assert read_demand(text.getvalue().encode(chance.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))).rows == meant


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_workbooks(save, seed):
    rows, meant = saved_at_random(seed, typed=True)
    assert read_demand(save(rows)).rows == meant


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_a_numeric_cell_is_never_ambiguous_and_a_time_may_be_a_whole_day(save):
    rows = [HEADER.strip().split(";"), ["A", 1.234, 0, dt.timedelta(hours=24)], ["B", "12,5", 0, 2.0000000000000004]]
    assert [(row.flow_m3h, row.hours) for row in read_demand(save(rows)).rows] == [(Decimal("1.234"), 24), (12.5, 2)]


def test_the_sheet_with_the_table_is_found_and_two_are_refused():
    table = [line.split(";") for line in CLEAN.splitlines()]
    assert read_demand(xlsx([["Capa"]], table)).rows == ROWS
    assert "Sheet1, Sheet2" in refusal(xlsx(table, table))


def test_a_lot_merged_down_its_sectors():
    file = BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([["Lote", *HEADER.strip().split(";")], ["", 1, 10, 3, 2], ["", 2, 10, 3, 2]]):
            sheet.write_row(number, 0, row)
        sheet.merge_range("A2:A3", "Lote 9")
    assert [row.label() for row in read_demand(file.getvalue()).rows] == ["Lote 9 / 1", "Lote 9 / 2"]


def test_json_rows():
    rows = [{"property": "A", "sector": 1, "flow_m3h": 1.234, "power_kw": 0.3, "hours": 2}]
    assert read_demand(json.dumps(rows).encode()).rows == [DemandRow("A", "1", Decimal("1.234"), Decimal("0.3"), 2)]
    assert refusal(json.dumps([*rows, rows[0] | {"hours": "x", "sector": 2}])).startswith("Row 2, column “hours”")


@pytest.mark.parametrize("write", WRITERS.values())
def test_what_is_written_reads_back(write):
    names = ["=1+1", "'=2", "-x", "007", "<r>a</r>", "@b"]
    table = Table(HEADER.strip().split(";"), [[name, Decimal("1.234"), 0, 2] for name in names])
    assert [(row.sector, row.flow_m3h) for row in read_demand(write(table)).rows] == [
        (name, Decimal("1.234")) for name in names
    ]


def test_no_formula_is_written():
    table = Table(["a", "b"], [["=1+1", 2.5]])
    assert WRITERS["csv"](table) == "\ufeffa;b\r\n'=1+1;2,5\r\n".encode()
    assert b"<f>" not in zipfile.ZipFile(BytesIO(WRITERS["xlsx"](table))).read("xl/worksheets/sheet1.xml")


REGISTERED = Directory([Known("007", "1", Decimal(10), Decimal(3)), Known("8", "1", Decimal(20), Decimal(6))])


def test_names_and_hours_alone_work_for_registered_sectors():
    sheet = read_demand(b"Lote;Setor;Horas\n7;1;2\n8;1;3", directory=REGISTERED)
    assert [(row.property, row.flow_m3h, row.hours) for row in sheet.rows] == [("007", 10, 2), ("8", 20, 3)]
    assert warnings(sheet) == ["Codes that had lost their leading zeros (1): 007."]
    assert "“2” is not in the register" in refusal("Lote;Setor;Horas\n8;2;3", directory=REGISTERED)
    assert "is a sector of 2 lots" in refusal("Setor;Horas\n1;3", directory=REGISTERED)


def test_unknown_columns_can_be_mapped():
    mapping = {"Talhão": "sector", "Q (L/s)": "flow", "P": "power", "T": "hours", "Lote": ""}
    (row,) = read_demand("Talhão,Q (L/s),P,T,Lote\nA,10,9,2,x".encode(), mapping=mapping).rows
    assert row == DemandRow("A", "A", 36, 9, 2)


def test_another_date_is_doubted():
    content = f"Data;{HEADER}08/03/2027;A;10;3;2".encode()
    assert read_demand(content, date=dt.date(2027, 3, 8)).doubts == []
    assert "says 08/03/2027" in read_demand(content, date=dt.date(2027, 3, 9)).doubts[0].render()


def test_a_footer_is_passed_over():
    assert read_demand((CLEAN + "\nImpresso por Ana").encode()).rows == ROWS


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
    chance, whole = random.Random(0), save(saved_at_random(0, typed=True)[0])
    for _ in range(8):
        damaged = bytearray(whole)
        for _ in range(10):
            damaged[chance.randrange(8, len(whole))] = chance.randrange(256)
        try:
            found = read_demand(bytes(damaged)).rows
        except TableError as error:
            found = error.messages
        assert found


@given(
    st.sampled_from(["", "Lote;Setor;Vazão;Área;Plantio;Blocos;Irrigante;Canal\n", "Data;Hora UTC;Tmax;Tmin\n", "[{"]),
    st.binary(max_size=60) | st.text('";,./:\n 0129e-%}]', max_size=60).map(str.encode),
)
def test_the_other_readers_take_any_bytes(start, rest):
    for read in (lambda content: read_register(content, None, Directory(), {}), read_weather):
        try:
            found = read(start.encode() + rest)
        except TableError as error:
            found = error.messages
        assert found
