import re

import pytest

from irrigation.district.models import District, Sector
from irrigation.district.new_district import add_outorga, add_tariff, create_district
from irrigation.district.tariff_presets import dissertation_bands
from scheduling.models import Run
from tests.factories import DATE, DAY, HEADER, at, issue_day, load_demand

PAGE = f"/days/{DATE}/"


@pytest.mark.parametrize("path", ["/", PAGE, PAGE + "orders.pdf", PAGE + "orders/1.pdf", PAGE + "runs/"])
def test_pages_need_a_login(client, schedule, path):
    assert client.get(path).url.startswith("/login/")


def test_the_api_refuses_in_json_and_the_health_check_is_open(client, schedule):
    assert "detail" in client.get(f"/api/v1/runs/{Run.objects.get().pk}/").json()
    assert client.get("/healthz").json() == {"database": "up"}


def test_portuguese_is_the_default_and_keeps_points_in_drawings(operator, schedule):
    del operator.cookies["django_language"]
    text = operator.get(PAGE, headers={"accept-language": "en"}).text
    assert "Terça-feira, 9 de março de 2027" in text
    assert "190,40" in text
    assert re.findall(r'<rect [^>]*height="(\d+)\.\d+"', text).count("0") >= 15


def test_the_day_to_show(operator, schedule, time_machine):
    load_demand(date=DATE + DAY)
    assert operator.get("/").url == PAGE
    time_machine.move_to(at(23))
    assert operator.get("/").url == PAGE
    time_machine.move_to(at(1, date=DATE + DAY))
    assert operator.get("/").url == f"/days/{DATE + DAY}/"


def test_empty_screens_say_what_comes_next(operator):
    assert "An administrator starts here." in operator.get("/", follow=True).text
    create_district(District(name="Jaíba"))
    assert "Next, the outorga." in operator.get("/", follow=True).text
    add_outorga(50)
    assert "Next, the tariff." in operator.get("/", follow=True).text
    add_tariff("Two bands", dissertation_bands(), is_default=True)
    assert "No demand for this day" in operator.get("/", follow=True).text


def test_search_ignores_case_and_accents(operator, schedule):
    text = operator.get(PAGE, {"q": "JOSE"}).text
    assert "Lote 2" in text
    assert "Lote 1" not in text
    assert "Nothing matches." in operator.get(PAGE, {"q": "%\0"}).text


def test_names_stay_text(operator, district):
    load_demand(HEADER + '<i>;"<b>Zé & ""Filhos""</b>";<u>;10;3;1')
    issue_day()
    text = operator.get(PAGE).text
    assert "&lt;b&gt;Zé &amp; &quot;Filhos&quot;&lt;/b&gt;" in text
    assert not re.search("<[ibu]>", text)


def test_changed_demand_and_unserved_hours_are_told(operator, district):
    load_demand(HEADER + "A;;1;51;9;3")
    issue_day()
    load_demand()
    text = operator.get(PAGE).text
    assert "3 h could not be served" in text
    assert "Changed since it was planned: the demand" in text


def test_a_large_district_is_paged_and_a_number_is_searched_whole(operator, district):
    load_demand(HEADER + "".join(f"Lote {number};F{number};S;1;0,3;2\n" for number in range(150)))
    issue_day()
    assert "101 to 150 of 150" in operator.get(PAGE, {"page": 2}).text
    assert "1 to 1 of 1\n" in operator.get(PAGE, {"q": "lote 1"}).text


@pytest.mark.parametrize("path", ["/days/2027-02-30/", "/days/0001-01-01/", f"{PAGE}orders/{10**30}.pdf"])
def test_what_does_not_exist(operator, schedule, path):
    assert operator.get(path).status_code == 404


def test_a_sheet_that_missed_the_cut_off_is_told_even_with_some_hours_typed_in(operator, schedule, time_machine):
    path = f"/days/{DATE + DAY}/"
    notice = "No demand came by the cut-off"
    sector = Sector.objects.first().pk
    operator.post(path + "demand/", {"sector": sector, f"hours{sector}": 2})
    assert notice not in operator.get(path).text
    time_machine.move_to(at(5, date=DATE + DAY))
    assert notice in operator.get(path).text
