import pytest
from django.core.management import call_command

from irrigation.district.models import OutorgaMonth, Property, Restriction, Sector
from scheduling.models import Run, Schedule
from scheduling.runs import worker
from tests.factories import DATE, DAY, HEADER, SHEET, at, issue_day, load_demand
from tests.support.pages import fields_of
from tests.support.schedules import A1, A2, B1, canal_for, causes, issue_by_hand, lines, move, sector, windows

MORNING = {A1: [2, 3, 4, 5], A2: [15, 16], B1: [3, 4, 5]}


@pytest.fixture
def running(district, time_machine):
    """At 09:30, in window 3."""
    load_demand()
    issue_day()
    issue_by_hand(MORNING)
    time_machine.move_to(at(9, 30))


def test_with_nothing_changed_no_order_changes(running):
    assert issue_day().changed_orders == 0
    assert windows() == MORNING


def test_a_canal_shuts_at_ten(running):
    Restriction.objects.create(kind="canal-shut", canal=canal_for("Lote 2"), starts=at(10), ends=at(4, date=DATE + DAY))
    assert issue_day().changed_orders == 1
    assert windows() == MORNING | {B1: [3, 22, 23]}


def test_hours_that_ran_stay_under_a_shutting_that_is_entered_late(running):
    Restriction.objects.create(kind="canal-shut", canal=canal_for("Lote 2"), starts=at(6))
    issue_day()
    assert windows() == MORNING | {B1: [3]}
    assert causes() == {B1: [["closed", "C1", 2]]}


def test_a_cut_moves_only_as_many_lots_as_it_must(running):
    Restriction.objects.create(kind="flow-cut", amount=30, starts=at(10))
    new = issue_day()
    assert new.changed_orders == 1
    assert new.hours == 9
    assert max(new.flows[4:]) == 30


@pytest.mark.parametrize(("asked", "placed"), [(0, 1), (2, 2), (6, 6)])
def test_hours_already_given_count_against_a_new_demand(running, asked, placed):
    load_demand(SHEET.replace("30;9;3", f"30;9;{asked}"))
    new = issue_day()
    assert windows()[B1][0] == 3
    assert len(windows()[B1]) == placed
    assert new.changed_orders == 1
    assert new.unserved_hours == 0


def test_a_lot_that_is_suspended_or_leaves_the_sheet_keeps_only_what_ran(running):
    Property.objects.filter(name="Lote 1").update(suspended=True)
    load_demand(SHEET.rsplit("Lote 2", 1)[0])
    issue_day()
    assert windows() == {A1: [2, 3], A2: [], B1: [3]}


def test_water_that_ran_counts_against_the_days_volume(running):
    OutorgaMonth.objects.update(daily_m3=40)
    assert issue_day().volume_m3 == 50
    assert windows() == {A1: [2, 3], A2: [], B1: [3]}


def test_a_block_that_ran_counts_against_the_limit_on_blocks(running):
    sector(B1).update(max_blocks=1)
    Restriction.objects.create(kind="canal-shut", canal=canal_for("Lote 2"), starts=at(11), ends=at(12))
    issue_day()
    assert windows()[B1] == [3, 4]
    assert causes() == {B1: [["blocks", None, 1]]}


def test_a_pump_that_is_entered_after_its_sectors_ran_together_holds_from_then_on(schedule, time_machine):
    issue_by_hand({A1: [2, 3, 4, 5], A2: [3, 4], B1: [15, 16, 17]})
    time_machine.move_to(at(9, 30))
    Sector.objects.update(pump="Bomba")
    assert issue_day().hours == 9
    assert set(windows()[A1]) & set(windows()[A2]) == {3}
    move(B1, [6, 7, 8])


def test_hours_drawn_count_against_the_hours_a_day_when_the_open_ones_move(district, time_machine):
    load_demand(HEADER + "Lote 1;Ana;Setor 1;10;3;8")
    OutorgaMonth.objects.update(hours_a_day=8)
    Restriction.objects.create(kind="no-abstraction", starts=at(14))
    assert windows(issue_day())[A1] == list(range(8))
    time_machine.move_to(at(9, 30))
    Restriction.objects.all().delete()
    load_demand(HEADER + "Lote 1;Ana;Setor 1;10;3;12")
    assert issue_day().hours == 8
    assert windows()[A1][:4] == [0, 1, 2, 3]


def test_a_lifted_restriction_gives_the_hours_back_in_one_cheap_block_a_sector(district, time_machine):
    load_demand(SHEET.replace("30;9;3", "30;9;7"))
    Restriction.objects.create(kind="canal-shut", canal=canal_for("Lote 2"), starts=at(0))
    issue_day()
    issue_by_hand({A1: [0, 1, 2, 3], A2: [0, 1]})
    time_machine.move_to(at(9, 30))
    Restriction.objects.update(ends=at(9))
    new = issue_day()
    assert new.changed_orders == 1
    assert new.cheap_hours == 7
    assert len(lines()[B1].times) == 1


TWELVE_LOTS = HEADER + "".join(f"Lote {n};;Setor 1;{8 + n};{1 + n % 5};{2 + n % 4}\n" for n in range(1, 13))


def by_page(client):
    client.post(f"/days/{DATE}/runs/", fields_of(client.get(f"/days/{DATE}/")))


def by_api(client):
    client.post("/api/v1/runs/", {"date": DATE, "issue": True}, content_type="application/json")


def by_command(client):
    call_command("issue_schedule", f"--date={DATE}")


@pytest.mark.parametrize("plan_again", [by_page, by_api, by_command])
def test_once_a_day_is_issued_its_orders_are_kept(district, operator, plan_again):
    load_demand(TWELVE_LOTS)
    issue_day()
    load_demand(TWELVE_LOTS.replace("9;2;3", "9;2;5"))
    plan_again(operator)
    for run in Run.objects.filter(state="queued"):
        worker.execute(run.pk)
    schedule = Schedule.objects.current(DATE)
    assert schedule.unserved_hours == 0
    assert schedule.changed_orders == 1


def afresh_by_page(client):
    client.post(f"/days/{DATE}/runs/", fields_of(client.get(f"/days/{DATE}/")) | {"afresh": "on"})


def afresh_by_api(client):
    client.post("/api/v1/runs/", {"date": DATE, "issue": True, "keeps_orders": False}, content_type="application/json")


def afresh_by_command(client):
    call_command("issue_schedule", f"--date={DATE}", "--afresh")


@pytest.mark.parametrize("plan_again", [afresh_by_page, afresh_by_api, afresh_by_command])
def test_an_issued_day_can_be_planned_afresh(schedule, operator, plan_again):
    issue_by_hand(MORNING)
    plan_again(operator)
    for run in Run.objects.filter(state="queued"):
        worker.execute(run.pk)
    assert Schedule.objects.current(DATE).cheap_hours == 9


def test_a_new_lot_changes_no_other_order(schedule):
    issue_by_hand(MORNING)
    load_demand(SHEET + "Lote 3;Rui;Setor 1;10;3;2")
    assert issue_day().changed_orders == 1
    assert windows().items() > MORNING.items()


def test_planning_again_with_nothing_changed_keeps_the_proven_bound(schedule):
    assert issue_day().lower_bound == schedule.lower_bound > 0
