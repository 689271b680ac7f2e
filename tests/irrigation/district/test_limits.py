import datetime as dt
from decimal import Decimal

import pytest

from irrigation.district.models import Canal, Outorga, OutorgaMonth, Restriction
from irrigation.district.new_district import add_outorga
from irrigation.district.operating_day import operating_day
from irrigation.district.rules.day_rules import day_rules
from irrigation.refusal import RefusalError
from tests.factories import DATE, DAY, at

END_OF_MARCH = dt.date(2027, 3, 31)


def limits(district, date=DATE):
    return day_rules(district, operating_day(district, date)).limits


def restrict(kind, amount=None, **fields):
    restriction = Restriction(kind=kind, amount=amount, **{"starts": at(0), **fields})
    restriction.full_clean()
    restriction.save()


@pytest.mark.parametrize(("unit", "flow_m3h"), [("m3h", 50), ("m3s", 180_000), ("ls", 180)])
def test_flow_is_granted_in_any_unit(district, unit, flow_m3h):
    Outorga.objects.update(unit=unit)
    assert limits(district).flows == [flow_m3h] * 24


@pytest.mark.parametrize(("april", "flow"), [({"flow": 20}, 20), ({"hours_a_day": 0}, 0)])
def test_the_hours_after_midnight_take_their_own_months_flow(district, april, flow):
    OutorgaMonth.objects.filter(month=4).update(**april)
    assert limits(district, END_OF_MARCH).flows == [50] * 18 + [flow] * 6


def test_an_outorga_ends_at_midnight_and_the_next_day_is_refused(district):
    Outorga.objects.update(valid_until=DATE)
    assert limits(district).flows == [50] * 18 + [0] * 6
    with pytest.raises(RefusalError, match="No outorga is valid on 2027-03-10"):
        limits(district, DATE + DAY)


def test_a_later_outorga_replaces_an_open_ended_one(district):
    add_outorga(Decimal(70), valid_from=DATE)
    assert limits(district, DATE - DAY).flows == [50] * 18 + [70] * 6


def test_the_hours_a_day_are_the_cheapest_and_those_beside_them(district):
    OutorgaMonth.objects.update(hours_a_day=11)
    assert limits(district).flows == [0] * 13 + [50] * 11


def test_a_closed_hour_does_not_use_up_the_hours_a_day(district):
    OutorgaMonth.objects.update(hours_a_day=9)
    restrict("no-abstraction", hours="05:00-06:00")
    assert limits(district).flows == [0] * 14 + [50] * 9 + [0]


def test_a_restriction_holds_in_every_window_that_it_touches(district):
    restrict("flow-cut", 25, starts=at(7, 59), ends=at(10))
    assert limits(district).flows == [50] + [37.5] * 3 + [50] * 20


def test_a_limit_for_given_hours(district):
    restrict("flow-limit", 10, hours="23h-1h30")
    assert limits(district).flows == [50] * 17 + [10] * 3 + [50] * 4


def test_the_strictest_restriction_holds(district):
    restrict("flow-cut", 20)
    restrict("flow-cut", 50, ends=at(7))
    restrict("flow-limit", 90)
    assert limits(district).flows == [25] + [40] * 23


def test_a_weekday_with_no_abstraction_runs_from_midnight_to_midnight(district):
    restrict("no-abstraction", weekday=2)
    assert limits(district).flows == [50] * 18 + [0] * 6
    assert limits(district, DATE + DAY).flows == [0] * 18 + [50] * 6


@pytest.mark.parametrize(("daily_m3", "left"), [(400, 300), (None, 900)])
def test_a_cut_in_volume_is_of_the_days_volume_or_else_of_its_flow(district, daily_m3, left):
    OutorgaMonth.objects.update(daily_m3=daily_m3)
    restrict("volume-cut", 25, ends=at(0, date=DATE + DAY))
    assert [limits(district, DATE + shift * DAY).daily_m3 for shift in (-1, 0, 1)] == [daily_m3, left, daily_m3]


def test_a_canal_is_shut_alone(district):
    main = Canal.objects.create(name="Main", capacity_m3h=40)
    branch = Canal.objects.create(name="Branch", parent=main, capacity_m3h=30)
    restrict("canal-shut", canal=branch, starts=at(8), ends=at(12))
    day_limits = limits(district)
    assert day_limits.flows == [50] * 24
    assert {canal.name: canal.parent_id for canal in day_limits.canals} == {"Main": None, "Branch": main.pk}
    assert {canal.name: canal.flows for canal in day_limits.canals} == {
        "Main": [40] * 24,
        "Branch": [30] * 2 + [0] * 4 + [30] * 18,
    }
