"""The farmer's and the operator's pages for requests."""

import pytest

from irrigation.district.models import District, Event, Farmer, Property, WaterRequest, WeeklyDemand
from scheduling.farmers.requests.answers import MOST_BY_A_FARMER
from scheduling.views.farmer_requests import MOST_REQUESTS_SHOWN, MOST_SECTORS_WITH_BUTTONS
from tests.factories import DATE, DAY, issue_day, make_user
from tests.support.demand import THURSDAY, WEDNESDAY, WEEKLY_HEADER, ask, hours, load_weekly
from tests.support.pages import fields_of, submit, words
from tests.support.schedules import A1, A2, B1, canal_for, sector


@pytest.fixture(autouse=True)
def _week(district):
    District.objects.update(language="en")
    load_weekly()


def link(name="Ana"):
    return f"/f/{Farmer.objects.get(name=name).link_key}/"


def place(name):
    return f"sector{sector(name).get().pk}" if "/" in name else f"lot{Property.objects.get(name=name).pk}"


def tap(client, name, button, date=WEDNESDAY, farmer="Ana"):
    return client.post(f"{link(farmer)}days/{date}/", {"place": place(name), "button": button}, follow=True)


def test_a_farmer_sees_the_days_ahead_of_their_own_lots(client):
    ask("Lote 2", "skip")
    page = words(client.get(link() + "days/"))
    assert "Today: Tuesday, 09/03 6 h Tomorrow: Wednesday, 10/03 4 h" in page
    assert "Saturday, 13/03 no water" in page
    assert "Lote 2" not in page + words(client.get(f"{link()}days/{DATE}/"))


def test_a_day_whose_hours_are_not_known_shows_what_was_asked_and_no_total(client):
    WeeklyDemand.objects.all().delete()
    ask("Lote 1", "skip")
    ask(A1, "extra", 1, first=WEDNESDAY)
    page = words(client.get(link() + "days/"))
    assert "09/03 by request: Do not irrigate" in page
    assert "10/03 by request: 1 h more Thursday, 11/03 not known yet" in page


def test_a_tap_gets_its_answer_and_a_second_tap_adds_nothing(client):
    tap(client, A1, "extra 1")
    page = words(tap(client, A1, "extra 1"))
    assert "Accepted 1 h more · Lote 1 / Setor 1 · Wed 10/03 There is room for it" in page
    assert hours(WEDNESDAY)[A1] == 5


def test_hours_that_are_typed_beside_do_not_irrigate_skip_nothing(client):
    page = submit(client, f"{link()}days/{DATE}/", {"place": place(A1), "kind": "skip", "hours": "2"})
    assert "You gave hours with “Do not irrigate”" in words(page)
    assert fields_of(page)["hours"] == "2"
    assert not WaterRequest.objects.exists()


def test_rain_after_a_promise_is_told_beside_the_day_and_the_request(operator):
    ask(A1, "extra", 2, last=THURSDAY)
    Event.objects.create(kind="rain", percent=50, first_day=WEDNESDAY, last_day=WEDNESDAY)
    other_lot = Property.objects.get(name="Lote 2")
    Event.objects.create(kind="pump-broken", property=other_lot, first_day=DATE, last_day=DATE)
    page = words(operator.get(link() + "days/"))
    assert "10/03 3 h It rained (−50 %) Thursday, 11/03 8 h by request" in page
    told = "Water was called off since: It rained (−50 %), Wed 10/03."
    assert told in page
    assert told in words(operator.get("/requests/"))


def test_a_farmer_can_neither_ask_nor_withdraw_for_another(client):
    assert "Select a valid choice" in words(tap(client, B1, "skip"))
    other = ask("Lote 2", "skip")
    assert client.post(f"{link()}requests/{other.pk}/withdraw/").status_code == 404
    assert WaterRequest.objects.get().state == "accepted"


def test_a_seller_cannot_ask_for_the_buyers_days_nor_the_buyer_see_the_sellers_requests(client):
    ask(A1, "set", 1)
    Property.objects.filter(name="Lote 1").update(buyer=Farmer.objects.get(name="José"), sold_from=WEDNESDAY)
    assert client.get(f"{link()}days/{WEDNESDAY}/").status_code == 404
    page = submit(client, f"{link()}days/{DATE}/", {"first_day": THURSDAY})
    assert "not in your name on that day" in words(page)
    assert "Accepted" not in words(client.get(link("José") + "days/"))


def test_a_farmer_withdraws_a_request(client):
    tap(client, "Lote 1", "skip")
    page = client.post(f"{link()}requests/{WaterRequest.objects.get().pk}/withdraw/", follow=True)
    assert "Withdrawn" in words(page)
    assert hours(WEDNESDAY)[A1] == 4


def test_bad_input_gets_its_cause_and_loses_nothing(client):
    typed = {"place": place(A2), "kind": "set", "hours": "3", "last_day": str(DATE + 20 * DAY)}
    page = submit(client, f"{link()}days/{DATE}/", typed)
    assert "Give a date from 2027-03-08 to 2027-03-23." in words(page)
    assert typed.items() <= fields_of(page).items()


def test_too_many_requests_are_answered_with_429(client):
    for days in range(MOST_BY_A_FARMER):
        tap(client, A1, "skip", DATE + days * DAY)
    assert tap(client, A2, "skip").status_code == 429


def test_with_the_switch_off_a_farmer_only_sees_the_days(client):
    District.objects.update(takes_requests=False)
    assert f"days/{DATE}/" not in client.get(link() + "days/").text
    assert "does not take requests" in words(tap(client, A1, "skip"))
    assert not WaterRequest.objects.exists()


def test_the_pages_stay_light_and_need_no_script(client):
    rows = [f"Gleba {number // 5};;Setor {number};1;0,3;1;todos\n" for number in range(MOST_SECTORS_WITH_BUTTONS - 2)]
    load_weekly(WEEKLY_HEADER + "".join(rows))
    Property.objects.exclude(name="Lote 2").update(farmer=Farmer.objects.get(name="Ana"))
    issue_day()
    for _number in range(MOST_REQUESTS_SHOWN + 5):
        ask("Gleba 1", "skip")
    for path in "", "days/", f"days/{DATE}/":
        page = client.get(link() + path)
        assert len(page.content) < 50_000, path
        assert "<script" not in page.text


def test_an_operator_finds_the_caller_and_skips_their_next_day(operator):
    lot_page = operator.get("/requests/?q=jose").url
    assert "Accepted. The water is given back." in words(submit(operator, lot_page, {}))
    assert hours()[B1] == 0
    assert "by request: 0 h" in words(operator.get(f"/days/{DATE}/demand/"))


def test_an_operator_is_told_of_waiting_requests_and_the_farmer_reads_why_not(operator):
    canal_for("Lote 1", capacity_m3h=20)
    waiting = ask(A1, "set", 23)
    assert "1 request is waiting for you." in words(operator.get(f"/days/{DATE}/"))
    operator.post(f"/requests/{waiting.pk}/", {"refuse": "", "reason": "<b>Canal</b> em obras"})
    assert "&lt;b&gt;Canal&lt;/b&gt; em obras" in operator.get(link() + "days/").text


def test_a_viewer_changes_nothing(client):
    request = ask(A1, "skip")
    client.force_login(make_user("viewer", "viewer"))
    assert client.post(f"/requests/{request.pk}/", {"withdraw": ""}).status_code == 403
    assert client.post(f"/requests/lots/{request.property_id}/", {"kind": "skip"}).status_code == 403


def test_the_day_names_a_promise_that_a_later_closure_breaks(operator):
    ask(B1, "extra", 1)
    canal_for("Lote 2", capacity_m3h=0)
    issue_day()
    assert f"Accepted requests are not served in full: {B1}." in words(operator.get(f"/days/{DATE}/"))
