"""Ana sells Lote 1 to Rita."""

import pytest
from django.core.exceptions import ValidationError
from django.test import Client
from django.utils import timezone
from icalendar import Calendar

from irrigation.access.models import Change
from irrigation.district.imports.register_import import import_register
from irrigation.district.models import District, Farmer, Property, WaterRequest
from irrigation.district.sales import complete_due_sales
from irrigation.refusal import RefusalError
from scheduling.farmers.personal_data import personal_data
from scheduling.messages.email.compose import compose_email
from scheduling.models import Mail
from scheduling.schedules.outdated import is_outdated
from tests.factories import DATE, DAY, SHEET, at, issue_day, load_demand, pdf_pages, sent
from tests.support.events import current, lot, record, take_back, times
from tests.support.pages import words

NEXT = DATE + DAY


@pytest.fixture
def two_days(schedule, time_machine):
    """At noon of the first."""
    load_demand(date=NEXT)
    issue_day(NEXT)
    time_machine.move_to(at(12), tick=False)


def sell(first_day=NEXT, **fields):
    buyer = Farmer(name="Rita", email="rita@example.org")
    return record("lot-sold", **{"property": lot("Lote 1"), "buyer": buyer, "first_day": first_day} | fields)


def named(date):
    return current(date).orders.get(property_name="Lote 1").farmer_name


def opened(name, path=""):
    client = Client()
    client.cookies["django_language"] = "en"
    return client.get(f"/f/{Farmer.objects.get(name=name).link_key}/{path}")


def days_seen(name):
    return [date for date in (DATE, NEXT) if opened(name, f"{date}.pdf").status_code == 200]


def days_in_calendar(name, status="CONFIRMED"):
    events = Calendar.from_ical(opened(name, "calendar.ics").content).walk("VEVENT")
    return {DATE if event.start < at(6, date=NEXT) else NEXT for event in events if event["status"] == status}


def test_the_orders_pass_from_that_date_with_the_same_times(two_days):
    before = times(NEXT)
    sell()
    assert (named(DATE), named(NEXT)) == ("Ana", "Rita")
    assert times(NEXT) == before
    assert current().version == 1
    assert current(NEXT).changed_orders == 1
    assert not is_outdated(District.objects.get(), current(NEXT), timezone.now())


@pytest.mark.parametrize(("days_later", "has_the_clock_ticked"), [(0, True), (1, False), (1, True), (2, True)])
def test_each_sees_only_their_own_days(two_days, time_machine, days_later, has_the_clock_ticked):
    days_in_calendar("Ana")
    sell()
    time_machine.move_to(at(12, date=DATE + days_later * DAY), tick=False)
    if has_the_clock_ticked:
        complete_due_sales(timezone.now())
    assert days_seen("Ana") == [DATE]
    assert days_seen("Rita") == [NEXT]
    assert days_in_calendar("Ana") == {DATE}
    assert days_in_calendar("Rita") == {NEXT}
    assert DATE not in days_in_calendar("Rita", "CANCELLED")


def test_a_day_issued_after_the_sale_never_reaches_the_seller(schedule):
    sell()
    load_demand(date=NEXT)
    issue_day(NEXT)
    assert named(NEXT) == "Rita"
    assert days_in_calendar("Ana") | days_in_calendar("Ana", "CANCELLED") == {DATE}


def test_both_pages_say_what_is_to_come(two_days):
    sell()
    assert "The orders of Lote 1 go to another farmer from" in words(opened("Ana"))
    assert "The orders of Lote 1 are yours from" in words(opened("Rita"))
    assert "no longer registered" not in words(opened("Ana")) + words(opened("Rita"))


def test_the_printed_order_is_the_buyers(two_days, operator):
    sell(reason="Deed 12")
    [page] = pdf_pages(operator.get(f"/days/{NEXT}/orders/{lot('Lote 1').pk}.pdf"))
    assert "Rita" in page
    assert "Lote 1 changes hands on this day: Deed 12." in page


def test_the_buyer_is_mailed_the_order_and_the_seller_only_a_note(two_days):
    Farmer.objects.filter(name="Ana").update(email="ana@example.org")
    sell()
    bodies = {mail.farmer.name: compose_email(District.objects.get(), mail).body for mail in Mail.objects.all()}
    assert "Setor 1" in bodies["Rita"]
    assert "Setor 1" not in bodies["Ana"]


def test_the_sellers_request_does_not_bind_the_buyer(two_days):
    days = {"first_day": NEXT, "last_day": NEXT, "applies_until": NEXT}
    WaterRequest.objects.create(property=lot("Lote 1"), farmer=lot("Lote 1").farmer, kind="skip", **days)
    assert issue_day(NEXT).minutes == 180
    sale = sell()
    assert current(NEXT).minutes == 540
    take_back(sale)
    assert current(NEXT).minutes == 180


def test_the_register_changes_when_the_day_comes(two_days):
    sell()
    complete_due_sales(at(5, 59, NEXT))
    assert lot("Lote 1").farmer.name == "Ana"
    complete_due_sales(at(6, 0, NEXT))
    assert lot("Lote 1").farmer.name == "Rita"


def test_a_sale_from_the_running_day_holds_at_once(two_days):
    sell(DATE)
    assert lot("Lote 1").farmer.name == "Rita"
    assert (named(DATE), named(NEXT)) == ("Rita", "Rita")


def test_a_sheet_that_still_names_the_seller_does_not_undo_it(district):
    load_demand()
    Property.objects.update(farmer=Farmer.objects.get(name="Ana"))
    sell(DATE - DAY, buyer=Farmer(name="Rita"))
    report = load_demand(SHEET.replace("José", "Ana"), NEXT)
    assert lot("Lote 1").farmer.name == "Rita"
    assert "Lote 1" in report.warnings[0]


def test_a_register_that_still_names_the_seller_does_not_undo_it(two_days):
    sell(DATE)
    report = import_register(sent("Lote;Irrigante\nLote 1;Ana\n"))
    assert lot("Lote 1").farmer.name == "Rita"
    assert "sale is recorded" in report.warnings[0]


def test_a_file_that_names_the_buyer_does_not_bring_it_forward(two_days):
    sell()
    load_demand(SHEET.replace("Ana", "Rita"), NEXT)
    import_register(sent("Lote;Irrigante\nLote 1;Rita\n"))
    assert lot("Lote 1").farmer.name == "Ana"
    assert Farmer.objects.filter(name="Rita").count() == 1


@pytest.mark.parametrize("first_day", [DATE, NEXT])
def test_it_can_be_taken_back(two_days, first_day):
    take_back(sell(first_day))
    complete_due_sales(at(12, date=NEXT))
    assert lot("Lote 1").farmer.name == "Ana"
    assert (named(DATE), named(NEXT)) == ("Ana", "Ana")
    assert days_seen("Rita") == []


def test_it_cannot_be_taken_back_after_the_next_sale(two_days):
    first = sell(DATE)
    sell(buyer=Farmer.objects.get(name="José"))
    with pytest.raises(RefusalError, match="changed hands again"):
        take_back(first)


def test_a_double_click_registers_one_buyer(two_days):
    assert sell() == sell()
    assert Farmer.objects.filter(name="Rita").count() == 1


def test_a_lot_is_not_sold_twice_ahead_nor_to_its_own_farmer(two_days):
    with pytest.raises(ValidationError, match="holds the lot already"):
        sell(buyer=Farmer.objects.get(name="Ana"))
    sell()
    with pytest.raises(ValidationError, match="sold already"):
        sell(NEXT + DAY)


def test_the_audit_trail_numbers_the_buyer_and_their_export_has_the_sale(two_days):
    buyer = sell().buyer
    assert "Rita" not in str(list(Change.objects.values()))
    assert personal_data(buyer, "maria")["lots_bought"] == [
        {"property__name": "Lote 1", "first_day": NEXT, "reason": ""}
    ]
