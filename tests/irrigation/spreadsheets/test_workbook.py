"""What a spreadsheet program shows is what the user meant."""

import datetime as dt
from decimal import Decimal
from io import BytesIO
from zipfile import ZipFile

import pytest

from irrigation.spreadsheets.demand_sheet import read_demand
from irrigation.spreadsheets.weather_sheet import read_weather
from tests.irrigation.spreadsheets import workbooks
from tests.irrigation.spreadsheets.readers import case, refusal, register, warnings
from tests.irrigation.spreadsheets.styled_workbooks import Error, Formatted, Formula, Styled, ods, xls, xlsx

TITLES = ["Lote", "Setor", "Vazão (m³/h)", "Potência (kW)", "Horas"]
in_every_kind = pytest.mark.parametrize("save", [xlsx, xls, ods])


def test_a_pump_merged_down_an_ods_sheet_is_of_both_sectors():
    assert [sector["pump"] for sector in register(case("merged-pump.ods")).sectors.values()] == ["B1", "B1"]


@in_every_kind
def test_a_merged_cell_counts_in_each_row_and_what_it_covers_does_not(save):
    rows = [["Lote", "Nota", *TITLES[1:]], ["A", "", "1", 20, 5, 2], ["Old", "", "2", 20, 5, 3]]
    sheet = read_demand(save(Styled(rows, merges=[(1, 0, 2, 1)])))
    assert [row.label() for row in sheet.rows] == ["A / 1", "A / 2"]


def test_an_error_cell_is_refused_by_name():
    assert "Row 3, column “Horas”: “#N/A” is a spreadsheet's error, in cell E3." in refusal(case("error-cell.xlsx"))


@in_every_kind
def test_an_error_in_the_last_cell_is_refused(save):
    content = save(Styled([TITLES, ["A", "1", 20, 5, 2], ["A", "2", 20, 5, Error()]]))
    assert "“#DIV/0!” is a spreadsheet's error, in cell E3" in refusal(content)


@pytest.mark.parametrize(("save", "result"), [(xlsx, ""), (xlsx, 0), (ods, "")])
def test_a_formula_that_was_never_computed_is_refused(save, result):
    content = save(Styled([TITLES, ["A", "1", 20, 5, 2], ["A", "2", 20, 5, Formula("=2+2", result)]]))
    assert "“=2+2” is a formula with no stored result, in cell E3" in refusal(content)


def test_an_xls_formula_with_no_result_is_reported():
    sheet = read_demand(xls(Styled([TITLES, ["A", "1", 20, 5, 2], ["A", "2", 20, 5, Formula("=2+2")]])))
    assert "Formulas with no result, taken as blank (1): E3." in warnings(sheet)[-1]


def test_computed_formulas_give_their_results():
    rows = [TITLES, ["A", "1", 20, 5, Formula("=2+2", 4)], ["A", "2", 20, 5, Formula("=2-2", 0)]]
    assert [row.hours for row in read_demand(xlsx(Styled(rows))).rows] == [4, 0]


def test_a_hidden_row_is_read_and_reported():
    sheet = read_demand(case("hidden-row.xlsx"))
    assert len(sheet.rows) == 3
    assert "hidden or filtered out, and were read all the same (1): 3." in warnings(sheet)[0]


@in_every_kind
def test_hidden_rows_columns_and_sheets_are_reported(save):
    rows = [TITLES, ["A", "1", 20, 5, 2], ["A", "2", 20, 5, 3]]
    styled = Styled(rows, hidden_rows=[2], hidden_columns=[3], hidden_sheets={"Ontem": TITLES})
    about_rows, about_columns, about_sheets = warnings(read_demand(save(styled)))
    assert "hidden or filtered out, and were read all the same (1): 3." in about_rows
    assert about_columns == "Columns that are hidden, and were read all the same (1): Potência (kW)."
    assert about_sheets == "Hidden sheets, which were not read (1): Ontem."


def test_an_error_that_was_pasted_as_a_value_is_refused():
    original = ZipFile(BytesIO(case("error-cell.xlsx")))
    pasted = BytesIO()
    with ZipFile(pasted, "w") as archive:
        for name in original.namelist():
            archive.writestr(name, original.read(name).replace(b"<f>NA()</f>", b""))
    assert "“#N/A” is a spreadsheet's error, in cell E3" in refusal(pasted.getvalue())


@in_every_kind
def test_of_two_columns_for_one_thing_the_visible_one_is_read(save):
    content = save(Styled([[*TITLES, "Horas"], ["A", "1", 20, 5, 2, 7]], hidden_columns=[4]))
    assert read_demand(content).rows[0].hours == 7


def test_a_table_on_a_hidden_sheet_is_pointed_out():
    assert "Hidden sheets, which were not read (1): Dados." in refusal(
        xlsx(Styled([["Capa"]], hidden_sheets={"Dados": TITLES}))
    )


def test_a_second_table_with_fewer_columns_is_reported():
    content = workbooks.xlsx([TITLES, ["A", "1", 20, 5, 2]], [["Setor", "Horas"], ["2", 3]])
    assert warnings(read_demand(content)) == ["Other sheets with a table, which were not read (1): Sheet2."]


@in_every_kind
def test_guarded_text_in_a_workbook(save):
    assert read_demand(save(Styled([TITLES, ['="041"', "'02", 20, 5, 4]]))).rows[0].label() == "041 / 02"


@in_every_kind
def test_a_format_gives_a_code_its_zeros_and_a_figure_its_unit(save):
    cells = [Formatted(41, '"Lote "000'), Formatted(2, "00"), Formatted(5.125, '0" L/s"'), 5, Formatted(120, '0" min"')]
    (row,) = read_demand(save(Styled([TITLES, cells]))).rows
    assert row.label() == "Lote 041 / 02"
    assert row.flow_m3h == Decimal("18.45")
    assert row.hours == 2


@in_every_kind
def test_the_format_of_negative_numbers_is_not_that_of_the_others(save):
    rows = [TITLES, ["A", Formatted(7, '000;"-"000'), 20, 5, 2]]
    assert read_demand(save(Styled(rows))).rows[0].sector == "007"


def test_a_phone_number_keeps_its_mask():
    rows = [["Irrigante", "Telefone"], ["Ana", Formatted(38999990000, r"\(00\)\ 00000\-0000")]]
    assert [farmer["phone"] for farmer in register(xlsx(Styled(rows))).farmers.values()] == ["(38) 99999-0000"]


@pytest.mark.parametrize(
    "code", ["#,##0.00", "0", "0.0_);[Red](0.0)", '_-* #,##0.00_-;-* #,##0.00_-;_-* "-"??_-', "00.0"]
)
def test_a_format_that_rounds_or_groups_changes_no_figure(code):
    rows = [TITLES, ["A", "1", Formatted(1234.567, code), 300, 2]]
    assert read_demand(xlsx(Styled(rows))).rows[0].flow_m3h == Decimal("1234.567")


@in_every_kind
def test_a_percentage_is_what_it_shows(save):
    rows = [["Data", "RHmax", "RHmin"], [dt.date(2024, 3, 13), Formatted(1, "0%"), Formatted(0.405, "0.0%")]]
    assert read_weather(save(Styled(rows))).rows[0].values == {"rh_max": 100, "rh_min": 40.5}


def test_a_percentage_is_not_a_flow():
    assert "“2000%” is not a number in a unit" in refusal(xlsx(Styled([TITLES, ["A", "1", Formatted(20, "0%"), 5, 2]])))


def test_a_whole_day_in_a_1904_workbook():
    assert read_demand(case("full-day-1904.xlsx")).rows[0].hours == 24


@in_every_kind
@pytest.mark.parametrize("counts_from_1904", [False, True])
def test_a_duration_is_whole_in_either_calendar(save, counts_from_1904):
    rows = [TITLES, ["A", "1", 20, 5, Formatted(1, "hh:mm")], ["A", "2", 20, 5, Formatted(0.25, "[h]:mm")]]
    assert [row.hours for row in read_demand(save(Styled(rows, counts_from_1904=counts_from_1904))).rows] == [24, 6]


@in_every_kind
def test_more_than_a_day_is_refused_as_that(save):
    content = save(Styled([TITLES, ["A", "1", 20, 5, Formatted(1.25, "h:mm")]], counts_from_1904=True))
    assert "“30:00:00” is more than the 24 hours" in refusal(content)


def test_a_name_that_the_spreadsheet_turned_into_a_date_is_refused():
    content = xlsx(Styled([TITLES, ["A", dt.date(2026, 2, 1), 20, 5, 2]]))
    assert "“01/02/2026” is a date, not a name" in refusal(content)
