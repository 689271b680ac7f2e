"""The pages of "Something happened", and where an event's reason is then read."""

import re

import pytest
from icalendar import Calendar

from irrigation.district.models import District, Event, Farmer
from scheduling.models import Run
from scheduling.orders.plain_text import orders_as_text
from scheduling.views import day_events
from tests.factories import DATE, DAY, at, issue_day, load_demand, make_user, pdf_pages
from tests.support.events import current, do_queued_runs, lot, minutes, record, take_back
from tests.support.pages import fields_of, sheet_rows, submit, words
from tests.support.schedules import A1, A2, B1, canal_for, issue_by_hand

DAY_PAGE = f"/days/{DATE}/"
EVENTS = f"{DAY_PAGE}events/"
REASON = "<b>Seal</b> & shaft"


@pytest.fixture(autouse=True)
def dispatched(monkeypatch):
    runs = []
    monkeypatch.setattr(day_events, "dispatch", runs.append)
    return runs


def confirm(client, previewed, **changes):
    digest = re.search(r'name="confirm" value="(\w+)"', previewed.text)[1]
    return client.post(
        previewed.request["PATH_INFO"], fields_of(previewed) | {"confirm": digest} | changes, follow=True
    )


def test_the_preview_says_who_is_affected_and_changes_nothing(operator, schedule):
    text = words(submit(operator, f"{EVENTS}rain/", {}))
    assert "170 m³ in 2 lots. Version 2 will be issued." in text
    assert "Lote 1 Ana 6 h Lote 2 José 3 h" in text
    assert not Event.objects.exists()


@pytest.mark.parametrize("percent", [100, 50, 25])
def test_the_preview_has_the_volume_that_is_then_called_off(operator, schedule, time_machine, percent):
    time_machine.move_to(at(23, 10), tick=False)
    operator.force_login(make_user("night"))
    text = words(submit(operator, f"{EVENTS}rain/", {"percent": percent}))
    record("rain", first_day=DATE, percent=percent)
    assert f"{current().called_off_m3:g} m³ in" in text
    assert "The times up to 00:00 stay" in text


def test_the_preview_of_a_closure_has_only_the_hours_in_it(operator, schedule):
    canal = canal_for("Lote 2")
    issue_by_hand({B1: [2, 3, 4]})
    fields = {"canal": canal.pk, "starts": f"{DATE}T09:00", "hours": "6"}
    text = words(submit(operator, f"{EVENTS}canal-shut/", fields))
    assert "09:00 – 15:00" in text
    assert "60 m³ in 1 lot." in text


def test_the_preview_of_days_that_are_not_issued(operator, district):
    load_demand()
    text = words(submit(operator, f"{EVENTS}pump-broken/", {"property": "lote 2", "last_day": DATE + 9 * DAY}))
    assert "90 m³ in 1 lot. Not issued yet" in text
    assert "Later days will be planned with this, for 1 lot." in text


def test_one_confirmation_issues_the_version_and_a_second_click_adds_nothing(operator, schedule):
    previewed = submit(operator, f"{EVENTS}rain/", {})
    assert "Version 2 of 2027-03-09 is issued. Orders changed: 2." in words(confirm(operator, previewed))
    assert "This is recorded already." in words(confirm(operator, previewed))
    assert current().version == 2


def test_a_search_is_sent_to_the_worker(operator, schedule, dispatched):
    confirm(operator, submit(operator, f"{EVENTS}rain/", {"percent": 50}))
    assert dispatched == [Run.objects.get(state="queued")]


def test_what_was_changed_after_the_preview_is_previewed_again(operator, schedule):
    response = confirm(operator, submit(operator, f"{EVENTS}rain/", {}), percent=50)
    assert "You changed the form." in words(response)
    assert not Event.objects.exists()


def test_a_pump_is_chosen_by_its_name(operator, schedule):
    confirm(operator, submit(operator, f"{EVENTS}pump-broken/", {"property": A2, "last_day": DATE}))
    assert minutes() == {A1: 240, A2: 0, B1: 180}


def test_a_lot_is_sold_to_a_registered_farmer(operator, schedule):
    buyer = Farmer.objects.get(name="José")
    previewed = submit(operator, f"{EVENTS}lot-sold/", {"property": "Lote 1", "buyer": buyer.pk})
    assert "The orders pass from Ana to José" in words(previewed)
    confirm(operator, previewed)
    assert current().orders.filter(farmer=buyer).count() == 2


@pytest.mark.parametrize(
    ("kind", "typed", "cause"),
    [
        ("rain", {"percent": "0"}, "greater than or equal to 1"),
        ("rain", {"last_day": "2027-03-08"}, "The end comes before the start"),
        ("rain", {"last_day": "2072-03-09"}, "a year at most"),
        ("rain", {"first_day": "2027-03-01"}, "That day is over"),
        ("power-cut", {}, "Say for how many hours"),
        ("power-cut", {"hours": "six"}, "Enter a number"),
        ("power-cut", {"hours": "0,001"}, "Say for how many hours"),
        ("power-cut", {"hours": "2", "ends": "2027-03-09T12:00"}, "not both"),
        ("power-cut", {"starts": "9999-12-31T23:00", "hours": "48"}, "Check the year"),
        ("power-cut", {"starts": "2027-03-08T10:00", "hours": "2"}, "mark the lots that went without water"),
        ("power-cut", {"starts": "2072-03-09T10:00", "hours": "2"}, "more than a year from now"),
        ("rain", {"first_day": "2072-03-09"}, "more than a year from now"),
        ("canal-shut", {"hours": "2"}, "This field is required"),
        ("pump-broken", {"property": "Lote", "last_day": "2027-03-09"}, "choose from the list"),
        ("lot-sold", {"property": "Lote 1"}, "Choose the buyer"),
        ("lot-sold", {"property": "Lote 1", "name": "Rita", "email": "rita"}, "Enter a valid value"),
        ("lot-sold", {"property": "Lote 1", "name": "\u200b"}, "empty or too long"),
    ],
)
def test_bad_input_gets_its_cause_and_keeps_what_was_typed(operator, schedule, kind, typed, cause):
    response = submit(operator, f"{EVENTS}{kind}/", typed | {"reason": REASON})
    assert cause in words(response)
    assert (typed | {"reason": REASON}).items() <= fields_of(response).items()
    assert 'name="confirm"' not in response.text


def test_it_is_taken_back_from_the_list(operator, schedule):
    event = record("rain", first_day=DATE, reason=REASON)
    assert f"It rained: the whole district, 2027-03-09 ({REASON})" in words(operator.get(EVENTS))
    assert "Version 3 of 2027-03-09 is issued." in words(operator.post(f"{EVENTS}{event.pk}/take-back/", follow=True))
    assert "taken back already" in words(operator.post(f"{EVENTS}{event.pk}/take-back/", follow=True))


def test_a_viewer_reads_the_list_and_changes_nothing(client, schedule):
    event = record("rain", first_day=DATE)
    client.force_login(make_user("viewer", "viewer"))
    assert "Choveu: todo o distrito" in words(client.get(EVENTS))
    assert client.get(f"{EVENTS}rain/").status_code == 403
    assert client.post(f"{EVENTS}{event.pk}/take-back/").status_code == 403


def test_a_day_that_is_not_issued_says_what_it_will_be_planned_with(operator, district):
    record("rain", first_day=DATE, percent=40)
    assert "To be planned with: It rained: the whole district, 40 %, 2027-03-09." in words(operator.get(DAY_PAGE))


def read_by(operator, name):
    """The farmer's page, printed order, message and calendar."""
    farmer = Farmer.objects.get(name=name)
    page = operator.get(f"/f/{farmer.link_key}/")
    assert "<b>Seal" not in page.text
    events = Calendar.from_ical(operator.get(f"/f/{farmer.link_key}/calendar.ics").content).walk("VEVENT")
    return [
        words(page),
        " ".join(pdf_pages(operator.get(f"/f/{farmer.link_key}/{DATE}.pdf"))[0].split()),
        orders_as_text(District.objects.get(), list(current().orders.filter(farmer=farmer)), ""),
        " ".join(str(event["description"]) for event in events),
    ]


def test_the_reason_reaches_the_lots_own_order_and_no_other(operator, schedule):
    record("pump-broken", property=lot("Lote 1"), first_day=DATE, last_day=DATE, reason=REASON)
    assert [REASON in text for text in read_by(operator, "Ana")] == [True] * 4
    assert [REASON in text for text in read_by(operator, "José")] == [False] * 4


def test_the_reason_reaches_the_timetable_and_the_reports(operator, schedule, time_machine):
    time_machine.move_to(at(6, 10), tick=False)
    record("rain", first_day=DATE, reason=REASON)
    note = f"Irrigation called off for rain, from 07:00: {REASON}."
    assert f"Do not turn on. {note}" in words(operator.get(DAY_PAGE))
    assert note in pdf_pages(operator.get(f"{DAY_PAGE}timetable.pdf"))[0]
    report = words(operator.get("/reports/"))
    assert "Unserved 0 m³ Called off 170 m³" in report
    assert note in report
    assert sheet_rows(operator.get("/reports/events.xlsx")) == [[DATE, note, 170]]


@pytest.mark.parametrize(
    ("typed", "end"), [("6h", "15:00"), ("6 horas", "15:00"), ("1:20", "10:20"), ("1h10", "10:10")]
)
def test_a_closures_hours_are_typed_as_a_demands_are(operator, schedule, typed, end):
    response = submit(operator, f"{EVENTS}power-cut/", {"starts": f"{DATE}T09:00", "hours": typed})
    assert f"09:00 – {end}" in words(response)


@pytest.mark.parametrize(("starts", "is_too_late"), [("08:30", True), ("11:00", False)])
def test_a_closure_entered_late_names_the_lots_whose_hours_have_passed(
    operator, schedule, time_machine, starts, is_too_late
):
    issue_by_hand({B1: [2, 3, 4]})
    time_machine.move_to(at(11, 40), tick=False)
    text = words(submit(operator, f"{EVENTS}power-cut/", {"starts": f"{DATE}T{starts}", "hours": "4"}))
    assert ("as not carried out: Lote 2." in text) == is_too_late


def test_the_report_has_all_the_hours_of_a_closure_entered_late(operator, schedule, time_machine):
    issue_by_hand({B1: [2, 3, 4]})
    time_machine.move_to(at(9, 10), tick=False)
    record("power-cut", starts=at(8), ends=at(9, 30))
    assert sheet_rows(operator.get("/reports/events.xlsx")) == [[DATE, "No power, 08:00–10:00.", 0]]


@pytest.mark.parametrize(("name", "is_warned"), [("jose", True), ("Rita", False)])
def test_a_new_buyer_with_a_registered_name_is_pointed_out(operator, schedule, name, is_warned):
    text = words(submit(operator, f"{EVENTS}lot-sold/", {"property": "Lote 1", "name": name}))
    assert ("is registered already" in text) == is_warned


def test_the_orders_say_when_a_new_version_waits_for_the_worker(operator, schedule):
    confirm(operator, submit(operator, f"{EVENTS}rain/", {"percent": 50}))
    assert "A new version is on its way." in words(operator.get(f"{DAY_PAGE}orders/"))
    do_queued_runs()
    assert "A new version is on its way." not in words(operator.get(f"{DAY_PAGE}orders/"))


def test_a_pump_mended_late_in_the_day_resumes_on_the_next_with_nothing_unserved(operator, schedule, time_machine):
    load_demand(date=DATE + DAY)
    issue_day(DATE + DAY)
    event = record("pump-broken", property=lot("Lote 2"), first_day=DATE, last_day=DATE + 3 * DAY)
    time_machine.move_to(at(4, 10, DATE + DAY), tick=False)
    operator.force_login(make_user("night"))
    assert "Resume on the next day" in words(operator.get(EVENTS))

    operator.post(f"{EVENTS}{event.pk}/take-back/", {"after_today": ""})
    do_queued_runs()
    assert current().unserved_m3 == 0
    assert current().called_off_m3 == 90
    assert current().changed_orders == 0
    assert "up to and including 9 Mar 2027" in words(operator.get(DAY_PAGE))
    assert minutes(DATE + DAY)[B1] == 180
    assert "Resume on the next day" not in words(operator.get(EVENTS))
    assert "is over" in words(operator.post(f"{EVENTS}{event.pk}/take-back/", {"after_today": ""}, follow=True))


def test_the_report_has_the_last_day_that_a_mended_pump_was_broken(operator, schedule, time_machine):
    event = record("pump-broken", property=lot("Lote 2"), first_day=DATE, last_day=DATE + 3 * DAY)
    time_machine.move_to(at(9, date=DATE + DAY), tick=False)
    take_back(event)
    operator.force_login(make_user("morning"))
    assert "up to and including 9 Mar 2027" in words(operator.get("/reports/"))


def test_the_hour_at_which_a_pump_stops_is_not_read_as_one_of_its_last_day(operator, schedule, time_machine):
    time_machine.move_to(at(9, 10), tick=False)
    record("pump-broken", property=lot("Lote 2"), first_day=DATE, last_day=DATE + DAY)
    note = "Pump broken (Lote 2), from 10:00, with no irrigation up to and including 10 Mar 2027."
    assert note in words(operator.get(DAY_PAGE))
