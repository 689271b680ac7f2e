"""Each test reads every place that shows the order."""

from urllib.parse import unquote

import pytest
from icalendar import Calendar

from irrigation.district.models import District, Farmer, Property
from scheduling.messages.email.compose import compose_email
from scheduling.models import Mail, ServiceOrder
from tests.factories import DATE, DAY, at, pdf_pages
from tests.scheduling.orders.timed_orders import block, issue_night, issue_times, link_of, make_timed_district
from tests.support.pages import words
from tests.support.schedules import A1, A2

NEXT = DATE + DAY
EVERYWHERE = {"paper", "halves", "page", "e-mail", "WhatsApp", "calendar"}


@pytest.fixture(autouse=True)
def _two_equal_days(db, now):
    make_timed_district()
    District.objects.update(language="en")
    issue_night(DATE)
    issue_night(NEXT)


@pytest.fixture
def places_that_say_so(operator, time_machine):
    def places(name="Ana"):
        time_machine.move_to(at(3, date=NEXT), tick=False)
        Farmer.objects.update(email="farmer@district.test")
        mail = Mail(farmer=Farmer.objects.get(name=name), date=NEXT)
        feed = Calendar.from_ical(operator.get(link_of(name) + "calendar.ics").content)
        texts = {
            "paper": pdf_pages(operator.get(f"/days/{NEXT}/orders.pdf"))[0],
            "halves": pdf_pages(operator.get(f"/days/{NEXT}/orders-to-cut.pdf"))[0],
            "page": words(operator.get(link_of(name))),
            "e-mail": compose_email(District.objects.get(), mail).body,
            "WhatsApp": unquote(operator.get(f"/days/{NEXT}/orders/").text),
            "calendar": " ".join(event["description"] for event in feed.walk("VEVENT")),
        }
        return {place for place, text in texts.items() if "Same as yesterday (Tuesday)." in text}

    return places


def test_equal_times_are_said_to_be_so(places_that_say_so):
    assert places_that_say_so() == EVERYWHERE


def test_not_once_yesterday_has_been_changed_by_a_minute(places_that_say_so):
    issue_times({A2: [block("23:05", "01:19")]}, DATE)
    assert places_that_say_so() == set()


def test_not_for_orders_of_the_first_release(places_that_say_so):
    ServiceOrder.objects.update(routine=None)
    assert places_that_say_so() == set()


def test_not_for_two_days_with_no_water(places_that_say_so):
    for date in DATE, NEXT:
        issue_times({A1: [], A2: []}, date)
    assert places_that_say_so() == set()


def test_not_for_a_new_owner(places_that_say_so):
    Property.objects.update(farmer=Farmer.objects.create(name="Rui"))
    assert places_that_say_so("Rui") == set()


def test_the_page_does_not_call_today_yesterday(operator):
    assert "Same as the day before (Tuesday)." in words(operator.get(link_of("Ana")))
