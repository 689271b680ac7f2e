"""Lote 2 passes from José to Rita after the day was issued."""

from urllib.parse import unquote

import pytest

from irrigation.district.models import Farmer, Property
from tests.factories import DATE, DAY, SHEET, at, issue_day, load_demand, pdf_pages, qr_codes
from tests.support.pages import sheet_rows, words
from tests.support.schedules import B1, issue_by_hand

DAY_PAGE = f"/days/{DATE}/"


@pytest.fixture
def buyer(schedule):
    Farmer.objects.filter(name="José").update(phone="(38) 99999-1111")
    rita = Farmer.objects.create(name="Rita", phone="(38) 99999-2222")
    Property.objects.filter(name="Lote 2").update(farmer=rita)
    return rita


@pytest.fixture
def seller(buyer):
    return Farmer.objects.get(name="José")


def page_of(client, farmer):
    return words(client.get(f"/f/{farmer.link_key}/"))


def test_the_day_is_outdated_until_it_is_planned_again(operator, buyer):
    assert "Changed since it was planned: who holds a lot." in words(operator.get(DAY_PAGE))
    assert operator.get(f"/api/v1/schedules/{DATE}/").json()["is_outdated"] is True
    assert issue_day().changed_orders == 1
    assert operator.get(f"/api/v1/schedules/{DATE}/").json()["is_outdated"] is False


def test_the_orders_page_and_its_whatsapp_link_address_the_buyer(operator, buyer, seller):
    page = unquote(operator.get(DAY_PAGE + "orders/").text)
    assert "Rita" in page
    assert "5538999992222" in page
    assert buyer.link_key in page
    assert "José" not in page
    assert "5538999991111" not in page
    assert seller.link_key not in page


def test_the_buyers_name_finds_the_order(operator, buyer):
    assert "Lote 2" in operator.get(DAY_PAGE + "orders/", {"q": "rita"}).text


def test_the_printed_order_has_the_buyers_name_and_link(operator, buyer):
    with qr_codes() as codes:
        _first, second = pdf_pages(operator.get(DAY_PAGE + "orders.pdf"))
    assert "Rita" in second
    assert buyer.link_key in codes[1]


def test_a_day_that_is_over_stays_the_sellers(operator, buyer, seller, time_machine):
    time_machine.move_to(at(7, date=DATE + DAY))
    assert "José" in pdf_pages(operator.get(DAY_PAGE + "orders.pdf"))[1]
    assert "09/03 · Lote 2 · 3 h" in page_of(operator, seller)
    assert "09/03 · Lote 2" not in page_of(operator, buyer)


@pytest.mark.parametrize("is_planned_again", [False, True])
def test_the_sellers_link_says_that_the_property_is_anothers(operator, seller, is_planned_again):
    if is_planned_again:
        issue_day()
    page = page_of(operator, seller)
    assert "Lote 2 is no longer registered in your name" in page
    assert "It is not out yet" not in page


def test_the_buyers_first_order_replaces_none(operator, buyer):
    issue_day()
    assert "replaces" not in page_of(operator, buyer)


def test_reports_keep_each_farmers_days_apart(operator, buyer):
    load_demand(SHEET.replace("José", "").replace("30;9;3", "30;9;1"), DATE + DAY)
    issue_day(DATE + DAY)
    period = {"first": DATE, "last": DATE + DAY}
    rows = sheet_rows(operator.get("/reports/properties.xlsx", period))
    assert [row[:3] for row in rows] == [["Lote 1", "Ana", 160], ["Lote 2", "José", 90], ["Lote 2", "Rita", 30]]
    assert "Lote 2 José 90" in words(operator.get("/reports/", period | {"q": "josé"}))


def test_water_that_ran_before_the_sale_stays_the_sellers_when_the_day_is_replanned(schedule, operator, time_machine):
    issue_by_hand({B1: [0, 1, 2]})
    time_machine.move_to(at(10))
    Property.objects.filter(name="Lote 2").update(farmer=Farmer.objects.create(name="Rita"))
    assert operator.get(f"/api/v1/schedules/{DATE}/").json()["is_outdated"] is False
    assert issue_day().orders.get(property_name="Lote 2").farmer_name == "José"
