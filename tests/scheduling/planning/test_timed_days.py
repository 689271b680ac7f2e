"""Days that are planned by the minute, or with rules for their pumps, from the register to the stored orders."""

import datetime as dt
import random
from contextlib import suppress
from decimal import Decimal
from itertools import pairwise

import pytest
from django.utils import timezone

from irrigation.district.models import District, OutorgaMonth, Property, Pump, Restriction, Sector, SectorDemand
from irrigation.district.operating_day import MINUTE, operating_day
from irrigation.refusal import RefusalError
from scheduling.models import OrderLine, Run, Schedule
from scheduling.planning import run_solver
from scheduling.planning.fairness_ledger import credits_before, credits_of_the_last_turn
from scheduling.reports.exports import export_plan, export_problem
from scheduling.runs.worker import run_here
from scheduling.schedules import hand_edits
from scheduling.schedules.outdated import is_outdated
from scheduling.schedules.versions import day_stamp
from scheduling.solver.times import Block, before, joined
from tests.factories import DATE, DAY, HEADER, at, issue_day, load_demand, make_district
from tests.support.random_districts import Judge, draw_district, draw_restriction
from tests.support.schedules import A1, A2, B1, issue_draft, lines, sector

SHEET = HEADER + "Lote 1;Ana;Setor 1;10;3;1:10\nLote 1;Ana;Setor 2;20;6;2:05\nLote 2;José;Setor 1;30;9;0:45\n"


def set_up(timing="minutes", sheet=SHEET, flow_limit=50, **fields):
    district = make_district(flow_limit, timing=timing, **{"pumps_in_order": True, "max_starts": 2, **fields})
    load_demand(sheet)
    put_on_a_pump(Sector.objects.filter(property__name="Lote 1"))
    return district


def put_on_a_pump(sectors):
    for record in sectors:
        record.pump = "Bomba"
        record.save()
        Pump.objects.get_or_create(property=record.property, name="Bomba")


def times(schedule=None):
    return {name: list(line.times) for name, line in lines(schedule).items()}


def move(places, pinned=False):
    by_id = {sector(name).get().pk: [Block(*block) for block in blocks] for name, blocks in places.items()}
    return hand_edits.move_sectors(DATE, by_id, pinned, day_stamp(DATE), "maria", timezone.now())


@pytest.fixture
def timed(db, now):
    return set_up()


def test_volumes_and_costs_are_exact(timed):
    schedule = issue_day()
    assert schedule.minutes == 70 + 125 + 45
    assert schedule.volume_m3 == Decimal("75.833")
    assert schedule.energy_kwh == Decimal("22.75")
    assert schedule.cost == Decimal("84.93")  # the water at 1, and the energy at 0.4
    assert schedule.permitted_m3 == 24 * 50


def test_a_lot_in_order_is_visited_once_a_sector_and_once_more(timed):
    order = issue_day().orders.get(property_name="Lote 1")
    assert order.visits == 3
    assert order.starts == 1


def test_the_registers_order_is_followed_and_a_change_of_it_outdates_the_day(timed, now):
    schedule = issue_day()
    assert times()[A1][0].off == times()[A2][0].on
    sector(A2).update(position=1)
    assert is_outdated(timed, schedule, now)
    issue_day()
    assert times()[A2][0].off == times()[A1][0].on


def test_a_district_in_whole_hours_keeps_its_pumps_rules_and_its_whole_hours(db, now):
    set_up(timing="hours")
    Pump.objects.update(quiet_hours="22:00-05:00")
    schedule = issue_day()
    switches = {
        schedule.day.clock_at(minute).time() for name in (A1, A2) for block in times()[name] for minute in block
    }
    assert schedule.minutes == 60 * (2 + 3 + 1)
    assert switches <= {dt.time(hour) for hour in range(5, 23)}


def test_each_day_keeps_the_times_of_the_day_before(timed):
    issue_day()
    move({A1: [(990, 1060)], A2: [(1060, 1185)]})
    yesterday = issue_draft()
    load_demand(SHEET, DATE + DAY)
    today = issue_day(DATE + DAY)
    assert times(today) == times(yesterday)
    assert list(today.orders.values_list("routine")) == list(yesterday.orders.values_list("routine"))


def test_the_times_of_the_day_before_are_those_of_the_clock_when_the_day_starts_earlier(timed):
    issue_day()
    move({B1: [(990, 1035)]})
    issue_draft()
    District.objects.update(day_start_hour=7)
    load_demand(SHEET, DATE + DAY)
    assert times(issue_day(DATE + DAY))[B1] == [(930, 975)]


def test_a_lots_weight_changes_on_one_day_of_the_week(db, now):
    sheet = HEADER + "Lote 1;;Setor 1;50;9;9\nLote 2;;Setor 1;50;3;9\n"
    set_up(sheet=sheet)
    dates = [DATE + days * DAY for days in range(9)]
    for date in dates:
        load_demand(sheet, date)
        issue_day(date)
    pk = Property.objects.get(name="Lote 2").pk
    assert len({credits_before(date)[pk] for date in dates[2:]}) == 7
    assert len({credits_of_the_last_turn(date)[pk] for date in dates[1:8]}) <= 2
    assert credits_of_the_last_turn(dates[-1])[pk] > 0


@pytest.mark.parametrize(
    ("places", "rule"),
    [
        ({A1: [(200, 270)]}, "starts on the hour or the half hour, and not at 09:20"),
        ({A1: [(125, 195)], A2: [(0, 125)]}, "after a sector that comes later"),
        ({A1: [(0, 30), (60, 100)], A2: [(120, 245)]}, "started once too often, at 08:00"),
        ({A1: [(990, 1060)], A2: [(1060, 1185)]}, "switched at 23:40, in its quiet hours"),
        ({A1: [(0, 70)], A2: [(60, 185)]}, "Its pump runs Lote 1 / Setor 1 at 07:00"),
        ({A1: [(0, 71)], A2: []}, "more than the 1 h 10 that it is due"),
        ({A1: [(0, 70)], B1: [(0, 45)]}, "no such sector"),
    ],
)
def test_a_move_that_breaks_a_pumps_rule_is_refused_with_that_rule(timed, places, rule):
    Pump.objects.update(quiet_hours="23:00-05:00")
    issue_day()
    with pytest.raises(RefusalError, match=rule):
        move(places)
    assert Schedule.objects.draft(DATE) is None


def test_a_pin_holds_the_whole_pump_until_its_demand_changes(timed):
    issue_day()
    assert move({A1: [(0, 70)], A2: [(70, 195)]}, pinned=True) == Decimal("9.60")
    pinned = times(issue_draft())
    assert times(issue_day(keeps_orders=False)) == pinned
    assert lines()[A2].is_pinned
    load_demand(SHEET.replace("2:05", "2:10"))
    issue_day(keeps_orders=False)
    assert not lines()[A1].is_pinned
    assert times()[A1][0].on >= 900


def test_a_running_pump_whose_canal_shuts_stops_and_ends_its_work_later(timed, time_machine):
    issue_day()
    move({A1: [(0, 70)], A2: [(70, 195)]})
    issue_draft()
    time_machine.move_to(at(7, 5), tick=False)
    Restriction.objects.create(kind="no-abstraction", starts=at(8), ends=at(12))
    schedule = issue_day()
    assert times()[A1] == [(0, 70)]
    assert times()[A2][0].on == 70
    assert times()[A2][1].on >= 360
    assert schedule.unserved_minutes == 0
    assert schedule.changed_orders == 1


def test_an_order_that_is_changed_while_the_first_sector_runs_waits_for_the_next_day(timed, time_machine):
    issue_day()
    move({A1: [(0, 70)], A2: [(70, 195)]})
    issued = times(issue_draft())
    time_machine.move_to(at(6, 10), tick=False)
    sector(A2).update(position=1)
    assert times(issue_day()) == issued


def test_pumps_that_are_regrouped_in_mid_day_wait_for_the_next(timed, time_machine):
    issue_day()
    move({A1: [(0, 70)], A2: [(70, 195)]})
    issued = times(issue_draft())
    time_machine.move_to(at(8), tick=False)
    Sector.objects.update(pump="")
    assert times(issue_day()) == issued


def test_a_pump_that_cannot_keep_its_quiet_hours_says_so(db, now):
    set_up(sheet=HEADER + "".join(f"Lote 1;Ana;Setor {number};10;3;2:10\n" for number in range(1, 10)))
    Pump.objects.update(quiet_hours="23:00-05:00")
    schedule = issue_day()
    assert schedule.minutes == 17 * 60 + 60
    assert [(shortage.rule, shortage.minutes) for shortage in schedule.stored_shortages] == [("quiet", 90)]


def test_the_outorgas_hours_a_day_are_hours_and_not_windows(db, now):
    set_up(sheet=HEADER + "Lote 1;Ana;Setor 1;10;3;9\n")
    OutorgaMonth.objects.update(hours_a_day=8)
    assert issue_day().minutes == 8 * 60


def test_the_first_fit_stands_in_for_a_search_that_fails(timed, monkeypatch):
    monkeypatch.setattr(run_solver, "solve_timed", lambda *arguments, **options: 1 / 0)
    schedule = issue_day()
    assert schedule.method == "first-fit"
    assert schedule.cost == Decimal("84.93")


def test_a_published_method_refuses_and_says_why(timed):
    with pytest.raises(RefusalError, match="grasp plans only whole hours"):
        issue_day(method="grasp")
    assert not Run.objects.exists()


def test_a_what_if_says_what_the_pumps_rules_cost(timed):
    Pump.objects.update(quiet_hours="21:00-06:00")
    issued = issue_day()
    findings = run_here(Run(date=DATE, author="maria", purpose="what-if", ignores_pump_rules=True)).findings
    assert float(issued.cost) - findings["cost"] == pytest.approx(0.6 * (3 * 70 + 6 * 125) / 60)
    assert findings["lots_woken"] >= 1


def test_an_issued_day_keeps_its_timing_when_the_district_switches(db, now):
    set_up(timing="hours", pumps_in_order=False, max_starts=None)
    issue_day()
    District.objects.update(timing="minutes")
    assert issue_day(keeps_orders=False).window_minutes == 60
    load_demand(SHEET, DATE + DAY)
    assert issue_day(DATE + DAY).minutes == 240


def eventful_day(seed):
    """Yields (district, schedule, minutes begun) for a plan, two replans and the edits between."""
    rng = random.Random(seed)
    district, date = draw_district(rng)
    district.timing, district.pumps_in_order, district.max_starts = "minutes", rng.random() < 0.8, rng.choice([2, 3])
    district.save()
    put_on_a_pump(Sector.objects.exclude(pump=""))
    Pump.objects.filter(property__name__in=["Lote 2", "Lote 4"]).update(quiet_hours="23:00-05:00")
    day = operating_day(district, date)
    for begun in (0, rng.randint(1, 16), rng.randint(17, 42)):
        now = day.edge(begun) - 15 * MINUTE
        for row in SectorDemand.objects.order_by("sector__property__name", "sector__name"):
            if not begun or rng.random() < 0.15:
                row.minutes = rng.randint(0, 300)
                row.hours = -(-row.minutes // 60)
                row.save()
        draw_restriction(rng, now)
        schedule = run_here(Run(date=date, author="maria"), lambda now=now: now).schedule
        yield district, schedule, begun * 30
        for order in schedule.orders.all():
            shift = rng.choice([-60, -30, 30, 60])
            shifted = {
                line.sector_id: [Block(on + shift, off + shift) for on, off in line.times] for line in order.lines.all()
            }
            with suppress(RefusalError):
                hand_edits.move_sectors(date, shifted, rng.random() < 0.5, day_stamp(date), "maria", now)
        if Schedule.objects.draft(date):
            yield district, hand_edits.issue_draft(date, day_stamp(date), "maria", "", now), begun * 30


def cost_by_the_minute(district, schedule):
    judge = Judge(district, schedule)
    cost = 0
    for record, line in judge.lines.items():
        for minute in (minute for on, off in line.times for minute in range(on, off)):
            clock = schedule.day.clock_at(minute)
            flag = Decimal("0.05") * (clock.date() == schedule.date)
            cost += record.power_kw * (judge.band(record, clock).energy_price + flag) + record.flow_m3h / 10
    return cost / 60


@pytest.mark.parametrize("seed", range(6))
def test_no_version_breaks_a_pumps_rule_or_the_past(db, now, seed):
    earlier = {}
    for district, schedule, edge in eventful_day(seed):
        for name, blocks in times(schedule).items():
            assert before(blocks, edge) == before(earlier.get(name, []), edge)
        earlier = times(schedule)
        for pump in Pump.objects.all():
            on_it = OrderLine.objects.filter(order__schedule=schedule, order__property=pump.property, pump_name="Bomba")
            blocks = [block for line in on_it.order_by("sector_name") for block in line.times]
            assert len(joined(blocks)) <= district.max_starts
            assert all(a.off <= b.on for a, b in pairwise(blocks if district.pumps_in_order else sorted(blocks)))
            switches = {schedule.day.clock_at(minute).time() for block in blocks for minute in block if minute > edge}
            assert not pump.quiet_hours or all(dt.time(5) <= time <= dt.time(23) for time in switches)
    assert float(schedule.cost) == pytest.approx(float(cost_by_the_minute(district, schedule)), abs=0.006)


@pytest.mark.parametrize("seed", range(100, 102))
def test_every_version_passes_the_reference_checker(db, now, times_judge, seed):
    for _district, schedule, _edge in eventful_day(seed):
        figures, broken = times_judge(export_problem(schedule.date), export_plan(schedule.date))
        assert broken == []
        assert figures["unserved_m3"] == pytest.approx(float(schedule.unserved_m3), abs=1e-3)
