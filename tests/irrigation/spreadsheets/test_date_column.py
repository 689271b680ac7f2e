"""A guess about a date is never silent."""

import datetime as dt

import pytest

from irrigation.spreadsheets.demand_sheet import read_demand
from irrigation.spreadsheets.messages import TableError
from irrigation.spreadsheets.weather_sheet import read_weather
from tests.irrigation.spreadsheets.readers import case, register, warnings
from tests.irrigation.spreadsheets.styled_workbooks import Styled, xls, xlsx

pytestmark = pytest.mark.usefixtures("now")


def series(*dates, title="Data"):
    return read_weather("\n".join([f"{title};Tmax;Tmin", *(f"{date};30;20" for date in dates)]).encode())


def dates_of(sheet):
    return [row.date.isoformat() for row in sheet.rows]


def planting(*dates):
    rows = [f"A;{number};20;5;{date}" for number, date in enumerate(dates, 1)]
    return register("\n".join(["Lote;Setor;Vazão (m³/h);Potência;Plantio", *rows]).encode())


def doubts(title, text):
    content = f"{title};Setor;Vazão;Potência;Horas\n{text};A;20;5;2".encode()
    return [doubt.render() for doubt in read_demand(content, date=dt.date(2027, 3, 9)).doubts]


def test_sparse_dates_in_portuguese_have_the_day_first_and_say_so():
    sheet = read_weather(case("sparse-rain-dates.csv"))
    assert dates_of(sheet) == ["2026-11-02", "2026-12-03"]
    assert "the day was taken to come before the month: “02/11/2026”" in warnings(sheet)[-1]


def test_two_dates_in_portuguese_do_not_make_a_series():
    assert dates_of(series("02/11/2026", "02/12/2026")) == ["2026-11-02", "2026-12-02"]


@pytest.mark.parametrize(
    "dates", [("01/03/2026", "02/03/2026"), ("01/03/2026", "25/07/2026"), ("2026-03-01", "2026-07-02")]
)
def test_dates_that_leave_no_doubt_get_no_warning(dates):
    assert warnings(series(*dates)) == []


@pytest.mark.parametrize(("title", "second"), [("Date", "03/02/2026"), ("Data", "03/13/2026")])
def test_month_first_is_reported(title, second):
    sheet = series("03/01/2026", second, title=title)
    assert dates_of(sheet)[0] == "2026-03-01"
    assert "the month was taken to come before the day" in warnings(sheet)[0]


def test_a_portuguese_series_that_only_makes_sense_month_first_is_refused():
    with pytest.raises(TableError, match="follow one another only if the month comes first"):
        series(*(f"03/0{day}/2026" for day in range(1, 5)))


def test_a_planting_year_of_two_digits_is_in_the_past_and_is_reported():
    sheet = planting("15/03/98", "15/03/18")
    assert [sector["planted_on"].year for sector in sheet.sectors.values()] == [1998, 2018]
    assert warnings(sheet) == ["Column “Plantio” has years of two digits: “15/03/98” was read as 15/03/1998."]


def test_a_weather_year_of_two_digits_is_reported():
    assert "“15/mar/99” was read as 15/03/1999" in warnings(series("15/mar/99"))[0]


def test_a_planting_date_that_could_be_read_either_way_is_reported():
    assert "“05/03/2020” is 05/03/2020 (day 5 of month 3)" in warnings(planting("05/03/2020"))[0]


def test_a_planting_date_to_come_is_reported():
    assert "no computed water until then (1): A / 2 (15/03/2098)." in warnings(planting("15/03/2020", "15/03/2098"))[0]


@pytest.mark.parametrize("save", [xlsx, xls])
@pytest.mark.parametrize(("counts_from_1904", "serial"), [(False, 45365), (True, 43903)])
def test_dates_and_bare_day_counts_follow_the_workbooks_calendar(save, counts_from_1904, serial):
    rows = [["Data", "Tmax", "Tmin"], [dt.date(2024, 3, 13), 30, 20], [serial, 30, 20]]
    sheet = read_weather(save(Styled(rows, counts_from_1904=counts_from_1904)))
    assert dates_of(sheet) == ["2024-03-13", "2024-03-14"]
    assert f"taken as a count of days: “{serial}” is 14/03/2024" in warnings(sheet)[0]


def test_dates_that_a_spreadsheet_half_converted_are_reported():
    rows = [["Data", "Tmax", "Tmin"], [dt.date(2024, 12, 3), 30, 20], ["13/03/2024", 30, 20]]
    assert "may have swapped day and month. Check 03/12/2024" in warnings(read_weather(xlsx(Styled(rows))))[0]


@pytest.mark.parametrize(("title", "text"), [("Data", "09/03/27"), ("Date", "03/09/2027"), ("Date", "09/03/2027")])
def test_a_demand_date_that_is_the_given_day_is_not_doubted(title, text):
    assert doubts(title, text) == []


def test_a_portuguese_demand_date_is_not_turned_round_to_fit():
    assert "says 03/09/2027, but the file was given for 09/03/2027" in doubts("Data", "03/09/2027")[0]
