import uuid

import pytest
from icalendar import Calendar

from irrigation.district.models import District, Farmer, Property
from irrigation.district.record_changes import renew_link
from scheduling.farmers.erasure import erase_farmer
from scheduling.models import CalendarEvent
from tests.factories import DATE, DAY, HEADER, at, issue_day, load_demand
from tests.support.pages import issue_draft, move

# Nine hours fill the cheap band, so both sectors run from 21:00 to 06:00.
SHEET = HEADER + "Lote 1;Ana;Setor 1;10;3;9\nLote 2;José;Setor 1;10;3;9\n"
NIGHT = list(range(15, 24))


@pytest.fixture(autouse=True)
def _issued(district):
    load_demand(SHEET)
    issue_day()


def farmer(name):
    return Farmer.objects.get(name=name)


def feed_of(holder):
    return f"/f/{holder.link_key}/calendar.ics"


def events(client, holder):
    calendar = Calendar.from_ical(client.get(feed_of(holder)).content)
    return {str(event["uid"]): event for event in calendar.walk("VEVENT")}


def ordered(client, holder):
    confirmed = [event for event in events(client, holder).values() if event["status"] == "CONFIRMED"]
    return [(event["summary"], event["dtstart"].dt) for event in confirmed]


def assert_cancelled(before, after):
    assert before
    for uid, event in before.items():
        assert after[uid]["status"] == "CANCELLED"
        assert after[uid]["sequence"] > event["sequence"]
        assert after[uid]["dtstart"].dt == event["dtstart"].dt


def reissue(operator, windows):
    move(operator, "Lote 1", windows)
    issue_draft(operator)


def sell():
    Property.objects.filter(name="Lote 1").update(farmer=farmer("José"))


@pytest.mark.parametrize(("windows", "starts"), [([0, 1], [at(6)]), ([], [])], ids=["replaced", "withdrawn"])
def test_a_block_that_a_new_version_drops_is_cancelled(operator, windows, starts):
    before = events(operator, farmer("Ana"))
    reissue(operator, windows)
    assert_cancelled(before, events(operator, farmer("Ana")))
    assert ordered(operator, farmer("Ana")) == [("Lote 1: Setor 1", start) for start in starts]


def test_a_block_that_stays_keeps_its_event(operator):
    before = events(operator, farmer("José"))
    reissue(operator, [0, 1])
    assert events(operator, farmer("José")).keys() == before.keys()
    assert ordered(operator, farmer("José")) == [("Lote 2: Setor 1", at(21))]


def test_a_block_that_comes_back_outranks_its_cancellation(operator):
    [uid] = events(operator, farmer("Ana"))
    reissue(operator, [0, 1])
    cancelled = events(operator, farmer("Ana"))[uid]
    reissue(operator, NIGHT)
    restored = events(operator, farmer("Ana"))[uid]
    assert restored["status"] == "CONFIRMED"
    assert restored["sequence"] > cancelled["sequence"]


@pytest.mark.parametrize("is_reissued", [False, True])
def test_a_sold_propertys_blocks_pass_to_the_buyer(operator, is_reissued):
    before = events(operator, farmer("Ana"))
    sell()
    if is_reissued:
        issue_day(keeps_orders=True)
    assert_cancelled(before, events(operator, farmer("Ana")))
    assert ordered(operator, farmer("José")) == [("Lote 1: Setor 1", at(21)), ("Lote 2: Setor 1", at(21))]


def test_the_seller_learns_nothing_of_the_buyers_times(operator):
    before = events(operator, farmer("Ana"))
    sell()
    issue_day()
    reissue(operator, [0, 1])
    assert events(operator, farmer("Ana")).keys() == before.keys()


def test_past_days_stay_with_the_seller(client, time_machine):
    time_machine.move_to(at(7, date=DATE + DAY))
    sell()
    assert ordered(client, farmer("Ana")) == [("Lote 1: Setor 1", at(21))]
    assert [event["summary"] for event in events(client, farmer("José")).values()] == ["Lote 2: Setor 1"]


def undo_sale():
    Property.objects.filter(name="Lote 1").update(farmer=farmer("Ana"))


@pytest.mark.parametrize("name", ["Ana", "José"])
def test_a_sale_with_no_new_version_still_stands_the_next_day(client, time_machine, name):
    sell()
    on_the_day = client.get(feed_of(farmer(name))).content
    time_machine.move_to(at(7, date=DATE + DAY))
    assert client.get(feed_of(farmer(name))).content == on_the_day


@pytest.mark.parametrize("read_at", [at(12), at(7, date=DATE + DAY)], ids=["that day", "the next"])
def test_undoing_a_sale_outranks_the_owners_cancellation(client, time_machine, read_at):
    sell()
    [cancelled] = events(client, farmer("Ana")).values()
    undo_sale()
    time_machine.move_to(read_at)
    [restored] = events(client, farmer("Ana")).values()
    assert restored["status"] == "CONFIRMED"
    assert restored["sequence"] > cancelled["sequence"]
    assert restored["dtstamp"].dt > cancelled["dtstamp"].dt


@pytest.mark.parametrize("read_at", [at(12), at(7, date=DATE + DAY)], ids=["that day", "the next"])
def test_undoing_a_sale_cancels_the_mistaken_buyers_event(client, time_machine, read_at):
    buyer = Farmer.objects.create(name="Rui")
    Property.objects.filter(name="Lote 1").update(farmer=buyer)
    before = events(client, buyer)
    undo_sale()
    time_machine.move_to(read_at)
    assert_cancelled(before, events(client, buyer))


def test_erasure_takes_the_record_of_a_farmers_feed(client):
    events(client, farmer("Ana"))
    events(client, farmer("José"))
    erase_farmer(farmer("Ana"), "maria")
    assert [event.farmer.name for event in CalendarEvent.objects.all()] == ["José"]


def test_the_record_of_days_that_have_left_the_feeds_is_dropped(client, time_machine):
    events(client, farmer("Ana"))
    later = DATE + 15 * DAY
    time_machine.move_to(at(7, date=later))
    load_demand(SHEET, date=later)
    issue_day(later)
    events(client, farmer("José"))
    assert [event.date for event in CalendarEvent.objects.all()] == [later]


def test_a_property_with_no_farmer_has_a_feed_of_its_own(client):
    Property.objects.filter(name="Lote 1").update(farmer=None)
    assert ordered(client, Property.objects.get(name="Lote 1")) == [("Lote 1: Setor 1", at(21))]


def test_a_feed_with_no_block_is_not_an_empty_calendar(client):
    calendar = Calendar.from_ical(client.get(feed_of(Farmer.objects.create(name="Rui"))).content)
    assert [component.name for component in calendar.subcomponents] == ["VTIMEZONE"]
    assert calendar.subcomponents[0].subcomponents


def test_uids_differ_between_installs(client):
    before = events(client, farmer("Ana"))
    District.objects.update(install_id=uuid.uuid4())
    assert events(client, farmer("Ana")).keys().isdisjoint(before)


def test_uids_owe_nothing_to_the_secret_key_or_the_private_link(client, settings):
    before = events(client, farmer("Ana"))
    settings.SECRET_KEY = "that of the install which restored the backup"
    renew_link(farmer("Ana"), "maria")
    assert events(client, farmer("Ana")).keys() == before.keys()


def test_the_farmers_page_gives_both_addresses_to_subscribe_to(client, settings):
    settings.PUBLIC_URL = "https://district.example"
    page = client.get(f"/f/{farmer('Ana').link_key}/").text
    assert f'href="webcal://district.example{feed_of(farmer("Ana"))}"' in page
    assert f">https://district.example{feed_of(farmer('Ana'))}<" in page


def test_a_subscriber_is_sent_the_feed_again_only_when_it_has_changed(operator):
    feed = feed_of(farmer("Ana"))
    first = operator.get(feed)
    assert first["Cache-Control"] == "private, no-cache"
    assert operator.get(feed, headers={"If-None-Match": first["ETag"]}).status_code == 304
    reissue(operator, [0, 1])
    assert operator.get(feed, headers={"If-None-Match": first["ETag"]}).status_code == 200
