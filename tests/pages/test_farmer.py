import pytest
from django.test import Client
from icalendar import Calendar

from irrigation.district.models import Farmer, Property
from scheduling.models import MissedOrder
from scheduling.orders.paper import Paper
from tests.factories import DATE, DAY, HEADER, at, issue_day, load_demand, pdf_pages
from tests.pages.forms import issue_draft, move, words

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
    found = Calendar.from_ical(phone.get(link + "calendar.ics").content).walk("VEVENT")
    return [(each["summary"], each["dtstart"].dt, each["dtend"].dt) for each in found if each["status"] != "CANCELLED"]


def test_at_two_in_the_morning_it_shows_the_running_order_and_the_next(phone, link, time_machine):
    load_demand(SHEET, DATE + DAY)
    issue_day(DATE + DAY)
    time_machine.move_to(at(2, date=DATE + DAY))
    running, coming = words(phone.get(link)).split("Next order")
    assert running.count("Turn on 21:00 Tuesday Turn off 06:00 Wednesday on now") == 2
    assert coming.count("Turn on 21:00 Wednesday Turn off 06:00 Thursday") == 2
    assert "on now" not in coming
    assert "Your hours in the cheap band: 100 %" in coming


def test_it_shows_nothing_of_anyone_else(phone, link):
    texts = [phone.get(link).text, "".join(pdf_pages(phone.get(f"{link}{DATE}.pdf"))), str(events(phone, link))]
    for text in texts:
        assert [name in text for name in ("Lote 1", "Lote 3", "Lote 2", "José")] == [True, True, False, False]


def test_it_is_in_the_districts_language_and_has_no_script(link):
    response = Client().get(link)
    assert "Ligar 21:00 terça-feira Desligar 06:00 quarta-feira" in words(response)
    assert "<script" not in response.text
    assert not response.cookies


def test_the_calendar_follows_a_change(operator, phone, link):
    night = at(21), at(6, date=DATE + DAY)
    assert events(phone, link) == [("Lote 1: Setor 1", *night), ("Lote 3: Setor 1", *night)]
    move(operator, "Lote 1", [0, 1])
    assert events(phone, link)[0][1:] == night
    issue_draft(operator)
    assert events(phone, link) == [("Lote 1: Setor 1", at(6), at(8)), ("Lote 3: Setor 1", *night)]


def test_only_the_paper_that_was_replaced_is_told_so(operator, phone, link, monkeypatch):
    codes, draw = [], Paper.qr_code
    monkeypatch.setattr(Paper, "qr_code", lambda *arguments: (codes.append(arguments[-1]), draw(*arguments)))
    phone.get(f"{link}{DATE}.pdf")
    move(operator, "Lote 1", [0, 1])
    issue_draft(operator)
    phone.get(f"{link}{DATE}.pdf")
    assert ["was REPLACED" in phone.get(code).text for code in codes] == [True, False, False, False]


@pytest.mark.parametrize("tail", ["", f"{DATE}.pdf", "calendar.ics"])
def test_a_revoked_link_is_dead(operator, phone, link, tail):
    farmer = Farmer.objects.get(name="Ana")
    operator.post(f"/register/farmers/{farmer.pk}/link/")
    farmer.refresh_from_db()
    assert phone.get(link + tail).status_code == 404
    assert phone.get(f"/f/{farmer.link_key}/{tail}").status_code == 200


def test_a_lot_that_changed_hands_leaves_the_old_link(phone, link):
    jose = Farmer.objects.get(name="José")
    Property.objects.filter(name="Lote 3").update(farmer=jose)
    assert "Lote 3" not in phone.get(link).text
    text = "".join(pdf_pages(phone.get(f"/f/{jose.link_key}/{DATE}.pdf")))
    assert ("Lote 3" in text, "Ana" in text) == (True, False)


def test_a_farmer_reports_only_their_own_missed_order(phone, link, time_machine):
    time_machine.move_to(at(23))
    own, other = (f"{link}{DATE}/{Property.objects.get(name=name).pk}/missed/" for name in ("Lote 1", "Lote 2"))
    assert phone.post(other).status_code == 404
    assert "not carried out" in words(phone.post(own, follow=True))
    assert MissedOrder.objects.get().property.name == "Lote 1"
    phone.post(own, {"undo": ""})
    assert not MissedOrder.objects.exists()
