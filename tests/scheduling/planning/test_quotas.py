"""A lot's monthly quota. Lote 1 asks for 80 m³ a day: 4 h at 10 m³/h and 2 h at 20."""

from decimal import Decimal

import pytest
from django.utils import timezone
from hypothesis import given
from hypothesis import strategies as st

from irrigation.district.models import District, Farmer, OutorgaMonth, Property
from irrigation.refusal import RefusalError
from scheduling.farmers.missed_orders import report_missed
from scheduling.farmers.personal_data import personal_data
from scheduling.models import Run
from scheduling.planning.planner import plan_or_replan
from scheduling.planning.quota_shares import Claim, share_quota
from scheduling.planning.quotas import quota_left
from scheduling.planning.run_solver import RunSolver
from tests.factories import DATE, DAY, at, issue_day, load_demand, make_district, pdf_pages
from tests.support.schedules import A1, A2, causes, go_back, issue_by_hand, issue_draft, lines, move, sector, windows

NEXT = DATE + DAY


@pytest.fixture(params=["hours", "minutes"])
def district(request, db, now):
    district = make_district(timing=request.param)
    load_demand()
    load_demand(date=NEXT)
    return district


def set_quota(volume_m3):
    Property.objects.filter(name="Lote 1").update(monthly_quota_m3=volume_m3)


def order(schedule):
    return schedule.orders.get(property_name="Lote 1")


def minutes(schedule=None):
    found = lines(schedule)
    return [found[A1].minutes, found[A2].minutes]


def test_a_lot_is_held_to_its_quota_and_its_sectors_share_the_cut(district):
    set_quota(120)
    assert order(issue_day()).volume_m3 == 80
    schedule = issue_day(NEXT)
    assert minutes(schedule) == [120, 60]
    assert causes(schedule) == {A1: [["quota", None, 2]], A2: [["quota", None, 1]]}


def test_what_is_over_the_quota_is_no_shortage(district):
    set_quota(40)
    schedule = issue_day()
    assert (schedule.unserved_m3, schedule.unserved_minutes, schedule.shortages) == (0, 0, [])
    assert order(schedule).unserved_m3 == 0


def test_a_quota_holds_where_the_outorga_has_hours_a_day(district):
    OutorgaMonth.objects.update(hours_a_day=8)
    set_quota(40)
    assert order(issue_day()).volume_m3 == 40


def test_a_sector_with_priority_takes_the_quota_first(district):
    set_quota(50)
    sector(A2).update(priority=True)
    assert minutes(issue_day()) == [60, 120]


def test_a_later_day_that_is_issued_first_keeps_its_water(district):
    set_quota(100)
    issue_day(NEXT)
    assert order(issue_day()).volume_m3 == 20
    assert issue_day(NEXT).changed_orders == 0


def test_a_new_month_has_a_new_quota(district):
    set_quota(80)
    issue_day()
    pk = Property.objects.get(name="Lote 1").pk
    assert quota_left(DATE.replace(day=31), pk) == 0
    assert quota_left(DATE.replace(month=4, day=1), pk) == 80
    assert quota_left(DATE, Property.objects.get(name="Lote 2").pk) is None


def test_an_order_that_was_not_carried_out_gives_its_water_back(district, time_machine):
    set_quota(80)
    schedule = issue_day()
    time_machine.move_to(at(5, 59, NEXT), tick=False)
    report_missed(order(schedule), "maria", timezone.now())
    assert quota_left(NEXT, order(schedule).property_id) == 80


@pytest.fixture
def half_run(district, time_machine):
    """Setor 1 has run for two of its four hours."""
    issue_day()
    issue_by_hand({A1: range(4), A2: [8, 9]})
    time_machine.move_to(at(7, 40), tick=False)


@pytest.mark.parametrize(("quota_m3", "expected"), [(40, [120, 60]), (5, [120, 0])])
def test_a_quota_set_in_mid_day_counts_what_has_run(half_run, quota_m3, expected):
    set_quota(quota_m3)
    assert minutes(issue_day()) == expected


def test_a_day_cut_by_the_quota_is_replanned_in_mid_day_without_a_change(district, time_machine):
    set_quota(55)
    issue_day()
    issue_by_hand({A1: [0, 1]})
    before = minutes(issue_day())
    time_machine.move_to(at(6, 40), tick=False)
    schedule = issue_day()
    assert minutes(schedule) == before
    assert schedule.changed_orders == 0


def test_a_larger_quota_makes_the_day_outdated_and_gives_the_water_back(district, operator):
    set_quota(40)
    issue_day()
    set_quota(80)
    assert operator.get(f"/api/v1/schedules/{DATE}/").json()["is_outdated"] is True
    assert order(issue_day()).volume_m3 == 80


def test_a_move_by_hand_cannot_go_over_the_quota(district):
    set_quota(40)
    issue_day()
    with pytest.raises(RefusalError, match="leaves it 40 m³"):
        move(A1, [0, 1, 2])


def test_a_move_by_hand_keeps_the_cause(district):
    set_quota(40)
    issue_day()
    assert causes(issue_by_hand({A1: [0, 1]})) == {A1: [["quota", None, 2]], A2: [["quota", None, 1]]}


def test_the_quota_can_be_moved_to_another_sector_and_pinned_there(district):
    set_quota(40)
    issue_day()
    move(A2, [])
    move(A1, range(4), pinned=True)
    assert causes(issue_draft()) == {A2: [["quota", None, 2]]}
    schedule = issue_day(keeps_orders=False)
    assert minutes(schedule) == [240, 0]
    assert windows(schedule)[A1][0] == 0


def test_a_draft_is_refused_once_another_day_has_taken_its_quota(district):
    set_quota(100)
    issue_day(purpose=Run.Purpose.DRAFT)
    issue_day(NEXT)
    with pytest.raises(RefusalError, match="over its quota"):
        issue_draft()


def test_an_earlier_version_cannot_come_back_over_the_quota(district):
    first = issue_day()
    set_quota(40)
    issue_day()
    with pytest.raises(RefusalError, match="over its quota"):
        go_back(first)


def test_a_plan_is_outdated_if_another_day_takes_its_quota_while_it_is_solved(district, now):
    set_quota(100)
    run = Run(date=DATE, author="maria")
    candidate = plan_or_replan(run, RunSolver(run, lambda: False, lambda *progress: None), now)
    assert not candidate.is_outdated(District.objects.get())
    issue_day(NEXT)
    assert candidate.is_outdated(District.objects.get())


def test_the_order_says_why_it_has_no_water(district, operator):
    set_quota(0)
    schedule = issue_day()
    [page] = pdf_pages(operator.get(f"/days/{DATE}/orders/{order(schedule).property_id}.pdf"))
    assert "quota for the month is used up" in " ".join(page.split())
    assert "4 h over the quota" in operator.get(f"/days/{DATE}/").text.replace("\xa0", " ")


def test_a_farmer_sees_what_is_left_of_their_own_quota(district, operator):
    set_quota(200)
    issue_day()
    ana, jose = Farmer.objects.order_by("name")
    assert "<b>120 m³</b> left of 200 m³" in operator.get(f"/f/{ana.link_key}/").text
    assert "Quota" not in operator.get(f"/f/{jose.link_key}/").text
    assert personal_data(ana, "maria")["monthly_quotas_m3"] == {"Lote 1": 200}


claims = st.lists(
    st.builds(
        Claim,
        st.decimals("0.5", 60, places=3),
        st.integers(0, 8).map(lambda hours: 60 * hours),
        st.booleans(),
        ran=st.just(0),
        kept=st.just(0),
    ),
    min_size=1,
    max_size=5,
)


@given(claims, st.decimals(0, 600, places=3), st.sampled_from([1, 60]), st.data())
def test_shares_keep_the_quota_waste_no_step_and_stand_in_mid_day(claims, left_m3, step, data):
    shares = share_quota(claims, left_m3, step)
    room = left_m3 * 60 - sum(claim.flow_m3h * share for claim, share in zip(claims, shares, strict=True))
    assert room >= 0
    for claim, share in zip(claims, shares, strict=True):
        assert share == claim.asked or (share < claim.asked and claim.flow_m3h * step > room)
    ran = [step * data.draw(st.integers(0, share // step)) for share in shares]
    begun = [claim._replace(ran=minutes) for claim, minutes in zip(claims, ran, strict=True)]
    assert share_quota(begun, left_m3, step) == shares


def test_whole_hours_never_round_up_past_the_quota():
    assert share_quota([Claim(Decimal(10), 240)], Decimal("29.999"), 60) == [120]
    assert share_quota([Claim(Decimal(10), 240)], Decimal("29.999"), 1) == [179]
