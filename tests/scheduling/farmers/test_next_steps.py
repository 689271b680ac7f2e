"""The top of the farmer's page. The pump runs Setor 1 from 21:30, and Setor 2 from 23:05 to 01:20."""

import pytest

from irrigation.district.models import Farmer, Property
from tests.factories import DATE, DAY, at, issue_day, load_demand
from tests.scheduling.orders.timed_orders import (
    DEMAND,
    NIGHT,
    block,
    issue_night,
    issue_times,
    link_of,
    make_timed_district,
)
from tests.support.pages import words
from tests.support.schedules import A1, A2, B1

NEXT = DATE + DAY


@pytest.fixture
def top_at(db, now, client, time_machine):
    make_timed_district()
    issue_night()
    client.cookies["django_language"] = "en"

    def top(moment):
        time_machine.move_to(moment, tick=False)
        return words(client.get(link_of("Ana"))).split(" Ana ")[1].split(" Skip a day")[0]

    return top


@pytest.mark.parametrize(
    ("moment", "text"),
    [
        (at(3), "Next thing to do 21:30 Tuesday Turn on the pump, with Setor 1 open"),
        (at(22), "Next thing to do 23:05 Tuesday Open Setor 2, close Setor 1 Should be running now Setor 1"),
        (at(1, 30, NEXT), "Next thing to do Nothing, until a new order comes out."),
    ],
)
def test_the_next_thing_to_do_comes_first(top_at, moment, text):
    assert top_at(moment) == text


@pytest.mark.parametrize("minute", [5, 14])
def test_a_step_stays_for_whoever_is_a_little_late(top_at, minute):
    assert top_at(at(23, minute)).startswith(
        "To do now 23:05 Tuesday Open Setor 2, close Setor 1 Next thing to do 01:20"
    )


def test_after_the_last_step_comes_the_first_of_tomorrow(top_at):
    issue_night(NEXT)
    assert top_at(at(2, date=NEXT)) == "Next thing to do 21:30 Wednesday Turn on the pump, with Setor 1 open"


def test_a_stop_at_the_end_of_the_day_is_still_due_when_the_next_has_begun(top_at):
    issue_times({A1: [block("03:00", "04:00")], A2: [block("04:00", "06:00")]})
    assert top_at(at(6, 3, NEXT)).startswith("To do now 06:00 Wednesday Turn off the pump")


def test_a_farmer_of_several_properties_is_told_where(top_at):
    load_demand(DEMAND + "Lote 2;;Setor 1;5;1;1\n")
    Property.objects.update(farmer=Farmer.objects.get())
    issue_day()
    issue_times(NIGHT)
    issue_times({B1: [block("21:30", "22:00")]})
    steps = "Lote 1 Turn on the pump, with Setor 1 open Lote 2 Turn on Setor 1"
    assert top_at(at(12)) == f"Next thing to do 21:30 Tuesday {steps}"


def test_a_sector_that_runs_across_the_start_of_the_day_is_left_running(top_at):
    issue_times({A1: [], A2: [block("04:00", "06:00")]})
    issue_night(NEXT)
    issue_times({A1: [], A2: [block("06:00", "07:00")]}, NEXT)
    assert top_at(at(5, date=NEXT)).startswith("Next thing to do 06:00 Wednesday Leave Setor 2 running Should be")
