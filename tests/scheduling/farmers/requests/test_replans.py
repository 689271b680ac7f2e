"""Requests for a day that is planned already."""

import pytest
from django.utils import timezone

from irrigation.district.models import District, Outorga, OutorgaMonth, Property, WaterRequest
from scheduling.farmers.requests.answers import accept_request, withdraw_request
from scheduling.models import Mail, Run, Schedule
from scheduling.runs import worker
from scheduling.runs.run_requests import cancel_run
from tests.factories import DATE, HEADER, at, issue_day, load_demand, make_user
from tests.support.demand import ask, work_off_requests
from tests.support.schedules import A1, A2, B1, lines

TWO_PUMPS = HEADER + "Lote 1;Ana;Setor 1;50;30;9\nLote 2;José;Setor 1;50;10;2\n"


@pytest.fixture(params=["hours", "minutes"], autouse=True)
def _timing(request, district):
    District.objects.update(timing=request.param)


def current():
    return Schedule.objects.current(DATE)


@pytest.mark.parametrize(("kind", "asked", "given"), [("skip", None, 0), ("set", 1, 1), ("extra", 2, 5)])
def test_only_the_order_of_the_lot_that_asked_changes(schedule, kind, asked, given):
    assert ask(B1, kind, asked).state == "accepted"
    work_off_requests()
    assert current().version == 2
    assert current().changed_orders == 1
    assert lines()[B1].minutes == 60 * given
    assert current().unserved_m3 == 0
    assert not WaterRequest.objects.get().awaits_replan


def test_water_given_back_goes_to_the_lots_that_were_cut():
    load_demand()
    OutorgaMonth.objects.update(daily_m3=90)
    assert issue_day().unserved_m3
    ask("Lote 2", "skip")
    work_off_requests()
    assert [lines()[name].minutes for name in (A1, A2, B1)] == [240, 120, 0]
    assert current().unserved_m3 == 0


def test_room_that_is_accepted_and_not_yet_issued_is_not_given_again():
    load_demand(TWO_PUMPS)
    issue_day()
    assert ask(B1, "extra", 13).state == "accepted"
    assert ask(A1, "extra", 1).state != "accepted"


def test_an_operator_may_accept_what_takes_from_another_lot():
    load_demand(TWO_PUMPS)
    issue_day()
    request = ask(B1, "set", 20)
    assert request.state == "pending"
    accept_request(request, "maria", timezone.now())
    work_off_requests()
    assert [lines()[name].minutes for name in (A1, B1)] == [4 * 60, 20 * 60]


def test_the_hours_that_have_begun_stay(time_machine):
    load_demand()
    Property.objects.filter(name="Lote 2").update(allowed_hours="08:00-11:00")
    issue_day()
    time_machine.move_to(at(8, 40), tick=False)
    assert ask(B1, "extra", 1).state == "refused"
    ask(B1, "skip")
    work_off_requests()
    assert lines()[B1].minutes == 60


def test_a_withdrawal_brings_the_water_back(schedule):
    request = ask("Lote 2", "skip")
    work_off_requests()
    withdraw_request(request, "maria", timezone.now())
    work_off_requests()
    assert lines()[B1].minutes == 180


def test_a_day_that_was_issued_for_a_request_alone_is_emptied_when_it_is_withdrawn():
    load_demand(date=DATE.replace(day=1))
    request = ask(B1, "set", 1)
    issue_day()
    withdraw_request(request, "maria", timezone.now())
    work_off_requests()
    assert current().minutes == 0


def test_several_requests_share_one_run(schedule):
    ask(A1, "skip")
    ask(B1, "skip")
    work_off_requests()
    assert current().version == 2
    assert current().minutes == 120


def test_a_run_that_is_lost_is_asked_for_again_after_a_while(schedule, time_machine):
    ask(B1, "skip")
    cancel_run(Run.objects.latest("pk"))
    work_off_requests()
    assert current().version == 1
    time_machine.move_to(at(2, 1), tick=False)
    work_off_requests()
    assert current().version == 2


def test_operators_are_told_if_the_day_cannot_be_planned_again(schedule):
    make_user(email="maria@district.test")
    ask(B1, "skip")
    Outorga.objects.all().delete()
    worker.execute(Run.objects.latest("pk").pk)
    work_off_requests()
    assert "outorga" in Mail.objects.get(topic="replan").text
    assert WaterRequest.objects.get().awaits_replan


def test_a_draft_is_made_again_and_not_issued():
    load_demand()
    issue_day(purpose="draft")
    ask(B1, "skip")
    work_off_requests()
    assert current() is None
    assert Schedule.objects.draft(DATE).minutes == 360
