"""What the readers say reaches the user, in the user's language."""

import datetime as dt
from io import StringIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse
from django.utils import translation

from irrigation.district.imports.demand_import import import_demand
from irrigation.district.imports.register_import import import_register
from irrigation.district.imports.uploads import FileRefusedError, SentFile
from irrigation.district.models import Property, Sector
from tests.factories import DATE
from tests.irrigation.agronomy.weather_files import load
from tests.irrigation.spreadsheets.readers import case
from tests.irrigation.spreadsheets.styled_workbooks import Styled, xlsx


def sent(name):
    return SentFile(case(name), name, "maria")


def test_an_orchard_planted_in_98_is_of_1998(district):
    import_register(sent("planted-98.csv"))
    assert Sector.objects.get(name="Pomar velho").planted_on == dt.date(1998, 3, 15)


def test_guarded_codes_find_the_suspended_sector(district):
    import_register(sent("text-guard-register.csv"))
    report = import_demand(sent("text-guard-demand.csv"), DATE)
    assert Property.objects.get().name == "041"
    assert "get no water (1): 041 / 02." in report.warnings[0]


def test_the_command_reports_an_unread_weather_column(district, tmp_path):
    file = tmp_path / "weather.csv"
    errors = StringIO()
    file.write_bytes(case("conventional-daily.csv").replace(b"VENTO, VELOCIDADE", b"ARAGEM"))
    call_command("import_data", "weather", str(file), stdout=StringIO(), stderr=errors)
    assert "not read (1): ARAGEM" in errors.getvalue()


def test_the_preview_reports_an_unread_weather_column(district, operator):
    file = SimpleUploadedFile("weather.csv", case("conventional-daily.csv").replace(b"VENTO, VELOCIDADE", b"ARAGEM"))
    assert "not read (1): ARAGEM" in operator.post(reverse("send-weather"), {"file": file}, follow=True).text


def test_a_workbooks_dates_and_numbers_are_quoted_in_portuguese(district):
    content = xlsx(Styled([["Data", "Chuva"], [dt.date(2024, 3, 13), -2.5], [dt.date(2024, 3, 14), 1]]))
    with translation.override("pt-br"):
        report = load(content, "A1")
    assert "Chuva -2,5 (13/03/2024" in report.warnings[0]
    assert "14/03/2024" in report.summary


def test_a_days_weather_for_tomorrow_is_refused(district):
    with translation.override("pt-br"), pytest.raises(FileRefusedError, match="10/03/2027"):
        load("Data;Chuva\n2027-03-10;1", "A1")
