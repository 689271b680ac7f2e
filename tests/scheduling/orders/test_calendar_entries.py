import pytest
from icalendar import Calendar

from irrigation.district.models import District
from tests.factories import DATE, DAY, at, issue_day, load_demand
from tests.scheduling.orders.timed_orders import DEMAND, block, issue_night, issue_times, link_of, make_timed_district
from tests.support.schedules import A1, A2, B1

NEXT = DATE + DAY


@pytest.fixture(autouse=True)
def _issued(db, now):
    make_timed_district()
    District.objects.update(language="en")
    issue_night()


def events(client, status="CONFIRMED", name="Ana"):
    calendar = Calendar.from_ical(client.get(link_of(name) + "calendar.ics").content)
    return [event for event in calendar.walk("VEVENT") if event["status"] == status]


def reminders(found):
    return [
        (event.start + alarm["trigger"].dt, alarm["description"]) for event in found for alarm in event.walk("VALARM")
    ]


def test_a_pumps_events_are_the_things_to_do(client):
    assert [(event["summary"], event.start, event.end) for event in events(client)] == [
        ("Lote 1: Turn on the pump, with Setor 1 open", at(21, 30), at(23, 5)),
        ("Lote 1: Open Setor 2, close Setor 1", at(23, 5), at(1, 20, NEXT)),
        ("Lote 1: Turn off the pump, close Setor 2", at(1, 20, NEXT), at(1, 21, NEXT)),
    ]


def test_each_thing_to_do_has_one_reminder(client):
    assert [moment for moment, _text in reminders(events(client))] == [at(21, 30), at(23, 5), at(1, 20, NEXT)]


def test_a_lone_sector_reminds_at_both_ends(client):
    load_demand(DEMAND + "Lote 2;José;Setor 1;5;1;1\n")
    issue_day()
    issue_times({B1: [block("08:00", "08:40")]})
    assert reminders(events(client, name="José")) == [(at(8), "Turn on Setor 1"), (at(8, 40), "Turn off Setor 1")]


def test_the_first_event_holds_the_whole_order(client):
    assert events(client)[0]["description"].splitlines()[:3] == [
        "21:30 Turn on the pump, with Setor 1 open",
        "23:05 Open Setor 2, close Setor 1",
        "01:20 Turn off the pump, close Setor 2 (Wednesday)",
    ]


@pytest.mark.parametrize("off", ["01:00", "01:40"])
def test_another_end_cancels_only_the_stop(client, off):
    *standing, stop = (event["uid"] for event in events(client))
    issue_times({A2: [block("23:05", off)]})
    assert {event["uid"] for event in events(client, "CANCELLED")} & {*standing, stop} == {stop}


def test_a_step_that_stands_takes_its_blocks_new_end(client):
    before = events(client)[1]
    issue_times({A2: [block("23:05", "01:40")]})
    after = events(client)[1]
    assert (after["uid"], after.end) == (before["uid"], at(1, 40, NEXT))
    assert after["sequence"] > before["sequence"]


def test_a_stop_stands_when_another_sector_comes_last(client):
    stop = events(client)[-1]
    issue_times({A1: [block("23:30", "01:20")], A2: []})
    assert events(client)[-1]["uid"] == stop["uid"]


def test_a_cancelled_event_reminds_of_nothing(client):
    issue_times({A2: [block("23:05", "01:00")]})
    cancelled = events(client, "CANCELLED")
    assert cancelled
    assert reminders(cancelled) == []


def test_a_block_that_stays_is_retitled_when_its_step_changes(client):
    issue_times({A1: [block("21:30", "23:00")], A2: [block("23:00", "01:20")]})
    before = events(client)[1]
    issue_times({A1: []})
    after = events(client)[0]
    assert after["uid"] == before["uid"]
    assert after["summary"] == "Lote 1: Turn on the pump, with Setor 2 open"
    assert after["sequence"] > before["sequence"]
