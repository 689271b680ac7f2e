import datetime as dt
import re

import pytest

from irrigation.district.models import District
from irrigation.district.operating_day import operating_day
from scheduling.reports.timetable_bars import bars_of
from scheduling.solver.times import Block
from tests.factories import DATE, at, issue_day, pdf_pages
from tests.support.pages import words
from tests.support.schedules import A1, A2, B1, canal_for
from tests.support.timetables import TIMES, issue_by_the_minute, issue_times, issue_with_a_pump

PAGE = f"/days/{DATE}/"


def timetable_of(client, date=DATE):
    return client.get(f"/days/{date}/").context["timetable"]


def rows_of(client):
    return [row for group in timetable_of(client).groups for row in group.rows]


def test_a_pump_has_a_row_above_its_sectors_and_a_lone_sector_has_one(operator):
    issue_by_the_minute()
    rows = [(row.pump.name, [drawn.bar.times for drawn in row.bars]) for row in rows_of(operator)]
    assert rows == [
        ("Poço", ["21:30–00:25"]),
        ("Setor 1", ["21:30–22:40"]),
        ("Setor 2", ["22:40–00:25"]),
        ("Setor 1", ["06:00–09:00"]),
    ]


def test_bars_are_placed_to_the_minute_with_decimal_points_in_portuguese_too(operator):
    issue_by_the_minute()
    del operator.cookies["django_language"]
    text = operator.get(PAGE).text
    assert '<svg x="64.583%" y="50%" width="12.153%"' in text  # from minute 930 of 1,440, for 175
    assert 'class="changeover" x1="40.000%"' in text
    assert "style=" not in text


@pytest.mark.parametrize(
    ("fields", "draggable"),
    [
        ({}, [True, True, True, True]),
        ({"pumps_in_order": True}, [True, False, False, True]),
        ({"timing": "minutes"}, [True, False, False, True]),
    ],
)
def test_a_sector_under_its_pump_is_dragged_only_in_whole_hours_without_rules(operator, fields, draggable):
    issue_with_a_pump(**fields)
    assert [row.is_draggable for row in rows_of(operator)] == draggable


@pytest.mark.parametrize(("date", "hours"), [(DATE, 24), (dt.date(2027, 3, 27), 23), (dt.date(2027, 10, 30), 25)])
def test_half_hours_lie_in_a_column_an_hour(operator, date, hours):
    issue_by_the_minute(date, time_zone="Europe/Lisbon")
    assert [len(column.windows) for column in timetable_of(operator, date).columns] == [2] * hours


def test_the_head_shows_an_edge_at_half_past(operator):
    issue_by_the_minute()
    column = timetable_of(operator).columns[15]
    assert [window.band for window in column.windows] == ["dear", "cheap"]
    assert column.used_percents == ["0", "20"]
    assert "21:30: 10 of 50 m³/h, at 0.40" in operator.get(PAGE).text


def test_now_is_placed_within_its_hour(operator, time_machine):
    issue_by_the_minute()
    time_machine.move_to(at(7, 45), tick=False)
    assert [column.now_at for column in timetable_of(operator).columns[:3]] == [None, 75, None]


def test_a_canals_load_is_given_by_the_half_hour(operator):
    issue_by_the_minute()
    canal_for("Lote 1", capacity_m3h=20)
    issue_day()
    issue_times(TIMES)
    (load,) = operator.get(PAGE).context["canal_loads"]
    assert load.used_percents[30:38] == ["0", "50", "50", "100", "100", "100", "100", "0"]


def test_shortages_are_told_to_the_minute(operator):
    issue_by_the_minute()
    text = words(operator.get(PAGE))
    assert "3 h 05 could not be served. 3 h 05 in 2 sectors: an operator left it out." in text
    assert "Poço 3 h 05 short" in text
    assert "Setor 2 15 min short" in text


def test_the_pdf_has_the_pump_and_its_sectors_to_the_minute(operator):
    issue_by_the_minute()
    (text,) = pdf_pages(operator.get(PAGE + "timetable.pdf"))
    assert re.search(r"Poço\s+21:30–00:25.*Setor 1\s+2 h 50 short\s*21:30–22:40.*Setor 2\s+15 min short", text, re.S)


def test_the_pdf_lists_the_times_of_bars_that_have_no_room_for_them(operator):
    issue_by_the_minute(times=TIMES | {B1: [(0, 20), (30, 55)]})
    (text,) = pdf_pages(operator.get(PAGE + "timetable.pdf"))
    assert "06:00–06:20, 06:30–06:55" in text


def test_in_whole_hours_the_pdf_gives_only_the_hours(operator):
    issue_with_a_pump()
    issue_times({A1: [(0, 240)], A2: [(240, 360)], B1: []})
    (text,) = pdf_pages(operator.get(PAGE + "timetable.pdf"))
    assert re.search(r"Poço\s+06–12.*06–10.*10–12", text, re.S)


@pytest.mark.parametrize(
    ("blocks", "places"),
    [
        ([(0, 120)], ["inside"]),
        ([(0, 45)], ["after"]),
        ([(600, 645), (660, 700)], ["before", "after"]),
        ([(0, 45), (180, 200)], ["after", "after"]),
        ([(0, 45), (60, 300)], ["nowhere", "inside"]),
    ],
)
def test_a_short_bar_has_its_times_where_the_row_is_free(blocks, places):
    day = operating_day(District(timing="minutes"), DATE)
    assert [bar.label_place for bar in bars_of(day, [Block(*block) for block in blocks])] == places
