"""The outorga's volumes and hours a day, over several days and within one."""

from decimal import Decimal

import pytest

from irrigation.district.models import District, Outorga, OutorgaMonth, Property, Restriction, Sector
from irrigation.district.new_district import add_outorga
from tests.factories import DATE, DAY, HEADER, SHEET, at, issue_day, load_demand
from tests.support.schedules import A1, B1, canal_for, issue_draft, move, sector, windows


@pytest.mark.parametrize(("model", "field"), [(OutorgaMonth, "monthly_m3"), (Outorga, "yearly_m3")])
@pytest.mark.parametrize(("revised_m3", "served_m3"), [(170, 0), (200, 30)])
def test_a_revised_outorga_counts_the_volume_already_used(schedule, model, field, revised_m3, served_m3):
    add_outorga(Decimal(50), valid_from=DATE + DAY)
    model.objects.update(**{field: revised_m3})
    load_demand(date=DATE + DAY)
    assert issue_day(DATE + DAY).volume_m3 == served_m3


@pytest.fixture
def begun_at_night(district, time_machine):
    """A day from 21:00 with 8 hours a day, at 07:10, when its cheap windows have passed."""
    District.objects.update(day_start_hour=21)
    OutorgaMonth.objects.update(hours_a_day=8)
    load_demand()
    time_machine.move_to(at(7, 10, DATE + DAY), tick=False)


def test_the_hours_a_day_are_not_spent_on_windows_that_have_passed(begun_at_night):
    schedule = issue_day()
    assert schedule.hours == 9
    assert sum(map(bool, schedule.flow_limits)) == 8


def test_such_a_day_is_not_outdated_and_keeps_its_orders(begun_at_night, operator, time_machine):
    issue_day()
    time_machine.move_to(at(14, 10, DATE + DAY), tick=False)
    assert operator.get(f"/api/v1/schedules/{DATE}/").json()["is_outdated"] is False
    assert issue_day().changed_orders == 0


def test_such_a_day_can_be_changed_by_hand_in_the_windows_that_it_shows_open(begun_at_night):
    first_open = next(window for window, limit in enumerate(issue_day().flow_limits) if limit)
    move(A1, range(first_open, first_open + 4))
    assert windows(issue_draft())[A1][0] == first_open


def test_open_windows_that_passed_unused_are_given_again(district, time_machine):
    District.objects.update(day_start_hour=21)
    OutorgaMonth.objects.update(hours_a_day=8)
    load_demand(HEADER + "Lote 1;Ana;Setor 1;10;3;2")
    issue_day()
    time_machine.move_to(at(7, 10, DATE + DAY), tick=False)
    load_demand(HEADER + "Lote 1;Ana;Setor 1;10;3;10")
    assert issue_day().hours == 8


def test_the_hours_a_day_are_not_spent_while_the_only_canal_is_shut(district):
    OutorgaMonth.objects.update(hours_a_day=8)
    load_demand()
    canal = canal_for("Lote 1")
    Property.objects.update(canal=canal)
    Restriction.objects.create(kind="canal-shut", canal=canal, starts=at(20))
    assert issue_day().hours == 9


@pytest.mark.parametrize("hours_a_day", [8, 12])
def test_the_hours_a_day_are_chosen_so_that_a_pump_that_runs_by_day_is_served(district, hours_a_day):
    OutorgaMonth.objects.update(hours_a_day=hours_a_day)
    load_demand(SHEET + "Lote 3;Rui;Setor 1;10;3;8")
    Sector.objects.update(pump="Bomba")
    Property.objects.filter(name="Lote 1").update(allowed_hours="07:00-18:00")
    assert issue_day().unserved_hours == 0


def test_a_ban_in_the_windows_that_a_late_plan_uses_makes_it_outdated(begun_at_night, operator):
    issue_day()
    Restriction.objects.create(kind="no-abstraction", starts=at(12, date=DATE + DAY), ends=at(21, date=DATE + DAY))
    assert operator.get(f"/api/v1/schedules/{DATE}/").json()["is_outdated"] is True


def test_hours_a_day_that_nobody_uses_go_to_a_sector_that_can_only_run_by_day(district):
    OutorgaMonth.objects.update(hours_a_day=8)
    load_demand(SHEET.replace("10;3;4", "10;3;2"))
    sector(B1).update(allowed_hours="08:00-12:00")
    schedule = issue_day()
    assert schedule.unserved_hours == 0
    assert sum(map(bool, schedule.flow_limits)) == 8
