"""Short days from the register to the stored orders: priority, a dry week, and a replan's bound."""

from collections import Counter

import pytest

from irrigation.district.models import OutorgaMonth, Restriction
from scheduling.planning.arrears import arrears_before
from scheduling.schedules.outdated import is_outdated
from tests.factories import DATE, DAY, HEADER, at, issue_day, load_demand, make_district
from tests.support.schedules import A1, B1, canal_for, issue_by_hand, lines, sector

LOTS = [f"Lote {number}" for number in range(1, 8)]


@pytest.fixture(params=["hours", "minutes"])
def district(request, db, now):
    return make_district(100, timing=request.param, is_fair=False)


def sheet(hours_by_lot):
    return HEADER + "".join(f"{lot};;Setor 1;10;3;{hours}\n" for lot, hours in hours_by_lot.items())


def hours_served(schedule):
    return {order.property_name: order.minutes / 60 for order in schedule.orders}


def short_day(days_later, hours_by_lot):
    date = DATE + days_later * DAY
    load_demand(sheet(hours_by_lot), date)
    return hours_served(issue_day(date))


def test_giving_a_sector_priority_outdates_the_day_and_a_replan_serves_it(district, now):
    OutorgaMonth.objects.update(daily_m3=240)
    load_demand(sheet(dict.fromkeys(LOTS[:3], 12)))
    schedule = issue_day()
    assert set(hours_served(schedule).values()) == {8}
    sector(B1).update(priority=True)
    assert is_outdated(district, schedule, now)
    schedule = issue_day()
    assert hours_served(schedule) == {"Lote 1": 6, "Lote 2": 12, "Lote 3": 6}
    assert [line.get("priority") for line in schedule.solved.problem_file()["sectors"]] == [None, True, None]


def test_over_a_dry_week_each_lot_loses_the_same(district):
    """Each day is an hour short, which cannot be shared within the day."""
    OutorgaMonth.objects.update(daily_m3=130)
    week = Counter()
    for day in range(7):
        week.update(short_day(day, dict.fromkeys(LOTS, 2)))
    assert max(week.values()) - min(week.values()) <= 0.5
    assert sum(week.values()) == pytest.approx(7 * 13, abs=0.1)


def test_the_lot_whose_canal_was_shut_is_spared_on_the_next_short_day(district):
    load_demand(sheet(dict.fromkeys(LOTS[:3], 8)))
    Restriction.objects.create(kind="canal-shut", canal=canal_for("Lote 2"), starts=at(0), ends=at(6, date=DATE + DAY))
    assert hours_served(issue_day())["Lote 2"] == 0
    OutorgaMonth.objects.update(daily_m3=180)
    assert short_day(1, dict.fromkeys(LOTS[:3], 8)) == {"Lote 1": 5, "Lote 2": 8, "Lote 3": 5}


def test_a_replan_near_the_end_of_a_short_day_keeps_its_cuts(district, time_machine):
    """By then the day's page blames the hour, and no longer the outorga."""
    OutorgaMonth.objects.update(daily_m3=240)
    load_demand(sheet({"Lote 1": 16, "Lote 2": 16}))
    sector(B1).update(priority=True)
    assert hours_served(issue_day()) == {"Lote 1": 8, "Lote 2": 16}
    sector(B1).update(priority=False)
    cut = sector(A1).get()
    before = arrears_before(DATE + DAY).of(cut.property_id, cut.pk, priority=False)
    time_machine.move_to(at(4, 10, date=DATE + DAY))
    assert hours_served(issue_day()) == {"Lote 1": 8, "Lote 2": 16}
    assert "begun" in str(lines()[A1].causes)
    assert arrears_before(DATE + DAY).of(cut.property_id, cut.pk, priority=False) == before > 0


def test_hours_that_were_asked_too_late_are_no_cut(district, time_machine):
    load_demand(sheet({"Lote 1": 2, "Lote 2": 2}))
    issue_day()
    time_machine.move_to(at(4, 10, date=DATE + DAY))
    load_demand(sheet({"Lote 1": 12, "Lote 2": 2}))
    assert issue_day().unserved_hours
    assert not arrears_before(DATE + DAY)


def test_a_lot_that_asked_for_nothing_was_not_cut(district):
    OutorgaMonth.objects.update(daily_m3=20)
    assert short_day(0, {"Lote 1": 2, "Lote 2": 2, "Lote 3": 0})["Lote 1"] == 1
    OutorgaMonth.objects.update(daily_m3=50)
    assert short_day(1, dict.fromkeys(LOTS[:3], 2))["Lote 3"] < 2


def test_hours_that_a_lots_own_rules_bar_are_no_cut(district):
    load_demand()
    sector(A1).update(allowed_hours="08:00-09:00")
    assert issue_day().unserved_hours == 3
    assert not arrears_before(DATE + DAY)


def test_hours_that_were_taken_out_by_hand_are_no_cut(district):
    load_demand()
    issue_day()
    assert issue_by_hand({B1: []}).unserved_hours == 3
    assert not arrears_before(DATE + DAY)


def test_a_cut_is_forgotten_after_a_week(district):
    OutorgaMonth.objects.update(daily_m3=30)
    short_day(0, dict.fromkeys(LOTS[:2], 2))
    assert arrears_before(DATE + 6 * DAY)
    assert not arrears_before(DATE + 7 * DAY)


def test_a_replan_stores_its_bound_and_the_page_and_the_api_show_it(district, operator, time_machine):
    load_demand()
    issue_day()
    issue_by_hand({A1: [2, 3, 4, 5], B1: [6, 7, 8]})
    time_machine.move_to(at(9, 30))
    Restriction.objects.create(kind="flow-cut", amount=30, starts=at(10))
    schedule = issue_day()
    assert schedule.method == "replan"
    assert lines()[A1].times[0].on == 120
    assert 0 < schedule.lower_bound < schedule.objective  # Lote 2 keeps its dear hours
    assert f"≤ {schedule.gap_percent:.3f} %" in operator.get(f"/days/{DATE}/").text
    assert operator.get(f"/api/v1/schedules/{DATE}/").json()["lower_bound"] == schedule.lower_bound
