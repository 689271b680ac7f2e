from decimal import Decimal

import pytest

from irrigation.district.models import OutorgaMonth, Restriction, Sector
from irrigation.refusal import RefusalError
from scheduling.models import Run, Schedule
from scheduling.reports.exports import export_plan, export_problem
from scheduling.runs.run_requests import request_run
from scheduling.schedules import hand_edits
from scheduling.schedules.checks import HourBeganError
from scheduling.schedules.differences import changed_properties
from scheduling.schedules.versions import day_stamp
from tests.factories import DATE, DAY, SHEET, at, issue_day, load_demand
from tests.support.schedules import (
    A1,
    A2,
    B1,
    canal_for,
    causes,
    go_back,
    issue_by_hand,
    issue_draft,
    lines,
    move,
    sector,
    windows,
)

NIGHT = {A1: [15, 16, 17, 18], A2: [19, 20], B1: [19, 20, 21]}


@pytest.fixture
def night(district):
    load_demand()
    issue_day()
    return issue_by_hand(NIGHT)


def test_a_move_makes_a_draft_and_gives_the_change_in_cost(night):
    assert move(B1, [0, 1, 2]) == Decimal("16.20")  # 9 kW for 3 h, at 1 and not 0.4
    assert move(B1, [14, 15, 16]) == Decimal("-10.80")
    draft = Schedule.objects.draft(DATE)
    assert windows() == NIGHT
    assert windows(draft) == NIGHT | {B1: [14, 15, 16]}
    assert draft.cost - night.cost == Decimal("5.40")
    assert draft.changed_orders == 1
    assert list(draft.orders.values_list("number", "property_name")) == [(1, "Lote 1"), (2, "Lote 2")]


def test_the_issued_draft_is_the_next_version_with_who_when_and_why(night, now):
    move(B1, [0, 1, 2])
    new = issue_draft("José asked")
    assert new.version == 3
    assert new.author == "maria"
    assert new.made_at == now
    assert new.reason == "José asked"
    assert Schedule.objects.current(DATE) == new
    assert Schedule.objects.draft(DATE) is None
    assert windows(night) == NIGHT
    assert changed_properties(night, new) == [sector(B1).get().property_id]


@pytest.mark.parametrize(
    ("name", "to", "message"),
    [
        (A1, [18, 19, 20, 21], "Its pump runs Lote 1 / Setor 2 at 01:00"),
        (B1, [16, 17, 18], "outorga's flow would be exceeded at 23:00"),
        (B1, [2, 3, 4], "Canal C1 is shut at 10:00"),
        (A2, [0, 1], "06:00 is outside its allowed hours"),
        (A1, [0, 2, 4], "at most 2 blocks"),
        (A2, [7, 8, 9], "more than the 2 h"),
        (A1, [9, 10], "No pumping is allowed at 16:00"),
        (A1, [24], "no such sector or hour"),
    ],
)
def test_a_move_that_breaks_a_rule_is_refused_with_that_rule(night, name, to, message):
    Sector.objects.update(pump="Bomba")
    sector(A2).update(allowed_hours="12:00-06:00")
    Restriction.objects.create(kind="canal-shut", canal=canal_for("Lote 2"), starts=at(10), ends=at(11))
    Restriction.objects.create(kind="flow-limit", amount=35, starts=at(23), ends=at(23, 30))
    Restriction.objects.create(kind="no-abstraction", starts=at(16), ends=at(17))
    with pytest.raises(RefusalError, match=message):
        move(name, to)
    assert Schedule.objects.draft(DATE) is None


def test_hours_given_by_hand_count_against_the_volume(night):
    move(B1, [19])
    OutorgaMonth.objects.update(daily_m3=139)
    with pytest.raises(RefusalError, match="volume would be exceeded"):
        move(B1, [19, 20])


def test_hours_that_have_begun_stay_and_the_rest_may_move(night, time_machine):
    time_machine.move_to(at(22, 30))
    for to in ([16, 17, 18], [14, 15, 16, 17], []):
        with pytest.raises(RefusalError, match="has begun"):
            move(A1, to)
    move(A1, [15, 16, 22, 23])
    assert windows(issue_draft())[A1] == [15, 16, 22, 23]


def test_a_draft_whose_change_has_been_overtaken_by_the_clock_is_not_issued(night, time_machine):
    move(B1, [0, 1, 2])
    time_machine.move_to(at(6, 1))
    with pytest.raises(HourBeganError):
        issue_draft()


def test_a_draft_is_held_to_the_rules_of_the_moment_it_is_issued(night):
    move(B1, [0, 1, 2])
    sector(A2).update(suspended=True)
    with pytest.raises(RefusalError, match=f"no longer keeps the rules.*{A2}"):
        issue_draft()


def test_two_operators_cannot_overwrite_each_other_unawares(night, now):
    move(A2, [3, 4])
    seen = day_stamp(DATE)
    move(B1, [0, 1, 2], seen=seen, author="joana")
    for step in (
        lambda: move(B1, [5, 6, 7], seen=seen),
        lambda: hand_edits.issue_draft(DATE, seen, "maria", "", now),
        lambda: hand_edits.discard_draft(DATE, seen, "maria"),
        lambda: hand_edits.go_back(night, seen, "maria", "", now),
        lambda: request_run(Run(date=DATE, author="maria"), now, seen),
    ):
        with pytest.raises(RefusalError, match="last by joana"):
            step()
    assert windows(Schedule.objects.draft(DATE))[B1] == [0, 1, 2]


def test_nothing_is_moved_while_a_run_plans_the_day(night, now):
    request_run(Run(date=DATE, author="joana"), now)
    with pytest.raises(RefusalError, match="being planned"):
        move(B1, [0, 1, 2])


def test_a_discarded_draft_leaves_the_version(night):
    move(B1, [0, 1, 2])
    hand_edits.discard_draft(DATE, day_stamp(DATE), "maria")
    assert Schedule.objects.draft(DATE) is None
    assert windows() == NIGHT


def test_a_draft_left_behind_by_a_version_is_compared_with_that_version(night):
    move(B1, [0, 1, 2])
    load_demand(SHEET.replace("10;3;4", "10;3;1"))
    issue_day()
    load_demand()
    move(B1, [1, 2, 3])
    assert Schedule.objects.draft(DATE).changed_orders == 2


def test_going_back_issues_a_copy_as_the_next_version(night):
    move(B1, [0, 1, 2])
    issue_draft()
    back = go_back(night, "a mistake")
    assert back.version == 4
    assert back.reason == "Volta à versão 2: a mistake"
    assert back.changed_orders == 1
    assert windows() == NIGHT
    assert back.cost == night.cost
    assert Schedule.objects.filter(is_current=True).count() == 1


def test_going_back_cannot_rewrite_what_has_run(night, time_machine):
    move(B1, [0, 1, 2])
    issue_draft()
    time_machine.move_to(at(12))
    with pytest.raises(HourBeganError):
        go_back(night)


def test_a_pin_holds_through_a_new_run_and_a_plain_move_does_not(night):
    move(B1, [0, 1, 2], pinned=True)
    move(A2, [5, 6])
    new = issue_day()
    assert windows()[B1] == [0, 1, 2]
    assert lines()[B1].is_pinned is True
    assert new.cheap_hours == 6


def test_a_pin_lapses_when_its_sectors_hours_change(night):
    move(B1, [0, 1, 2], pinned=True)
    issue_draft()
    load_demand(SHEET.replace("30;9;3", "30;9;4"))
    assert issue_day(keeps_orders=False).cheap_hours == 10
    assert lines()[B1].is_pinned is False


def test_hours_left_out_by_a_pin_are_put_down_to_the_operator(night):
    move(B1, [0], pinned=True)
    issue_day()
    assert causes() == {B1: [["choice", None, 2]]}


@pytest.mark.parametrize("pin", [[0, 1, 2], [21, 22, 23]])
def test_a_drafts_pin_lapses_if_the_day_ran_otherwise(night, time_machine, pin):
    move(B1, pin, pinned=True)
    time_machine.move_to(at(1, 30, DATE + DAY))
    issue_day()
    assert windows() == NIGHT
    assert lines()[B1].is_pinned is False


def test_the_bound_outlives_a_move_but_not_a_change_of_hours(district):
    load_demand()
    bound = issue_day().lower_bound
    move(B1, [0, 1, 2])
    assert Schedule.objects.draft(DATE).lower_bound == bound > 0
    move(B1, [0])
    assert Schedule.objects.draft(DATE).lower_bound is None


def test_the_bound_is_dropped_when_the_day_has_more_water_than_it_was_solved_with(district):
    OutorgaMonth.objects.update(monthly_m3=300)
    for date in (DATE + DAY, DATE):
        load_demand(date=date)
        issue_day(date)
    load_demand(SHEET.replace("30;9;3", "30;9;0"), DATE + DAY)
    issue_day(DATE + DAY)
    assert Schedule.objects.current(DATE).lower_bound is not None
    move(B1, windows()[B1], pinned=True)
    assert Schedule.objects.draft(DATE).lower_bound is None


def test_the_kept_problem_holds_the_pins_that_the_bound_assumes(night):
    move(B1, [0, 1, 2], pinned=True)
    issue_draft()
    assert [row.get("allowed") for row in export_problem(DATE)["sectors"]] == [None, None, [0, 1, 2]]
    assert export_plan(DATE)["windows"] == NIGHT | {B1: [0, 1, 2]}
