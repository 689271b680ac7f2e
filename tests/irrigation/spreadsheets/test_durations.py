import datetime as dt
import json

import pytest

from irrigation.spreadsheets.demand_sheet import read_demand
from irrigation.spreadsheets.durations import duration_cell
from tests.irrigation.spreadsheets.readers import refusal, warnings
from tests.irrigation.spreadsheets.workbooks import xlsx

FIGURES = "Setor;Vazão (m³/h);Potência (kW);"


def sheet_text(titles, *cells):
    return FIGURES + titles + "\n" + "".join(f"S{number};10;3;{cell}\n" for number, cell in enumerate(cells))


def read(titles, *cells, by_the_minute=True):
    return read_demand(sheet_text(titles, *cells).encode(), by_the_minute=by_the_minute)


def minutes(sheet):
    return [row.minutes for row in sheet.rows]


@pytest.mark.parametrize(
    ("title", "cell", "expected"),
    [
        ("Horas", "1:10", 70),
        ("Horas", "01:10:00", 70),
        ("Horas", "1h10", 70),
        ("Horas", "1 h 5 min", 65),
        ("Horas", "1 hora e 10 minutos", 70),
        ("Horas", "1,5", 90),
        ("Horas", "1,1667", 70),
        ("Horas", "70 min", 70),
        ("Horas", "0", 0),
        ("Tempo (min)", "70", 70),
        ("Minutos", "70", 70),
        ("Minutos", "20", 20),
    ],
)
def test_a_duration_is_exact_and_raises_no_warning(title, cell, expected):
    sheet = read(title, cell)
    assert minutes(sheet) == [expected]
    assert warnings(sheet) == []


def test_a_time_cell_is_exact():
    rows = [["Setor", "Vazão (m³/h)", "Potência (kW)", "Horas"], ["A", 10, 3, dt.time(1, 10)]]
    assert minutes(read_demand(xlsx(rows), by_the_minute=True)) == [70]


@pytest.mark.parametrize(("cell", "expected"), [("1:10:29", 70), ("1:10:30", 71), ("0:00:05", 1), ("1,33", 80)])
def test_seconds_go_to_the_nearest_minute_with_a_warning(cell, expected):
    sheet = read("Horas", cell)
    assert minutes(sheet) == [expected]
    assert warnings(sheet) == ["Sectors whose seconds were rounded to the nearest minute (1): S0."]


def test_in_whole_hours_the_minutes_are_kept_and_seconds_still_ask_for_another_hour():
    sheet = read("Horas", "1:10", "2:00:10", by_the_minute=False)
    assert minutes(sheet) == [70, 121]
    assert warnings(sheet) == ["Sectors whose part of an hour was rounded up (2): S0, S1."]


def test_minutes_below_an_hour_beside_whole_hours_are_added_to_them():
    sheet = read("Horas;Minutos", "1;10", "2;0", ";45", "3;")
    assert minutes(sheet) == [70, 120, 45, 180]
    assert warnings(sheet) == ["Sectors whose minutes were added to their hours (1): S0."]


def test_minutes_that_repeat_the_hours_are_not_added():
    assert minutes(read("Horas;Minutos", "1,17;70", "2;70", "1;30")) == [70, 70, 30]


def test_in_json_the_minutes_are_the_whole_run():
    rows = [{"sector": "A", "flow_m3h": 10, "power_kw": 3, "hours": 1, "minutes": 30}]
    assert minutes(read_demand(json.dumps(rows).encode(), by_the_minute=True)) == [30]


def test_hours_and_minutes_that_disagree_are_refused():
    assert "“70” does not agree with the hours" in refusal(sheet_text("Horas;Minutos", "4;70"), by_the_minute=True)


def test_in_whole_hours_a_column_of_minutes_never_changes_the_hours():
    sheet = read("Horas;Minutos", "1;10", by_the_minute=False)
    assert minutes(sheet) == [60]
    assert warnings(sheet) == ["Columns that were not read (1): Minutos."]


def test_more_minutes_than_a_day_has_are_refused():
    assert "more than the 24 hours" in refusal(sheet_text("Minutos", "1441"), by_the_minute=True)


def test_minutes_that_may_be_over_a_thousand_are_never_taken_for_one():
    assert "no thousands separator" in refusal(sheet_text("Minutos", "1,200", "20,5"), by_the_minute=True)


def test_every_minute_of_a_day_is_read_back_from_its_cell():
    assert minutes(read("Horas", *map(duration_cell, range(1441)))) == list(range(1441))
