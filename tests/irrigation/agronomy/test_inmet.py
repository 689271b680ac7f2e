"""INMET's stations that an observer reads three times a day."""

import datetime as dt

import pytest

from irrigation.agronomy.station_days import weather_days
from irrigation.agronomy.weather_export import weather_rows
from irrigation.district.models import Station
from tests.irrigation.agronomy.fields import make_station
from tests.irrigation.agronomy.weather_files import BDMEP, hourly, load
from tests.irrigation.spreadsheets.readers import case

CONVENTIONAL = BDMEP.replace("A999", "83999")


def column(key):
    return [row[key] for row in weather_rows(Station.objects.get())]


def values(district, date):
    return weather_days(district, Station.objects.get(), date, date)[0].values


def test_daily_humidity_and_wind_are_read(district):
    assert load(case("conventional-daily.csv")).warnings == []
    assert column("et0_mm") == [7.41, 6.79, 8.08]


def test_the_portals_daily_figures_belong_to_the_date_of_their_row(district):
    make_station()
    assert load(case("conventional-portal.csv")).warnings == []
    assert column("date") == [dt.date(2026, 11, day) for day in (10, 11, 12)]
    assert column("rain_mm") == [0, 27.5, 4]
    assert column("tmax_c") == [32.4, 31, 28.6]
    assert column("tmin_c") == [20.1, 20.8, 19.7]


def test_the_observation_at_00_utc_counts_in_the_means_of_the_day_before(district):
    make_station()
    load(case("conventional-portal.csv"))
    day = values(district, dt.date(2026, 11, 10))
    assert day["rh_mean"] == (78 + 55 + 2 * 92) / 4
    assert day["wind_ms"] == pytest.approx((2 + 2.5 + 1) / 3, abs=0.001)
    assert day["sunshine_h"] == 7.2


def test_one_observation_is_not_a_days_mean(district):
    make_station()
    load(case("conventional-portal.csv"))
    assert column("et0_basis") == ["measured", "measured", "estimated"]


def test_a_minimum_above_the_maximum_of_another_row_is_left_out(district):
    make_station()
    report = load(case("conventional-portal.csv").replace(b'"20,1"', b'"40,1"'))
    assert "Impossible values, left out (2)" in report.warnings[0]
    assert column("tmin_c")[0] is None


def test_bdmeps_three_observations_become_a_day(district):
    header = (
        "Data Medicao;Hora Medicao;PRECIPITACAO TOTAL, HORARIO(mm);TEMPERATURA DO AR - BULBO SECO, HORARIA(°C);"
        "UMIDADE RELATIVA DO AR, HORARIA(%);VENTO, DIRECAO HORARIA(codigo);VENTO, VELOCIDADE HORARIA(m/s);\n"
    )
    rows = "2024-03-13;1200;210;24;80;9;1;\n2024-03-13;1800;null;31;40;9;3;\n2024-03-14;0000;null;26;70;5;2;\n"
    report = load(CONVENTIONAL + header + rows)
    assert values(district, dt.date(2024, 3, 13)) == {"rain_mm": 210, "rh_mean": 65, "wind_ms": 2}
    assert "not read (1): TEMPERATURA DO AR - BULBO SECO" in report.warnings[1]


def test_an_automatic_stations_lone_noon_row_stays_an_hour(district):
    load(hourly(ends=[9]))
    assert Station.objects.get().readings.get().hour == 12


def test_an_unknown_title_in_an_inmet_file_is_reported(district):
    report = load(case("conventional-daily.csv").replace(b"VENTO, VELOCIDADE", b"ARAGEM"))
    assert report.warnings == ["Columns that were not read (1): ARAGEM MEDIA DIARIA(m/s)."]
