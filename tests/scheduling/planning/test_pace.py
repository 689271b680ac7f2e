"""An outorga whose volume is paced. The district asks for 170 m³ a day, from Tuesday 9 March: 23 days, 17 weekdays."""

import datetime as dt
from decimal import Decimal

import pytest

from irrigation.district.models import District, Outorga, OutorgaMonth
from irrigation.district.operating_day import operating_day
from irrigation.district.rules.day_rules import day_rules
from irrigation.refusal import RefusalError
from scheduling.planning.volume_left import volume_left
from scheduling.planning.volume_periods import VolumePeriod, volume_periods
from tests.factories import DATE, DAY, HEADER, at, issue_day, load_demand
from tests.support.schedules import B1, lines, move

pytestmark = pytest.mark.usefixtures("district")
MARCH = [dt.date(2027, 3, day) for day in range(1, 32)]


@pytest.fixture(autouse=True)
def _the_first_day_is_running(district, time_machine):
    District.objects.update(day_start_hour=2)


def pace(kind="every-day", monthly_m3=None, yearly_m3=None):
    Outorga.objects.update(pace=kind, yearly_m3=yearly_m3)
    OutorgaMonth.objects.update(monthly_m3=monthly_m3)


def limits(date):
    district = District.objects.get()
    return day_rules(district, operating_day(district, date)).limits


def allowed(date):
    return volume_left(date, limits(date))


def march(used, today, granted_m3=3100):
    used = {MARCH[day - 1]: Decimal(volume) for day, volume in used.items()}
    return VolumePeriod("month", Decimal(granted_m3), dict.fromkeys(MARCH, 1.0), used, MARCH[today - 1], MARCH[0])


def test_an_outorga_is_not_paced_unless_it_says_so():
    OutorgaMonth.objects.update(monthly_m3=2300)
    assert allowed(DATE) == 2300


def test_a_day_cut_by_the_pace_says_so(operator):
    pace(monthly_m3=2300)
    load_demand()
    schedule = issue_day()
    assert 90 <= schedule.volume_m3 <= 100
    assert [shortage.rule for shortage in schedule.stored_shortages] == ["pace"]
    assert "is being paced" in operator.get(f"/days/{DATE}/").text
    assert lines()[B1].unserved_minutes
    with pytest.raises(RefusalError, match="pace gives it"):
        move(B1, [2, 3, 4])


def test_turning_the_pace_on_makes_a_day_outdated(operator):
    OutorgaMonth.objects.update(monthly_m3=2300)
    load_demand()
    issue_day()
    pace(monthly_m3=2300)
    assert operator.get(f"/api/v1/schedules/{DATE}/").json()["is_outdated"] is True


def test_what_a_day_saves_goes_to_the_next():
    pace(monthly_m3=2300)
    load_demand(HEADER + "Lote 1;Ana;Setor 1;10;3;4")
    issue_day()
    assert allowed(DATE + DAY) == 160


def test_days_that_are_still_to_be_issued_keep_their_parts():
    pace(monthly_m3=2300)
    assert allowed(DATE + 5 * DAY) == 100


def test_a_district_that_waters_on_weekdays_has_it_all_on_those():
    pace("mon-fri", monthly_m3=1700)
    assert allowed(DATE) == 100
    assert allowed(DATE + 4 * DAY) == 0


def test_a_year_follows_its_parts_or_else_what_each_month_grants(time_machine):
    time_machine.move_to(at(3, date=dt.date(2027, 1, 1)), tick=False)
    pace(yearly_m3=6200)
    OutorgaMonth.objects.exclude(month__in=[7, 8]).update(flow=0)
    assert allowed(dt.date(2027, 7, 5)) == 100
    OutorgaMonth.objects.update(year_percent=0)
    OutorgaMonth.objects.filter(month=7).update(year_percent=75)
    OutorgaMonth.objects.filter(month=8).update(year_percent=25)
    assert allowed(dt.date(2027, 7, 5)) == 150
    assert allowed(dt.date(2027, 8, 5)) == 50


def test_the_stricter_of_the_month_and_the_year_holds():
    pace(monthly_m3=2300, yearly_m3=10**6)
    assert [period.kind for period in volume_periods(DATE, limits(DATE))] == ["month", "year"]
    assert allowed(DATE) == 100


def test_a_district_ahead_of_the_pace_spreads_what_is_left_and_has_no_dry_day():
    assert march({1: 1600}, today=2).paced_for(MARCH[1]) == 50


def test_a_later_day_keeps_the_savings_that_it_was_given():
    assert march({1: 0, 3: 200}, today=2).paced_for(MARCH[1]) == 100


@pytest.mark.parametrize("first_day_m3", [0, 100, 1000])
def test_a_month_that_takes_all_it_may_ends_with_the_volume_and_replans_the_same(first_day_m3):
    used = {1: first_day_m3}
    for day in range(2, 32):
        used[day] = march(used, today=day - 1).paced_for(MARCH[day - 1])
        assert used[day] >= 70
        if day > 2:
            assert march(used, today=day - 1).paced_for(MARCH[day - 2]) >= used[day - 1]
    assert sum(used.values()) == 3100


@pytest.mark.parametrize(("a_day_m3", "expected"), [(155, MARCH[20]), (100, None)])
def test_the_date_on_which_it_would_run_out(a_day_m3, expected):
    assert march(dict.fromkeys(range(1, 11), a_day_m3), today=10).runs_out_on() == expected


@pytest.mark.parametrize(
    ("change", "month", "words"),
    [({"pace": "mon-fri"}, {}, "no volume to pace"), ({"yearly_m3": 9}, {"year_percent": 5}, "come to 60")],
)
def test_a_pace_that_cannot_work_is_refused(operator, change, month, words):
    url = f"/api/v1/outorgas/{Outorga.objects.get().pk}/"
    months = [values | month for values in operator.get(url).json()["months"]]
    response = operator.patch(url, change | {"months": months}, content_type="application/json")
    assert response.status_code == 400
    assert words in response.text
