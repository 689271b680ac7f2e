import datetime as dt
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from irrigation.district.samples.jaiba import SHEET as JAIBA
from irrigation.spreadsheets import cells
from irrigation.spreadsheets.demand_sheet import DemandRow, read_demand
from irrigation.spreadsheets.messages import TableError
from tests.irrigation.spreadsheets.readers import CLEAN, HEADER, ROWS, refusal, warnings


def test_the_real_sheet():
    sheet = read_demand(JAIBA.read_bytes(), "m3/h")
    hours = [row.hours for row in sheet.rows if row.hours is not None]
    assert len(sheet.rows) == 1148
    assert len(hours) == 1144
    assert sum(hours) == 7471
    assert "(4): Setor 641, Setor 642, Setor 643, Setor 644." in warnings(sheet)[0]


def test_the_real_sheet_is_refused_until_its_unit_is_stated():
    message = refusal(JAIBA.read_bytes())
    assert "The unit m³/s" in message
    assert "cannot be true of these pumps" in message
    assert "--flow-unit m3/h" in message


def test_the_sheet_as_printed_gives_the_same_rows(reference):
    printed = read_demand((reference / "data/jaiba-sectors-as-printed.tsv").read_bytes(), "m3/h")
    assert set(printed.rows) == set(read_demand(JAIBA.read_bytes(), "m3/h").rows)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, line_end):
    assert read_demand(CLEAN.replace("\n", line_end).encode(encoding)).rows == ROWS


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\n" + CLEAN,
        CLEAN.replace(";", "\t"),
        'sector,flow_m3h,power_kw,hours\nSão João,"12,5","3,7",2\nB,30,9,5',
        "HOURS, power, SECTOR, flow\n2, 3.7, São João, 12.5\n5, 9, B, 30\n",
        "Demanda do dia\n\n" + CLEAN + ";;;\nTotal;42,5;12,7;7\n",
        HEADER + "São João;12,5;3,7;2\nSETOR;Vazão (m ³ /h);Potência (kW);Horas\nB;30;9;5\n",
        HEADER + "São João;12,5 m³/h;3,7 kW;2:00\nB;30;9;300 min\n",
    ],
)
def test_other_ways_to_write_the_same_sheet(text):
    assert read_demand(text.encode()).rows == ROWS


def test_a_total_is_passed_over_aloud_and_a_property_of_that_name_is_kept():
    sheet = read_demand(f"Lote;{HEADER}Soma;A;10;3;2\nTotal;;10;3;2".encode())
    assert [row.property for row in sheet.rows] == ["Soma"]
    assert warnings(sheet) == ["Rows that were passed over as totals or notes (1): 3."]


def test_units_are_converted():
    (row,) = read_demand("Setor;Vazão L/s;Potência cv;Tempo min\nA;10;10;120".encode()).rows
    assert row.flow_m3h == 36
    assert row.power_kw == Decimal("7.355")
    assert row.hours == 2


@pytest.mark.parametrize("written", ["2,5", "2:30", "2h30", "150 min"])
def test_a_part_of_an_hour_rounds_up_and_is_told(written):
    sheet = read_demand(f"{HEADER}A;10;3;{written}".encode())
    assert sheet.rows[0].hours == 3
    assert warnings(sheet) == ["Sectors whose part of an hour was rounded up (1): A."]


@pytest.mark.parametrize(("neighbour", "flow"), [("12,5", 1500), ("12.5", Decimal("1.5"))])
def test_an_ambiguous_number_is_settled_by_its_column(neighbour, flow):
    assert read_demand(f"{HEADER}A;1.500;0;2\nB;{neighbour};0;2".encode()).rows[0].flow_m3h == flow


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A;1.500;0;2", "Row 2, column “Vazão (m³/h)”: “1.500” may mean 1.5 or 1500"),
        ("A;-3;1;2", "“-3” is negative"),
        ("A;0;1;2", "is less than 0.001 m³/h"),
        ("A;nan;1;2", "“nan” is not a number"),
        ("A;10;3;25", "more than the 24 hours"),
        ("A;;3;2", "Row 2, column “Vazão (m³/h)” is blank"),
        ("A;10;3;2\na;10;3;2", "“a” is already in row 2"),
        ("A;10;3;2;7", "Row 2 has more cells than the header"),
        ('"A;10;3;2\nB;10;3;2\nC;10;3;2', "Line 2 opens a quotation mark"),
        ("A" * 121 + ";10;3;2", "longer than 120 characters"),
        ("", "no sector with hours"),
    ],
)
def test_a_fault_is_named(rows, message):
    assert message in refusal(HEADER + rows)


def test_all_faults_are_told_at_once():
    assert len(refusal(HEADER + "A;x;3;2\nB;10;y;z\n").splitlines()) == 3


def test_a_missing_column_is_named():
    assert refusal("Setor;Vazão;Potência\nA;1;1").startswith("No column is headed “Horas” or “Hours”")


@pytest.mark.parametrize(("limit", "message"), [("MAX_BYTES", "MB"), ("MAX_ROWS", "rows"), ("MAX_COLUMNS", "columns")])
def test_limits(monkeypatch, limit, message):
    monkeypatch.setattr(cells, limit, 2)
    assert message in refusal(CLEAN)


@given(st.binary(max_size=200) | st.text('";,.\n 0123e-:hA', max_size=60).map(lambda text: (HEADER + text).encode()))
def test_any_bytes_are_read_or_refused(content):
    try:
        rows = read_demand(content).rows
    except TableError as error:
        rows = error.messages
    assert rows


def test_unknown_columns_can_be_mapped():
    mapping = {"Talhão": "sector", "Q (L/s)": "flow", "P": "power", "T": "hours", "Lote": ""}
    (row,) = read_demand("Talhão,Q (L/s),P,T,Lote\nA,10,9,2,x".encode(), mapping=mapping).rows
    assert row == DemandRow("A", "A", 36, 9, 120)


def test_another_date_is_doubted():
    content = f"Data;{HEADER}08/03/2027;A;10;3;2".encode()
    assert read_demand(content, date=dt.date(2027, 3, 8)).doubts == []
    assert "says 08/03/2027" in read_demand(content, date=dt.date(2027, 3, 9)).doubts[0].render()
