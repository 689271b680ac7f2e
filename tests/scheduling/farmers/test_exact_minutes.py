"""Setor 1 takes 10 m³/h and 3 kW from 21:30 to 23:05, and Setor 2 twice that until 01:20, all in the cheap band."""

from decimal import Decimal

import pytest

from irrigation.district.models import Farmer
from scheduling.farmers.missed_orders import report_missed
from scheduling.farmers.personal_data import personal_data
from scheduling.models import MissedOrder
from scheduling.planning.water_given import ScheduledWater
from tests.factories import DATE, DAY, at
from tests.scheduling.orders.timed_orders import issue_night, link_of, make_timed_district
from tests.support.pages import words


@pytest.fixture
def order(db, now):
    make_timed_district()
    return issue_night().orders.get()


def reported(order, moment):
    report_missed(order, "maria", moment)
    return MissedOrder.objects.get()


def test_a_report_covers_the_minutes_of_the_windows_that_have_begun(order):
    report = reported(order, at(23, 10))
    assert report.minutes == 95 + 25
    assert report.volume_m3 == Decimal("24.167")
    assert report.cost == Decimal("27.07")  # and 7.25 kWh at 0.4


def test_a_report_of_the_whole_order_has_the_orders_own_totals(order):
    report = reported(order, at(2, date=DATE + DAY))
    assert report.minutes == order.minutes
    assert report.volume_m3 == order.volume_m3
    assert report.cost == order.cost


def test_what_is_reported_and_what_the_soil_is_given_add_up_to_the_order(order):
    missed_m3 = float(reported(order, at(23, 10)).volume_m3)
    assert missed_m3 + sum(ScheduledWater().volumes_m3(DATE).values()) == pytest.approx(
        float(order.volume_m3), abs=1e-3
    )


def test_a_second_report_within_the_same_hour_counts(order):
    reported(order, at(21, 40))
    assert reported(order, at(22, 10)).minutes == 60


def test_both_pages_give_the_minutes(order, operator, time_machine):
    reported(order, at(23, 10))
    time_machine.move_to(at(23, 10))
    assert "Ana 3 h 50" in words(operator.get(f"/days/{DATE}/orders/"))
    assert "Lote 1 · 3 h 50 not carried out: 2 h of 3 h 50" in words(operator.get(link_of("Ana")))


def test_the_page_gives_each_sectors_time_and_volume(order, operator):
    assert "Setor 1: 1 h 35 · 15.8 m³ 21:30–23:05" in words(operator.get(link_of("Ana")))


def test_personal_data_is_exact(order):
    exported = personal_data(Farmer.objects.get(), "maria")["orders"][-1]
    assert exported["minutes"] == 230
    assert exported["hours"] == 230 / 60
