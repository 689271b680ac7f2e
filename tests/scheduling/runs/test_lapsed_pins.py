import pytest
from django.utils import timezone

from scheduling.schedules.hand_edits import issue_draft, move_sectors
from scheduling.schedules.versions import day_stamp
from tests.factories import DATE, issue_day, load_demand
from tests.scheduling.orders.timed_orders import DEMAND, block, issue_night, make_timed_district
from tests.support.pages import words
from tests.support.schedules import A1, A2, sector

NOTICE = "were planned afresh: Lote 1."
LESS_DEMAND = DEMAND.replace(";6;3", ";6;2")


def move(is_pinned):
    times = {sector(A1).get().pk: [block("08:00", "10:00")], sector(A2).get().pk: [block("10:00", "12:00")]}
    move_sectors(DATE, times, is_pinned, day_stamp(DATE), "maria", timezone.now())


def issue_the_draft():
    issue_draft(DATE, day_stamp(DATE), "maria", "", timezone.now())


@pytest.fixture
def is_told(db, now, operator):
    make_timed_district()
    issue_night()
    move(is_pinned=True)
    issue_the_draft()
    return lambda: NOTICE in words(operator.get(f"/days/{DATE}/"))


@pytest.mark.parametrize("purposes", [["issue"], ["draft"], ["draft", "draft"]])
def test_a_pin_that_a_new_demand_undoes_is_named(is_told, purposes):
    load_demand(LESS_DEMAND)
    for purpose in purposes:
        issue_day(purpose=purpose)
    assert is_told()


def test_it_is_still_named_once_the_draft_is_issued(is_told):
    load_demand(LESS_DEMAND)
    issue_day(purpose="draft")
    issue_the_draft()
    assert is_told()


def test_a_pin_that_holds_is_not_named(is_told):
    issue_day()
    assert not is_told()


def test_a_pin_taken_off_by_hand_is_not_named(is_told):
    move(is_pinned=False)
    load_demand(LESS_DEMAND)
    issue_day(purpose="draft")
    assert not is_told()


def test_a_pump_that_is_pinned_again_is_not_named(is_told):
    load_demand(LESS_DEMAND)
    issue_day(purpose="draft")
    move(is_pinned=True)
    assert not is_told()
