import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from irrigation.district.day_demand import demand_by_sector
from irrigation.district.models import ColumnName, Sector, Upload
from tests.factories import DATE, DAY, HEADER, SHEET, load_demand, make_user

pytestmark = pytest.mark.usefixtures("district")
UNKNOWN_TITLES = "Talhão;Q (L/s);P;T\nA;10;9;2"
MEANINGS = "&column0=sector&column1=flow&column2=power&column3=hours"


def send(client, content=SHEET, kind="demand", **fields):
    """Send the file, and return the address of the preview."""
    file = SimpleUploadedFile("manhã.csv", content.encode())
    return client.post(reverse(f"send-{kind}"), {"file": file, "date": DATE, **fields}).url


def hours(date=DATE):
    return sorted(row.hours for row in demand_by_sector(date).values())


def test_nothing_is_saved_before_the_preview_is_accepted(operator):
    assert f'value="{DATE}"' in operator.get(reverse("send-demand")).text
    preview = send(operator)
    page = operator.get(preview).text
    assert "Sectors: 3. Hours: 9. New in the register: 3." in page
    assert "Lote 2 / Setor 1" in page
    assert not Sector.objects.exists()
    assert "manhã.csv" not in operator.get(reverse("files")).text
    assert operator.post(preview).url == reverse("day", args=[DATE])
    assert hours() == [2, 3, 4]
    assert "no longer waiting" in operator.post(preview, follow=True).text
    upload = Upload.objects.get()
    assert upload.sender == "operator"
    assert upload.name == "manhã.csv"
    assert operator.get(reverse("original", args=[upload.pk])).getvalue() == SHEET.encode()


def test_the_preview_tells_what_changes_and_the_day_that_it_is_outdated(operator, schedule):
    preview = send(operator, SHEET.replace(";3;4", ";3;5"))
    assert "Lote 1 / Setor 1: 4 → 5 h" in operator.get(preview).text
    assert "This schedule is outdated." in operator.post(preview, follow=True).text


def test_faults_are_shown_as_text_and_cannot_be_accepted(operator):
    preview = send(operator, HEADER + "A;;1;<b>;3;4\nA;;2;10;3;25")
    page = operator.post(preview).text
    assert "“&lt;b&gt;” is not a number" in page
    assert "Row 3, column “Horas”" in page
    assert hours() == []


def test_the_unit_can_be_stated_on_the_preview(operator):
    preview = send(operator, SHEET.replace("m³/h", "m³/s"))
    assert "cannot be true of these pumps" in operator.get(preview).text
    operator.post(preview + "&flow_unit=m3/h")
    assert sorted(Sector.objects.values_list("flow_m3h", flat=True)) == [10, 20, 30]


def test_columns_are_mapped_on_screen_and_remembered(operator):
    preview = send(operator, UNKNOWN_TITLES)
    page = operator.get(preview).text
    assert "No column is headed “Setor”" in page
    assert '<label for="column0">Talhão</label>' in page
    assert "Sectors: 1. Hours: 2." in operator.get(preview + MEANINGS).text
    assert not ColumnName.objects.exists()
    operator.post(preview + MEANINGS)
    assert Sector.objects.get().flow_m3h == 36
    load_demand(UNKNOWN_TITLES.replace(";2", ";7"), DATE + DAY)
    assert hours(DATE + DAY) == [7]


@pytest.mark.parametrize("kind", Upload.Kind.values)
@pytest.mark.parametrize("content", ["", "\x00\x01\x02", "só uma linha", "PK\x03\x04"])
def test_what_is_no_table_gets_a_preview_that_says_so(operator, kind, content):
    assert "The file cannot be imported." in operator.get(send(operator, content, kind)).text


def test_no_file_or_a_wrong_date_is_told(operator):
    assert "Choose a file." in operator.post(reverse("send-demand"), {"date": DATE}).text
    page = operator.post(send(operator) + "&date=31/02/2027")
    assert list(page.context["form"].errors) == ["date"]
    assert hours() == []


def test_the_register_and_the_weather_go_the_same_way(operator):
    assert operator.post(send(operator, SHEET, "register")).url == reverse("lots")
    preview = send(operator, "Data;Chuva\n08/03/2027;2,5", "weather", station="A539")
    assert operator.get(preview).context["faults"] == []
    assert operator.post(preview).url == reverse("weather")
    assert Sector.objects.count() == 3
    assert hours() == []


def test_a_viewer_neither_sends_files_nor_sees_the_originals(operator):
    load_demand()
    original = reverse("original", args=[Upload.objects.get().pk])
    preview = send(operator)
    operator.force_login(make_user("board", "viewer"))
    assert [operator.get(path).status_code for path in (reverse("send-demand"), preview, original)] == [403] * 3
    assert "sheet.csv" in operator.get(reverse("files")).text
