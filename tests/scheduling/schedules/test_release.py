from dataclasses import replace
from decimal import Decimal

import pytest

from irrigation.district.models import Property, Sector, TariffBand, TariffFlag
from irrigation.refusal import RefusalError
from scheduling.models import OrderLine, Run, Schedule
from scheduling.planning.planner import plan_or_replan
from scheduling.planning.run_solver import RunSolver
from scheduling.reports.exports import export_plan, export_problem
from scheduling.schedules.checks import HourBeganError
from scheduling.schedules.release import issue
from scheduling.solver import BrokenPlanError
from tests.factories import DATE, DAY, HEADER, at, issue_day, load_demand
from tests.support.schedules import windows


def test_the_totals_and_the_orders(schedule):
    assert schedule.hours == 9
    assert schedule.volume_m3 == 170
    assert schedule.energy_kwh == 51
    assert schedule.cost == Decimal("190.40")
    orders = [(order.number, order.property_name, order.farmer_name, order.cost) for order in schedule.orders.all()]
    assert orders == [(1, "Lote 1", "Ana", Decimal("89.60")), (2, "Lote 2", "José", Decimal("100.80"))]


def test_a_second_issue_is_the_next_version_and_leaves_the_first(schedule):
    first = list(OrderLine.objects.values())
    load_demand(HEADER + "Lote 1;Ana;Setor 1;10;3;1")
    issue_day()
    versions = Schedule.objects.order_by("version").values_list("version", "is_current", "hours")
    assert list(versions) == [(1, False, 9), (2, True, 1)]
    assert list(OrderLine.objects.filter(order__schedule=schedule).values()) == first


def test_later_changes_do_not_reach_an_issued_day(schedule):
    problem, plan, orders = export_problem(DATE), export_plan(DATE), list(schedule.orders.values())
    TariffBand.objects.update(energy_price=9)
    Sector.objects.update(flow_m3h=1)
    Property.objects.filter(name="Lote 1").update(name="Outro")
    assert export_problem(DATE) == problem
    assert export_plan(DATE) == plan
    assert list(schedule.orders.values()) == orders


@pytest.fixture
def solved(district, now):
    load_demand()
    run = Run(date=DATE)
    return plan_or_replan(run, RunSolver(run, lambda: False, lambda progress: None), now)


def test_a_plan_that_fails_the_check_is_not_stored(solved, now):
    plan = replace(solved.plan, windows={name: [0] for name in solved.plan.windows})
    with pytest.raises(BrokenPlanError):
        issue(replace(solved, plan=plan), "maria", "", now)
    assert not Schedule.objects.exists()


def test_a_plan_whose_hour_began_meanwhile_is_not_stored(solved):
    with pytest.raises(HourBeganError):
        issue(solved, "maria", "", at(4, date=DATE + DAY))
    assert not Schedule.objects.exists()


def test_a_day_that_has_begun_is_planned_in_the_hours_that_remain(district, time_machine):
    load_demand()
    time_machine.move_to(at(0, 10, DATE + DAY))
    schedule = issue_day()
    assert any(schedule.flows[:19]) is False
    assert schedule.hours == 9


def test_a_day_that_is_over_is_refused(district, time_machine):
    load_demand()
    time_machine.move_to(at(5, 30, DATE + DAY))
    with pytest.raises(RefusalError, match="no hour left"):
        issue_day()


def test_a_running_days_water_is_not_given_twice(schedule, time_machine):
    first = windows()
    time_machine.move_to(at(4, date=DATE + DAY))
    assert issue_day().hours == 9
    assert windows() == first


def test_names_that_read_alike_stay_two_sectors(district):
    load_demand(HEADER + "A / B;;C;10;3;1\nA;;B / C;10;3;2")
    assert issue_day().hours == 3


def test_a_flag_that_changes_at_midnight_leaves_the_night_cheap(district):
    TariffFlag.objects.create(name="Red", energy_price=Decimal("0.05"), valid_from=DATE + DAY)
    load_demand(HEADER + "Lote 1;Ana;Setor 1;10;3;10")
    assert issue_day(method="m2").cheap_hours == 9
