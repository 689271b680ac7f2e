"""The week ahead, from `DATE`. The district asks for 170 m³ a day, of which Lote 2 asks for 3 h at 30 m³/h."""

import pytest

from irrigation.access import audit
from irrigation.district.models import District, Outorga, OutorgaMonth, Property, Restriction, Sector, WeeklyDemand
from scheduling.outlook.week import week_ahead
from tests.factories import DATE, DAY, HEADER, at, issue_day, load_demand
from tests.support.schedules import canal_for, move

pytestmark = pytest.mark.usefixtures("district")


def week():
    return week_ahead(District.objects.get(), DATE - DAY)


def verdicts():
    return [day.verdict.value for day in week()]


def shut(canal, date):
    Restriction.objects.create(kind="canal-shut", canal=canal, starts=at(6, date=date), ends=at(5, date=date + DAY))


def test_a_district_with_no_demand_knows_nothing(operator):
    assert verdicts() == ["unknown"] * 7
    assert "There is no demand yet." in operator.get("/reports/week/").text


def test_the_latest_sheet_stands_in_for_those_to_come():
    load_demand()
    days = week()
    assert [day.asked_m3 for day in days] == [170] * 7
    assert [day.assumed_from for day in days] == [None] + [DATE] * 6
    assert verdicts() == ["fits"] * 7


def test_a_weekly_demand_leaves_its_days_of_rest_empty():
    load_demand()
    WeeklyDemand.objects.bulk_create(
        WeeklyDemand(sector=row, weekdays=0b11111, minutes=60) for row in Sector.objects.all()
    )
    assert [day.asked_m3 for day in week()] == [170, 60, 60, 60, 0, 0, 60]


def test_a_shut_canal_is_short_on_its_day_and_comes_first():
    load_demand()
    canal_for("Lote 1", "A", capacity_m3h=50)
    shut(canal_for("Lote 2", "B"), DATE + 2 * DAY)
    day = week()[2]
    assert verdicts() == ["fits", "fits", "short", "fits", "fits", "fits", "fits"]
    assert (day.short_m3, day.causes) == (60, ("canal",))
    assert [(canal.name, canal.verdict) for canal in day.canals] == [("B", "short"), ("A", "fits")]


def test_a_canal_that_carries_one_pump_at_a_time_is_short_though_its_volume_would_do():
    load_demand(HEADER + "".join(f"Lote {number};;Setor 1;30;9;10\n" for number in (1, 2, 3)))
    Property.objects.update(canal=canal_for("Lote 1", capacity_m3h=50))
    OutorgaMonth.objects.update(flow=100)
    [canal] = week()[0].canals
    assert (canal.asked_m3, canal.capacity_m3, canal.short_m3) == (900, 1200, 180)
    assert issue_day().unserved_m3 == 180


def test_an_issued_plan_settles_a_tight_day_until_a_limit_changes():
    load_demand()
    Property.objects.update(allowed_hours="08:00-13:00")
    assert verdicts()[0] == "tight"
    issue_day()
    assert verdicts()[0] == "fits"
    OutorgaMonth.objects.update(flow=45)
    assert verdicts()[0] == "tight"


def test_one_small_pump_that_lacks_an_hour_only_makes_the_day_tight():
    load_demand(HEADER + "Lote 1;Ana;Setor 1;30;9;10\nLote 2;José;Setor 1;1;1;3\n")
    Property.objects.filter(name="Lote 2").update(allowed_hours="08:00-10:00")
    day = week()[0]
    assert (day.verdict, day.short_m3, day.causes) == ("tight", 1, ("hours",))


def test_lots_that_all_run_in_the_same_few_hours_are_short():
    load_demand()
    Property.objects.update(allowed_hours="08:00-12:00")
    OutorgaMonth.objects.update(flow=40)
    assert (week()[0].short_m3, week()[0].causes) == (10, ("flow",))


def test_each_day_leaves_the_next_less_of_the_months_volume():
    load_demand()
    OutorgaMonth.objects.update(monthly_m3=400)
    assert [day.short_m3 for day in week()] == [0, 0, 110, 170, 170, 170, 170]


def test_the_pace_is_named():
    load_demand()
    OutorgaMonth.objects.update(monthly_m3=2300)
    Outorga.objects.update(pace="every-day")
    assert {day.causes for day in week()} == {("pace",)}


def test_a_quota_that_runs_out_in_the_week_is_no_shortage():
    load_demand()
    Property.objects.filter(name="Lote 2").update(monthly_quota_m3=180)
    assert [day.over_quota_m3 for day in week()] == [0, 0, 90, 90, 90, 90, 90]
    assert verdicts() == ["fits"] * 7


def test_a_day_after_the_outorga_ends_says_so():
    load_demand()
    Outorga.objects.update(valid_until=DATE + 5 * DAY)
    assert "No outorga is valid" in week()[6].missing


def test_the_days_page_warns_of_a_coming_shortage_once_it_is_recorded(operator, schedule):
    assert "A shortage is coming" not in operator.get(f"/days/{DATE}/").text
    shut(canal_for("Lote 2"), DATE + 2 * DAY)
    audit.record("maria", audit.Action.ADDED, "restriction")
    assert "The demand does not fit on: 11/03." in operator.get(f"/days/{DATE}/").text


def test_a_large_districts_page_fetches_the_warning_until_the_week_is_worked_out(operator, schedule, monkeypatch):
    monkeypatch.setattr("scheduling.outlook.kept_week.QUICK_SECTORS", 2)
    shut(canal_for("Lote 2"), DATE + 2 * DAY)
    address = f"/days/{DATE}/coming-shortage/"
    assert address in operator.get(f"/days/{DATE}/").text
    assert "11/03" in operator.get(address).text
    assert "does not fit on: 11/03" in operator.get(f"/days/{DATE}/").text


def test_a_move_by_hand_does_not_work_the_week_out_again(operator, schedule, monkeypatch):
    operator.get(f"/days/{DATE}/")
    move("Lote 2 / Setor 1", [0, 1, 2])
    monkeypatch.delattr("scheduling.outlook.kept_week.week_ahead")
    assert operator.get(f"/days/{DATE}/").status_code == 200


def test_the_page_and_the_api_give_each_canals_shortage(operator):
    load_demand()
    shut(canal_for("Lote 2", "<b>"), DATE)
    page = operator.get("/reports/week/").text
    assert "60 m³ short" in page
    assert "&lt;b&gt;" in page
    day = operator.get("/api/v1/week-ahead/").json()[0]
    assert (day["date"], day["verdict"], day["causes"]) == (str(DATE), "short", ["canal"])
    assert day["canals"][0]["short_m3"] == 60


def test_the_page_and_the_api_say_when_the_volume_runs_out(operator, schedule, time_machine):
    time_machine.move_to(at(7), tick=False)
    OutorgaMonth.objects.update(monthly_m3=1000)
    Property.objects.update(monthly_quota_m3=100)
    page = operator.get("/reports/volume/?q=josé").text
    assert "It runs out on" in page
    assert "Lote 2" in page
    assert "Lote 1" not in page
    volumes = operator.get(f"/api/v1/volumes/{DATE}/").json()
    assert volumes["periods"][0]["runs_out_on"] == "2027-03-14"
    assert [quota["left_m3"] for quota in volumes["quotas"]] == [20, 10]


def test_a_paced_volume_is_not_said_to_run_out(operator, schedule, time_machine):
    time_machine.move_to(at(7), tick=False)
    OutorgaMonth.objects.update(monthly_m3=1000)
    Outorga.objects.update(pace=Outorga.Pace.EVERY_DAY)
    assert "Without the pace, it would run out on 14 Mar 2027" in operator.get("/reports/volume/").text
