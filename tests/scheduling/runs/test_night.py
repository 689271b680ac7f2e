import datetime as dt
from decimal import Decimal

import pytest

from irrigation.access import audit
from irrigation.agronomy.typed_weather import type_weather
from irrigation.district.day_demand import type_demand
from irrigation.district.models import Crop, District, Outorga, Property, Sector, Soil, Station
from irrigation.district.new_district import add_tariff
from irrigation.district.samples.made_up import weather_on
from irrigation.district.tariff_presets import discount_bands
from scheduling.models import Mail, OrderLine, Run, Schedule
from scheduling.orders.plain_text import orders_as_text
from scheduling.runs import lease, liveness, worker
from scheduling.runs.night import RETRY_AFTER, attend_the_night
from tests.factories import DATE, DAY, SHEET, at, issue_day, load_demand, make_user
from tests.support.demand import WEEKLY, WEEKLY_HEADER, hours, load_weekly
from tests.support.schedules import A1, A2, B1


@pytest.fixture
def tick(district, time_machine):
    """Move the clock, attend the night and work off what it queued. Gives the dates of those runs."""
    District.objects.update(language="en", night_seconds=2)
    make_user(email="maria@district.test")
    make_user("viewer", "viewer", email="viewer@district.test")

    def attend(moment, works=True):
        time_machine.move_to(moment, tick=False)
        attend_the_night(moment)
        attend_the_night(moment)
        queued = list(Run.objects.filter(state="queued").order_by("date"))
        for run in queued if works else ():
            worker.execute(run.pk)
        return [run.date for run in queued]

    return attend


@pytest.fixture
def yesterday(district, time_machine):
    time_machine.move_to(at(2, date=DATE - DAY), tick=False)
    load_demand(date=DATE - DAY)
    issue_day(DATE - DAY)


def told():
    return list(Mail.objects.filter(farmer=None).order_by("pk").values_list("address", "topic"))


def versions():
    return list(Schedule.objects.filter(date=DATE).order_by("pk").values_list("version", "is_current", "author"))


@pytest.mark.parametrize(("moment", "dates"), [(at(23, 59, DATE - DAY), []), (at(0), [DATE]), (at(5, 59), [DATE])])
def test_the_coming_day_is_planned_from_midnight(tick, moment, dates):
    load_demand()
    assert tick(moment, works=False) == dates


def test_the_night_waits_for_the_demand_and_starts_when_it_comes(tick, yesterday):
    assert tick(at(4, 29)) == []
    load_demand()
    assert tick(at(4, 29)) == [DATE]
    assert Schedule.objects.get(date=DATE, is_current=True).reused_from is None
    assert told() == []
    assert tick(at(5)) == []


def test_at_the_cut_off_the_latest_demand_is_reused_and_every_order_says_so(tick, yesterday, district, client):
    assert tick(at(4, 30)) == [DATE]
    schedule = Schedule.objects.get(date=DATE, is_current=True)
    assert schedule.reused_from == DATE - DAY
    assert schedule.hours == 9
    assert told() == [("maria@district.test", "reused")]
    assert ["8 Mar 2027" in orders_as_text(district, [order], "") for order in schedule.orders.all()] == [True, True]


@pytest.mark.parametrize("choice", [{"at_cutoff": "nothing"}, {"reuse_days": 1}], ids=["chosen", "too old"])
def test_at_the_cut_off_nothing_is_issued_until_the_demand_comes(tick, time_machine, choice):
    District.objects.update(**choice)
    time_machine.move_to(at(2, date=DATE - 2 * DAY), tick=False)
    load_demand(date=DATE - 2 * DAY)
    time_machine.move_to(at(2, date=DATE - DAY), tick=False)
    assert DATE not in tick(at(5, 10))
    assert told() == [("maria@district.test", "no-demand")]
    load_demand()
    assert tick(at(5, 20)) == [DATE]


@pytest.mark.parametrize("typed", [False, True])
def test_today_says_that_nothing_came(tick, yesterday, client, typed):
    District.objects.update(at_cutoff="nothing")
    if typed:
        sector = Sector.objects.get(name="Setor 2").pk
        type_demand(DATE, {sector: 180}, {sector: None}, "maria")
    client.force_login(make_user("reader"))
    client.cookies["django_language"] = "en"
    for moment, is_said in (at(4, 29), False), (at(4, 30), True):
        assert tick(moment) == []
        assert ("by the cut-off" in client.get(f"/days/{DATE}/").text) == is_said


@pytest.mark.parametrize("comes", [True, False])
def test_computed_demand_waits_for_the_weather_until_the_cut_off(tick, comes):
    station = Station.objects.create(name="A539", latitude=-15, longitude=-44, altitude_m=450)
    District.objects.update(station=station)
    load_demand(date=DATE - 30 * DAY)
    Sector.objects.update(area_ha=1, crop=Crop.objects.first(), soil=Soil.objects.first(), planted_on=DATE - 20 * DAY)
    for back in range(2, 9):
        type_weather(station, DATE - back * DAY, weather_on(DATE - back * DAY), "maria")
    assert DATE not in tick(at(4, 29))
    if comes:
        type_weather(station, DATE - DAY, weather_on(DATE - DAY), "maria")
    assert DATE in tick(at(4, 29 if comes else 30))
    assert versions() == [(1, True, audit.NIGHT)]
    assert [mail.topic for mail in Mail.objects.filter(date=DATE)] == ([] if comes else ["weather"])


def test_the_cut_off_is_the_districts_own(tick, yesterday):
    District.objects.update(cutoff=dt.time(1))
    assert tick(at(0, 59)) == []
    assert tick(at(1)) == [DATE]


def test_a_district_that_has_had_no_demand_yet_is_left_in_peace(tick):
    assert tick(at(5)) == []
    assert told() == []


def test_with_approval_the_night_leaves_a_draft_and_tells_the_operators(tick):
    District.objects.update(issues_by_itself=False)
    load_demand()
    assert tick(at(1)) == [DATE]
    assert tick(at(5)) == []
    assert tick(at(7)) == []
    assert versions() == [(None, False, audit.NIGHT)]
    assert told() == [("maria@district.test", "approval")]


def test_the_night_leaves_an_issued_day_alone_even_when_its_demand_changes(tick, schedule):
    load_demand(SHEET.replace(";4\n", ";5\n"))
    assert tick(at(5)) == []
    assert versions() == [(1, True, "maria")]


def test_an_operators_version_that_comes_while_the_night_solves_stays(tick, schedule):
    Schedule.objects.update(is_current=False)
    tick(at(3), works=False)
    run = Run.objects.get(state="queued")
    lease.claim(run)
    worker.perform(run, on_progress=lambda _progress: Schedule.objects.update(is_current=True))
    run.refresh_from_db()
    assert run.state == "cancelled"
    assert versions() == [(1, True, "maria")]


def test_a_machine_that_was_off_plans_the_windows_that_remain(tick):
    load_demand()
    assert tick(at(23, 10)) == [DATE]
    masks = list(OrderLine.objects.values_list("windows", flat=True))
    assert sum(mask.bit_count() for mask in masks) == 9
    assert all(mask % 2**18 == 0 for mask in masks)  # window 18 begins at midnight


def test_a_day_whose_last_window_has_begun_is_let_go(tick):
    District.objects.update(at_cutoff="nothing")
    load_demand()
    assert tick(at(5, 1, DATE + DAY)) == []


def test_a_failed_night_is_told_and_tried_again_after_a_pause(tick):
    load_demand()
    tick(at(1), works=False)
    Run.objects.update(state="failed", error="Out of memory", finished_at=at(1))
    assert tick(at(1) + RETRY_AFTER / 2) == []
    assert told() == [("maria@district.test", "failed")]
    assert "Out of memory" in Mail.objects.get().text
    assert tick(at(1) + RETRY_AFTER) == [DATE]


def test_a_day_with_no_outorga_is_told_once(tick):
    load_demand()
    Outorga.objects.all().delete()
    assert tick(at(1)) == []
    assert tick(at(2)) == []
    assert told() == [("maria@district.test", "refused")]


def test_a_day_that_starts_at_midnight_is_planned_the_night_before(tick):
    District.objects.update(day_start_hour=0)
    load_demand(date=DATE + DAY)
    assert tick(at(2), works=False) == [DATE + DAY]


@pytest.mark.parametrize(
    ("start_hour", "cutoff", "gives_up_at"),
    [
        (0, dt.time(4, 30), at(22, 30, DATE - DAY)),
        (4, dt.time(4, 30), at(2, 30)),
        (6, dt.time(6), at(4, 30)),
        (21, dt.time(4, 30), at(19, 30)),
        (0, dt.time(17), at(17, 0, DATE - DAY)),
        (6, dt.time(17), at(17, 0, DATE - DAY)),
    ],
)
def test_old_demand_is_not_reused_most_of_a_day_ahead(tick, start_hour, cutoff, gives_up_at):
    District.objects.update(day_start_hour=start_hour, cutoff=cutoff)
    load_demand(date=DATE - DAY)
    assert DATE not in tick(gives_up_at - dt.timedelta(minutes=1))
    assert DATE in tick(gives_up_at)


def test_a_cut_off_that_is_moved_is_told_in_the_settings(district, operator):
    assert "too long before" not in operator.get("/rules/district/").text
    District.objects.update(day_start_hour=0)
    assert "the night waits for the demand until 22:30." in operator.get("/rules/district/").text


def test_the_running_days_page_says_that_the_next_repeats_old_demand(tick, client):
    client.force_login(make_user("reader"))
    client.cookies["django_language"] = "en"
    District.objects.update(day_start_hour=0)
    load_demand(date=DATE)
    tick(at(22, 30))
    assert "The next day was issued with an earlier day" in client.get("/", follow=True).text


def test_operators_are_told_of_a_lapsed_tariff(tick):
    load_demand()
    Property.objects.update(tariff=add_tariff("Alta", discount_bands(1, Decimal(90)), valid_until=DATE - DAY).series)
    assert tick(at(1)) == [DATE]
    assert told() == [("maria@district.test", "tariff")]


def test_an_empty_install_has_nothing_to_do(db, now):
    attend_the_night(now)
    assert not Run.objects.exists()


@pytest.mark.parametrize(
    ("moment", "beating", "wrong"),
    [
        (at(7), ["clock", "worker"], []),
        (at(7), ["clock"], ["worker"]),
        (at(7), ["worker"], ["clock"]),
        (at(7, date=DATE + DAY), ["clock", "worker"], ["issued"]),
    ],
)
def test_the_status_tells_a_monitor_what_is_wrong(schedule, client, time_machine, moment, beating, wrong):
    time_machine.move_to(moment - liveness.SILENT_AFTER, tick=False)
    liveness.beat("clock")
    liveness.beat("worker")
    time_machine.move_to(moment, tick=False)
    for name in beating:
        liveness.beat(name)
    response = client.get("/status")
    answer = response.json()
    assert [name for name in ("clock", "worker", "database", "issued") if not answer[name]] == wrong
    assert response.status_code == (503 if wrong else 200)
    assert answer["ok"] is (not wrong)


def test_a_district_runs_on_its_weekly_demand_alone(tick):
    load_weekly()
    for date in [DATE + days * DAY for days in range(7)]:
        assert tick(at(0, 1, date))[-1] == date
    issued = Schedule.objects.filter(date__gte=DATE).order_by("date")
    assert [schedule.hours for schedule in issued] == [9, 7, 9, 7, 0, 0, 7]
    assert told() == []


def test_the_weekly_demand_and_not_an_odd_days_sheet_is_what_the_next_day_gets(tick, yesterday):
    load_weekly(WEEKLY.replace(";4;", ";1;"))
    assert tick(at(0, 1)) == [DATE]
    assert Schedule.objects.current(DATE).hours == 6
    assert told() == []


def test_where_sheets_come_daily_the_weekly_demand_is_used_at_the_cutoff(tick, yesterday):
    load_demand(date=DATE - 2 * DAY)
    load_weekly()
    assert tick(at(4, 29)) == []
    assert tick(at(4, 30)) == [DATE]
    assert told() == []


def test_a_weekly_demand_of_a_few_sectors_does_not_leave_the_others_dry(tick, yesterday):
    load_weekly(WEEKLY_HEADER + "Lote 1;Ana;Setor 1;10;3;1;todos\n")
    assert tick(at(4, 30)) == [DATE]
    assert hours() == {A1: 1, A2: 2, B1: 3}
