from urllib.parse import unquote

import pytest
from django.test import Client
from icalendar import Calendar

from irrigation.district.models import Farmer, Property
from scheduling.models import MissedOrder
from tests.factories import DATE, DAY, HEADER, at, issue_day, load_demand, pdf_pages, qr_codes
from tests.support.pages import issue_draft, move, words

# Nine hours fill the cheap band, so every sector runs from 21:00 to 06:00.
SHEET = HEADER + "Lote 1;Ana;Setor 1;10;3;9\nLote 2;José;Setor 1;10;3;9\nLote 3;;Setor 1;10;3;9\n"


@pytest.fixture
def link(district):
    load_demand(SHEET)
    Property.objects.filter(name="Lote 3").update(farmer=Farmer.objects.get(name="Ana"))
    issue_day()
    return f"/f/{Farmer.objects.get(name='Ana').link_key}/"


@pytest.fixture
def phone():
    client = Client(enforce_csrf_checks=True)
    client.cookies["django_language"] = "en"
    return client


def events(phone, link):
    calendar = Calendar.from_ical(phone.get(link + "calendar.ics").content)
    standing = [event for event in calendar.walk("VEVENT") if event["status"] != "CANCELLED"]
    return [(event["summary"], event["dtstart"].dt, event["dtend"].dt) for event in standing]


def report_path(link, property_name):
    return f"{link}{DATE}/{Property.objects.get(name=property_name).pk}/missed/"


def test_at_two_in_the_morning_it_shows_the_running_order_and_the_next(phone, link, time_machine):
    load_demand(SHEET, DATE + DAY)
    issue_day(DATE + DAY)
    time_machine.move_to(at(2, date=DATE + DAY))
    running, coming = words(phone.get(link)).split("Next order")
    assert running.count("21:00 Tuesday Turn on Setor 1 over 06:00 Wednesday Turn off Setor 1 Water") == 2
    assert coming.count("21:00 Wednesday Turn on Setor 1 06:00 Thursday Turn off Setor 1 Water") == 2
    assert "Should be running now Setor 1 (Lote 1) Setor 1 (Lote 3)" in running
    assert "Your hours in the cheap band: 100 %" in coming


def test_it_shows_nothing_of_anyone_else(phone, link):
    texts = [phone.get(link).text, "".join(pdf_pages(phone.get(f"{link}{DATE}.pdf"))), str(events(phone, link))]
    for text in texts:
        assert [name for name in ("Lote 1", "Lote 3", "Lote 2", "José") if name in text] == ["Lote 1", "Lote 3"]


def test_it_is_in_the_districts_language_and_has_no_script(link):
    response = Client().get(link)
    assert "21:00 terça Ligar o Setor 1 06:00 quarta Desligar o Setor 1" in words(response)
    assert "<script" not in response.text
    assert not response.cookies


def test_the_calendar_follows_a_change(operator, phone, link):
    night = at(21), at(6, date=DATE + DAY)
    assert events(phone, link) == [("Lote 1: Setor 1", *night), ("Lote 3: Setor 1", *night)]
    move(operator, "Lote 1", [0, 1])
    assert events(phone, link)[0][1:] == night
    issue_draft(operator)
    assert events(phone, link) == [("Lote 1: Setor 1", at(6), at(8)), ("Lote 3: Setor 1", *night)]


def test_only_the_paper_that_was_replaced_is_told_so(operator, phone, link):
    with qr_codes() as codes:
        phone.get(f"{link}{DATE}.pdf")
        move(operator, "Lote 1", [0, 1])
        issue_draft(operator)
        phone.get(f"{link}{DATE}.pdf")
    assert ["was REPLACED" in phone.get(code).text for code in codes] == [True, False, False, False]


def test_a_replaced_order_for_tomorrow_is_shown_at_half_past_one(operator, phone, link, time_machine):
    move(operator, "Lote 1", [0, 1])
    issue_draft(operator)
    time_machine.move_to(at(1, 30, DATE - DAY))
    page = words(phone.get(link, {"d": DATE, "v": 1}))
    assert "Your order of 9 Mar 2027 was REPLACED" in page
    assert "06:00 Tuesday Turn on Setor 1 08:00 Tuesday Turn off Setor 1" in page.split("Later order")[1]


def test_a_replaced_order_of_a_past_day_does_not_point_to_the_page(operator, phone, link, time_machine):
    move(operator, "Lote 1", [0, 1])
    issue_draft(operator)
    time_machine.move_to(at(7, date=DATE + DAY))
    page = words(phone.get(link, {"d": DATE, "v": 1}))
    assert "That order is for 9 Mar 2027, which is over." in page
    assert "Follow the times" not in page


def test_a_propertys_first_order_replaces_none(operator, phone, link):
    load_demand(SHEET + "Lote 4;Rui;Setor 1;10;3;2")
    issue_day()
    new_link = f"/f/{Farmer.objects.get(name='Rui').link_key}/"
    assert "eplace" not in phone.get(new_link).text
    assert "eplace" not in pdf_pages(phone.get(f"{new_link}{DATE}.pdf"))[0]
    assert "substitui" not in unquote(operator.get(f"/days/{DATE}/orders/").text)


def test_an_order_that_was_changed_says_so_in_later_versions_too(operator, phone, link):
    move(operator, "Lote 1", [0, 1])
    issue_draft(operator)
    move(operator, "Lote 2", [0, 1])
    issue_draft(operator)
    assert words(phone.get(link)).count("This order replaces the earlier one.") == 1


@pytest.mark.parametrize("tail", ["", f"{DATE}.pdf", "calendar.ics"])
def test_a_revoked_link_is_dead(operator, phone, link, tail):
    farmer = Farmer.objects.get(name="Ana")
    operator.post(f"/register/farmers/{farmer.pk}/link/")
    farmer.refresh_from_db()
    assert phone.get(link + tail).status_code == 404
    assert phone.get(f"/f/{farmer.link_key}/{tail}").status_code == 200


def test_a_property_that_changed_hands_leaves_the_old_link(phone, link):
    jose = Farmer.objects.get(name="José")
    Property.objects.filter(name="Lote 3").update(farmer=jose)
    assert "Lote 3 order no." not in words(phone.get(link))
    text = "".join(pdf_pages(phone.get(f"/f/{jose.link_key}/{DATE}.pdf")))
    assert "Lote 3" in text
    assert "Ana" not in text


def test_a_farmer_reports_only_their_own_missed_order(phone, link, time_machine):
    time_machine.move_to(at(23))
    anas_report = report_path(link, "Lote 1")
    assert phone.post(report_path(link, "Lote 2")).status_code == 404
    assert "not carried out" in words(phone.post(anas_report, follow=True))
    assert MissedOrder.objects.get().property.name == "Lote 1"
    phone.post(anas_report, {"undo": ""})
    assert not MissedOrder.objects.exists()


@pytest.mark.parametrize(("days_later", "status_code"), [(3, 302), (4, 404)])
def test_an_order_may_be_reported_for_three_days(phone, link, time_machine, days_later, status_code):
    time_machine.move_to(at(12, date=DATE + days_later * DAY))
    assert phone.post(report_path(link, "Lote 1")).status_code == status_code


def test_a_farmer_with_no_property_is_told_so(phone, link):
    farmer = Farmer.objects.create(name="Rui")
    assert "No lot is registered in your name." in words(phone.get(f"/f/{farmer.link_key}/"))
