"""What a change by hand does to the fairness ledger."""

import pytest

from irrigation.district.models import Sector, TariffBand
from scheduling.models import Schedule
from tests.factories import DATE, DAY, HEADER, issue_day, load_demand, make_district
from tests.support.schedules import A1, A2, B1, go_back, issue_draft, move

# At a discount of 0.6 a kWh: 3 kW for 4 h and 6 kW for 2 h; 9 kW for 3 h.
FULL = {"Lote 1": 14.4, "Lote 2": 16.2}


def full_discounts(schedule):
    return pytest.approx(dict(schedule.orders.values_list("property_name", "full_discount")))


@pytest.mark.parametrize("is_pinned", [False, True])
def test_a_move_leaves_the_full_discount_as_it_was(schedule, is_pinned):
    move(B1, [0, 1, 2], is_pinned)
    assert full_discounts(issue_draft()) == FULL


@pytest.mark.parametrize("keeps_orders", [False, True])
def test_a_pin_in_the_dear_hours_does_not_hide_the_discount_that_was_lost(schedule, keeps_orders):
    move(B1, [0, 1, 2], pinned=True)
    issue_draft()
    assert full_discounts(issue_day(keeps_orders=keeps_orders)) == FULL


def test_the_full_discount_follows_hours_that_are_taken_away_and_given_back(schedule):
    move(B1, [5])
    assert full_discounts(issue_draft()) == FULL | {"Lote 2": 5.4}
    move(B1, [0, 1, 2])
    assert full_discounts(issue_draft()) == FULL


def test_sectors_on_one_pump_do_not_count_the_same_cheap_hour_twice(district):
    load_demand(HEADER + "Lote 1;Ana;Setor 1;10;3;6\nLote 1;Ana;Setor 2;20;6;6")
    Sector.objects.update(pump="Bomba")
    issue_day()
    move(A1, [0, 1, 2, 3, 4])
    move(A2, range(18, 24))
    assert full_discounts(issue_draft()) == {"Lote 1": 0.6 * (6 * 6 + 3 * 3)}


def test_going_back_after_a_change_of_prices_takes_both_discounts_at_the_new_ones(schedule):
    issue_day()
    TariffBand.objects.filter(energy_price__lt=1).update(energy_price="0.7")
    assert full_discounts(go_back(schedule)) == {"Lote 1": 7.2, "Lote 2": 8.1}


def test_the_days_page_shows_the_price_of_fairness_apart_from_the_searchs_distance(operator, district):
    for date in (DATE, DATE + DAY):
        load_demand(HEADER + "Lote 1;Ana;Setor 1;50;10;9\nLote 2;José;Setor 1;50;9;9", date)
    cheapest, fair = issue_day(), issue_day(DATE + DAY)
    assert cheapest.search_gap_percent is None
    assert fair.gap_percent == pytest.approx(100 * (1 - cheapest.objective / fair.objective))
    assert fair.search_gap_percent == pytest.approx(0, abs=1e-3)
    assert fair.fairness_percent == pytest.approx(100 * float(fair.cost / cheapest.cost - 1))
    page = " ".join(operator.get(f"/days/{DATE + DAY}/").text.split())
    assert "Proven distance to the best fair plan </dt> <dd>≤ 0.000 %" in page
    assert f"({fair.fairness_percent:.2f} %)" in page


def test_a_district_that_takes_no_turns_is_not_told_of_a_fair_plan(operator):
    make_district(timing="minutes", is_fair=False)
    for date in (DATE, DATE + DAY):
        load_demand(date=date)
        issue_day(date)
    page = operator.get(f"/days/{DATE + DAY}/").text
    assert "best plan with steady times" in page
    assert "fair plan" not in page


def test_the_searchs_distance_is_not_claimed_for_a_plan_that_was_moved(schedule):
    Schedule.objects.update(solver_notes=schedule.solver_notes | {"search_gap": 0.001})
    move(B1, [10, 11, 12])
    assert issue_draft().search_gap_percent is None


def test_the_page_says_when_a_run_ended_before_the_cost_of_fairness_was_measured(operator, schedule):
    assert "not measured" not in operator.get(f"/days/{DATE}/").text
    Schedule.objects.update(solver_notes=schedule.solver_notes | {"search_gap": 0.001})
    assert "not measured" in operator.get(f"/days/{DATE}/").text
