"""Reports that an order was not carried out."""

import pytest

from irrigation.district.models import Farmer, Property
from scheduling.models import MissedOrder
from scheduling.planning.water_given import ScheduledWater
from tests.factories import DATE, DAY, SHEET, at, issue_day, load_demand
from tests.support.pages import sheet_rows, words
from tests.support.schedules import A1, A2, B1, issue_by_hand, sector

PERIOD = {"first": DATE, "last": DATE}


@pytest.fixture
def report(schedule, operator, time_machine):
    """Lote 1 runs 10 m³/h from 08:00 to 12:00, and 20 m³/h from 21:00 to 23:00."""
    issue_by_hand({A1: [2, 3, 4, 5], A2: [15, 16], B1: [15, 16, 17]})
    path = f"/days/{DATE}/orders/{Property.objects.get(name='Lote 1').pk}/missed/"

    def post(moment):
        time_machine.move_to(moment, tick=False)
        return operator.post(path, follow=True)

    return post


def given_m3(name):
    return ScheduledWater().volumes_m3(DATE).get(sector(name).get().pk, 0)


@pytest.mark.parametrize(
    ("moment", "given"), [(at(9, 30), [20, 40]), (at(13), [0, 40]), (at(9, date=DATE + DAY), [0, 0])]
)
def test_a_report_covers_the_hours_that_had_begun(report, moment, given):
    report(moment)
    assert [given_m3(A1), given_m3(A2)] == given


def test_a_report_before_any_hour_is_refused(report):
    assert "No hour of this order has begun" in words(report(at(7)))
    assert not MissedOrder.objects.exists()


def test_hours_that_a_later_replan_gives_count_as_given(report):
    report(at(13))
    load_demand(SHEET.replace("10;3;4", "10;3;7"))
    issue_day()
    assert given_m3(A1) == 30


def test_a_second_report_covers_the_hours_since_the_first(report):
    report(at(13))
    stamp = ScheduledWater().stamps(DATE, DATE)
    report(at(23, 30))
    assert given_m3(A2) == 0
    assert ScheduledWater().stamps(DATE, DATE) != stamp


def test_the_orders_page_and_the_farmers_say_how_much_it_covers(report, operator):
    assert "not carried out: 4 h of 6 h" in words(report(at(13)))
    assert "not carried out: 4 h of 6 h" in words(operator.get(f"/f/{Farmer.objects.get(name='Ana').link_key}/"))


def test_reports_mark_the_volume_and_the_cost(report, operator):
    report(at(13))  # 40 m³ at 1, and 12 kWh at 1
    assert "Lote 1 Ana not carried out: 40 m³ · 52.00" in words(operator.get("/reports/", PERIOD))
    assert [row[-2:] for row in sheet_rows(operator.get("/reports/properties.xlsx", PERIOD))] == [[40, 52], [0, 0]]
    assert sheet_rows(operator.get("/reports/volumes.xlsx", PERIOD))[0][-2:] == [40, 52]
