"""Merged numbers, formatted names, units above the header, and cells beside the table."""

from decimal import Decimal

import pytest

from irrigation.spreadsheets.demand_sheet import read_demand
from irrigation.spreadsheets.messages import TableError
from irrigation.spreadsheets.register_sheet import read_register
from irrigation.spreadsheets.registered_names import KnownSector, SectorDirectory
from irrigation.spreadsheets.weather_sheet import read_weather
from tests.irrigation.spreadsheets.readers import refusal, warnings
from tests.irrigation.spreadsheets.styled_workbooks import Formatted, Styled, ods, xls, xlsx

TITLES = ["Lote", "Setor", "Vazão (m³/h)", "Potência (kW)", "Horas"]
in_every_kind = pytest.mark.parametrize("save", [xlsx, xls, ods])


def directory_of(*sector_names):
    return SectorDirectory(KnownSector("A", name, Decimal(20), Decimal(5)) for name in sector_names)


@in_every_kind
def test_rain_merged_over_days_is_refused(save):
    rows = [["Data", "Tmax", "Chuva"], ["2024-11-06", 30, 30], ["2024-11-07", 31, ""], ["2024-11-08", 32, ""]]
    with pytest.raises(TableError, match="Cells C2:C4 of column “Chuva” are merged"):
        read_weather(save(Styled(rows, merges=[(1, 2, 3, 2)])))


@in_every_kind
def test_an_area_merged_over_sectors_is_refused(save):
    rows = [[*TITLES[:4], "Área"], ["A", "1", 20, 5, 6], ["A", "2", 20, 5, ""]]
    with pytest.raises(TableError, match="Cells E2:E3 of column “Área” are merged"):
        read_register(save(Styled(rows, merges=[(1, 4, 2, 4)])), None, SectorDirectory(), {})


@in_every_kind
def test_merged_hours_count_in_each_row_and_are_reported(save):
    sheet = read_demand(save(Styled([TITLES, ["A", "1", 20, 5, 6], ["A", "2", 20, 5, ""]], merges=[(1, 4, 2, 4)])))
    assert [row.hours for row in sheet.rows] == [6, 6]
    assert warnings(sheet) == ["Merged numbers, counted in full in each of their rows (1): Horas E2:E3."]


@in_every_kind
def test_hours_that_a_merge_covers_are_reported(save):
    sheet = read_demand(save(Styled([TITLES, ["A", "1", 20, 5, 6], ["A", "2", 20, 5, ""]], merges=[(2, 3, 2, 4)])))
    assert warnings(sheet)[-1].endswith("covers them (1): Horas D3:E3.")


@in_every_kind
def test_names_are_as_their_formats_show_them(save):
    rows = [
        TITLES,
        [Formatted("Sul", '"Gleba "@'), Formatted(1.1, "0.00"), 20, 5, Formatted(4, "0.00")],
        ["", 1.1, 20, 5, 4],
        [Formatted(2.3, "00.00"), Formatted(1.5, '"S2 "0.00'), 20, 5, 4],
        [Formatted(7, "0.00"), Formatted(1.125, "0.00"), 20, 5, 4],
    ]
    labels = [row.label() for row in read_demand(save(Styled(rows, merges=[(1, 0, 2, 0)]))).rows]
    assert labels == ["Gleba Sul / 1.10", "Gleba Sul / 1.1", "02.30 / S2 1.50", "7 / 1.125"]


@in_every_kind
def test_a_formatted_name_finds_the_registered_one(save):
    cells = [Formatted(1, "0.00"), Formatted(1234, "#,##0"), Formatted(7, "0.00")]
    cells += [Formatted(2, "0.00"), Formatted(3.1, "0.00"), Formatted(4.1, "0.00")]
    content = save(Styled([["Lote", "Setor", "Horas"], *(["A", cell, 4] for cell in cells)]))
    registered = ["1", "1234", "007", "2.00", "3.1", "4,10"]
    sheet = read_demand(content, directory=directory_of(*registered))
    assert [row.sector for row in sheet.rows] == registered
    assert warnings(sheet)[-1].endswith("in another format (3): 2 → 2.00, 3.10 → 3.1, 4.10 → 4,10.")


def test_a_name_that_is_registered_as_shown_is_not_taken_for_its_stored_value():
    content = xlsx(Styled([["Lote", "Setor", "Horas"], ["A", Formatted(1.1, "0.00"), 4]]))
    assert read_demand(content, directory=directory_of("1.1", "1.10")).rows[0].sector == "1.10"


@in_every_kind
def test_units_above_the_header_are_read(save):
    rows = [["", "", "L/s", "cv", "min"], ["Lote", "Setor", "Vazão", "Potência", "Tempo"], ["A", "1", 20, 15, 20]]
    (row,) = read_demand(save(Styled(rows))).rows
    assert row.flow_m3h == 72
    assert row.power_kw == Decimal("11.032")
    assert row.hours == 1


def test_a_unit_above_the_header_that_contradicts_it_is_refused():
    content = ";L/s;;\nSetor;Vazão (m³/h);Potência;Horas\n1;20;5;4\n".encode()
    assert "“L/s” is not the unit that the column has below it" in refusal(content)


def test_an_unknown_unit_above_the_header_is_reported():
    sheet = read_demand(";m³/h;kVA;min\nSetor;Vazão;Potência;Tempo\n1;20;5;60\n".encode())
    assert warnings(sheet) == ["Texts above the header that were not read as units (1): kVA."]


@in_every_kind
def test_a_note_beside_the_table_is_reported(save):
    sheet = read_demand(save(Styled([TITLES, ["A", "1", 20, 5, 4, "", "ligou ontem"]])))
    assert warnings(sheet) == ["Columns that were not read (1): G (no title)."]


@in_every_kind
def test_the_second_column_under_a_merged_last_title_is_reported(save):
    sheet = read_demand(save(Styled([[*TITLES, ""], ["A", "1", 20, 5, 4, 30]], merges=[(0, 4, 0, 5)])))
    assert warnings(sheet) == ["Columns that were not read (1): F (no title)."]


def test_every_unread_column_of_a_users_weather_sheet_is_reported():
    sheet = read_weather("Data;Tmax;Tmin;Pressão de vapor (kPa);Direção\n2024-11-01;30;20;1,2;4\n".encode())
    assert warnings(sheet) == ["Columns that were not read (2): Pressão de vapor (kPa), Direção."]


def test_vapour_pressure_is_reported_in_an_hourly_file_too():
    sheet = read_weather("Data;Hora (UTC);Tmax;Tmin;Pressão de vapor\n2024-11-01;1200;30;20;1,2\n".encode())
    assert warnings(sheet) == ["Columns that were not read (1): Pressão de vapor."]
