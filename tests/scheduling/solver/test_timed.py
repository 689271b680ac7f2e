"""Timed problems through `solve`, the first fit and a replan. Each plan goes through the product's checker."""

import json
import random
from dataclasses import replace

import pytest

from scheduling.solver import (
    METHODS,
    Problem,
    ProblemError,
    Pump,
    Sector,
    Stop,
    check_plan,
    dump_problem,
    parse_problem,
    solve,
)
from scheduling.solver.entry import solve_timed
from scheduling.solver.timed.causes import pump_causes
from scheduling.solver.timed.commitments import Commitments, with_forced_stops, with_timed_past
from scheduling.solver.timed.first_fit import timed_first_fit
from scheduling.solver.timed.usage import TimedUsage, timed_plan
from scheduling.solver.times import Block, before, minutes_of
from scheduling.solver.usage import Obstacle
from tests.scheduling.solver.timed_problems import a_day, lot, random_timed_problem

NIGHT = (17 * 60, 23 * 60)  # 23:00 to 05:00
SEEDS = range(40)


def solved(problem, iterations=45, **options):
    return solve(problem, stop=Stop(iterations=iterations), **options)


def replanned(problem, earlier, begun=0, **fields):
    commitments = Commitments(earlier.times, True, earlier.unserved_minutes, begun, **fields)
    return solve_timed(with_timed_past(problem, earlier.times, begun), commitments, Stop(iterations=45))


def in_order(*names, **rules):
    return [Pump(name, **{"in_order": True, "max_starts": 2, **rules}) for name in names]


def causes(problem, plan):
    usage = TimedUsage(problem, plan.times)
    return {name: found for pump in usage.pumps for name, found in pump_causes(usage, pump).items()}


def test_a_pump_in_order_runs_its_sectors_end_to_end_in_the_cheap_hours():
    plan = solved(a_day(lot("A", 70, 200, 240), in_order("A")))
    assert plan.times == {"A1": [(930, 1000)], "A2": [(1000, 1200)], "A3": [(1200, 1440)]}
    assert plan.cost == pytest.approx(8.5 * 4 * 0.25)
    assert plan.objective == pytest.approx(plan.cost + 3 * 4 * 0.25)
    assert plan.status == "optimal"


def test_a_long_sector_takes_the_night_so_that_nobody_gets_up():
    plan = solved(a_day(lot("A", 90, 400), in_order("A", quiet=NIGHT)))
    assert plan.times == {"A1": [(930, 1020)], "A2": [(1020, 1420)]}


def test_a_pump_in_free_order_follows_its_sectors_allowed_hours():
    late, early = lot("A", 70, 50)
    sectors = [replace(late, allowed=range(40, 48)), replace(early, allowed=range(4))]
    assert solved(a_day(sectors)).unserved_minutes == {}


def test_two_sectors_of_a_pump_share_a_window_at_the_larger_flow():
    sectors = [Sector("a", "A", 10, 1, pump="A", minutes=20), Sector("b", "A", 8, 1, pump="A", minutes=10)]
    assert solved(a_day(sectors, limit=[10] + [0] * 47)).unserved_minutes == {}


@pytest.mark.parametrize("seed", SEEDS)
def test_the_search_and_the_first_fit_keep_every_rule_and_the_bound_is_under_both(seed):
    problem = random_timed_problem(seed)
    plan = solved(problem)
    fallback = timed_first_fit(problem, Commitments())
    check_plan(problem, plan)
    check_plan(problem, fallback)
    if plan.lower_bound is not None and fallback.unserved_minutes == plan.unserved_minutes:
        assert plan.lower_bound <= fallback.objective + 1e-6
    explained = {name: sum(found.values()) for name, found in causes(problem, plan).items()}
    assert explained == plan.unserved_minutes


@pytest.mark.parametrize("seed", SEEDS)
def test_a_replan_keeps_the_past_and_every_rule_whatever_changes(seed):
    rng = random.Random(seed)
    problem = random_timed_problem(seed)
    earlier = solved(problem, iterations=15)
    begun = rng.randrange(problem.window_count)
    shut = rng.randrange(begun, problem.window_count)
    step = 60 if problem.is_in_whole_hours else 7
    changed = replace(
        problem,
        flow_limit=[0 if shut <= window < shut + 3 else limit * 0.8 for window, limit in enumerate(problem.flow_limit)],
        sectors=[
            replace(sector, hours=0, minutes=step * rng.randrange(300 // step)) if rng.random() < 0.2 else sector
            for sector in problem.sectors
        ],
        pumps=[replace(pump, in_order=True, max_starts=1) if rng.random() < 0.2 else pump for pump in problem.pumps],
    )
    loosened = with_timed_past(changed, earlier.times, begun)
    fallback = timed_first_fit(loosened, Commitments(earlier.times, are_issued=True, begun=begun))
    edge = begun * problem.window_minutes
    for plan in replanned(changed, earlier, begun), fallback:
        check_plan(with_forced_stops(loosened, plan.times, begun), plan)
        for name, blocks in plan.times.items():
            assert before(blocks, edge) == before(earlier.times[name], edge)


@pytest.mark.parametrize("seed", range(10))
def test_the_reference_checker_agrees(times_judge, seed):
    problem = random_timed_problem(seed)
    plan = solved(problem)
    figures, broken = times_judge(dump_problem(problem), json.loads(json.dumps(vars(plan))))
    assert broken == []
    assert figures["objective"] == pytest.approx(plan.objective, abs=1e-3)


def crowded_night(lots=12, limit=60):
    rng = random.Random(0)
    names = [f"L{number}-" for number in range(lots)]
    sectors = [sector for name in names for sector in lot(name, *rng.choices(range(60, 200, 5), k=3))]
    return a_day(sectors, in_order(*names), limit)


def with_minutes(problem, name, minutes):
    sectors = [replace(s, hours=0, minutes=minutes) if s.id == name else s for s in problem.sectors]
    return replace(problem, sectors=sectors)


def changed_lots(plan, earlier):
    return {name.split("-")[0] for name, blocks in plan.times.items() if blocks != earlier.times[name]}


def test_the_same_seed_and_iterations_give_the_same_plan():
    assert solved(crowded_night(), seed=3).times == solved(crowded_night(), seed=3).times


def test_the_previous_times_are_kept_where_they_cost_next_to_nothing():
    earlier = solved(crowded_night(), iterations=600, seed=1)
    assert changed_lots(solved(crowded_night(), seed=2), earlier)
    assert changed_lots(solved(crowded_night(), seed=2, previous=earlier), earlier) == set()


def test_a_pump_that_runs_a_little_longer_starts_when_it_did():
    earlier = replace(solved(a_day(lot("A", 60))), times={"A1": [(1110, 1170)], "gone": [(0, 30)]})
    assert solved(a_day(lot("A", 75)), previous=earlier).times == {"A1": [(1110, 1185)]}


def test_dear_previous_times_are_left():
    earlier = replace(solved(a_day(lot("A", 60))), times={"A1": [(0, 60)]})
    assert solved(a_day(lot("A", 60)), previous=earlier).cost == pytest.approx(1)


def test_a_replan_changes_only_the_lot_that_asked_for_more():
    earlier = solved(crowded_night())
    plan = replanned(with_minutes(crowded_night(), "L3-2", 290), earlier)
    assert plan.unserved_minutes == {}
    assert changed_lots(plan, earlier) == {"L3"}


def test_a_replan_of_a_short_day_with_nothing_new_changes_nothing():
    problem = crowded_night(limit=25)
    earlier = solved(problem)
    assert earlier.unserved_minutes
    assert replanned(problem, earlier).times == earlier.times


def test_a_running_pump_goes_on_for_longer_without_a_start_to_spare():
    problem = a_day(lot("A", 60, 60), in_order("A", max_starts=1))
    earlier = replace(solved(problem), times={"A1": [(0, 60)], "A2": [(60, 120)]})
    assert replanned(with_minutes(problem, "A1", 100), earlier, begun=1).times == {"A1": [(0, 100)], "A2": [(100, 160)]}


def test_a_pump_is_stopped_in_its_quiet_hours_only_if_its_canal_shuts():
    problem = a_day(lot("A", 480), in_order("A", quiet=NIGHT))
    earlier = replace(solved(problem), times={"A1": [(930, 1410)]})
    assert replanned(with_minutes(problem, "A1", 460), earlier, begun=38).times == {"A1": [(930, 1390)]}
    shut = replace(problem, flow_limit=[100] * 40 + [0] * 4 + [100] * 4)
    assert replanned(shut, earlier, begun=38).times == {"A1": [(930, 1140), (1380, 1440)]}


def test_a_pinned_pump_stays_and_the_others_plan_around_it():
    problem = a_day(lot("A", 300) + lot("B", 300), in_order("A", "B"), limit=10)
    plan = solve_timed(problem, Commitments(pinned={"A1": [Block(1140, 1440)]}), Stop(iterations=45))
    assert plan.times == {"A1": [(1140, 1440)], "B1": [(840, 1140)]}


@pytest.mark.parametrize("limits", [{"limit": 20}, {"volume_limit": 480}])
def test_a_shortage_is_shared_evenly_and_no_water_is_left(limits):
    sectors = lot("A", 600, 600) + lot("B", 400, 400, 400) + lot("C", 900) + lot("D", 300)
    plan = solved(a_day(sectors, in_order(*"ABCD"), **limits))
    served = {name: sum(minutes_of(plan.times[s.id]) for s in sectors if s.pump == name) for name in "ABCD"}
    assert served == {"A": 960, "B": 960, "C": 720, "D": 240}


def test_a_weight_wins_the_cheap_hours():
    problem = a_day(lot("A", 510) + lot("B", 510), in_order("A", "B"), limit=10)
    for name in "AB":
        assert solved(replace(problem, weights={name: 2})).times[f"{name}1"] == [(930, 1440)]


@pytest.mark.parametrize(
    ("problem", "rule"),
    [
        (a_day(lot("A", *[130] * 9), in_order("A", quiet=NIGHT)), "quiet"),
        (a_day(lot("A", 1000), in_order("A", max_starts=1), [100] * 22 + [0] * 6 + [100] * 20), "starts"),
        (a_day(lot("A", 1000, max_blocks=1), in_order("A"), [100] * 22 + [0] * 6 + [100] * 20), "blocks"),
        (a_day([*lot("A", 60, allowed=[40, 41]), *lot("A", 0, 60, allowed=[0, 1])[1:]], in_order("A")), "order"),
        (a_day(lot("A", 900, 900), in_order("A")), "pump"),
        (a_day(lot("A", 100, allowed=[0, 1]), in_order("A")), "allowed"),
        (a_day(lot("A", 700, 700), in_order("A"), [100] * 22 + [0] * 6 + [100] * 20), "closed"),
        (a_day(lot("A", 900) + lot("B", 900), in_order("A", "B"), limit=10), "full"),
        (a_day(lot("A", 900), in_order("A"), volume_limit=100), "volume"),
    ],
)
def test_the_cause_of_unserved_minutes_is_the_rule_that_binds(problem, rule):
    assert {cause for found in causes(problem, solved(problem)).values() for cause in found} == {Obstacle(rule)}


@pytest.mark.parametrize("method", [method for method in METHODS if method != "auto"])
def test_the_other_methods_refuse_and_say_why(method):
    with pytest.raises(ProblemError, match=f"{method} plans sectors in whole hours, and this problem is to the minute"):
        solve(a_day(lot("A", 70)), method)


def test_the_other_methods_take_minutes_that_are_whole_hours_but_no_pump_rule():
    problem = replace(a_day(lot("A", 120)), window_minutes=60)
    assert solve(problem, "hc").unserved_minutes == {}
    with pytest.raises(ProblemError, match="has rules for its pumps"):
        solve(replace(problem, pumps=in_order("A")), "hc")


def test_a_timed_problem_is_written_and_read_back_whole():
    written = dump_problem(random_timed_problem(1))
    assert dump_problem(parse_problem(json.loads(json.dumps(written)))) == written


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"window_minutes": 15}, "window_minutes: must be 60 or 30"),
        ({"pumps": [{"id": "A", "quiet": [1380, 300]}]}, r"pumps\[0\].quiet: must be \[from, to\]"),
        ({"pumps": [{"id": "A", "quiet": "23:00-05:00"}]}, r"pumps\[0\].quiet: must be a list"),
        ({"pumps": [{"id": "A", "in_order": "sim"}]}, "in_order: must be true or false"),
        ({"pumps": [{"id": "A", "max_starts": 0}]}, "max_starts: must be a whole number from 1"),
        ({"pumps": [{"id": "A", "max_start": 2}]}, "did you mean max_starts"),
        ({"pumps": [{"id": "A"}, {"id": "A"}]}, "is repeated"),
        ({"sectors": [{"id": "a", "property": "A", "flow": 1, "power": 1, "minutes": 1441}]}, "more than the day's"),
        ({"sectors": [{"id": "a", "property": "A", "flow": 1, "power": 1, "minutes": 7.5}]}, "whole number"),
        ({"sectors": [{"id": "a", "property": "A", "flow": 1, "power": 1, "minutes": 70, "hours": 5}]}, "disagrees"),
        ({"sectors": [{"id": "a", "property": "A", "flow": 1, "power": 1}]}, "hours: is missing"),
    ],
)
def test_a_malformed_timed_problem_is_refused_with_its_field(change, message):
    with pytest.raises(ProblemError, match=message):
        parse_problem(dump_problem(a_day(lot("A", 70))) | change)


@pytest.mark.parametrize("allowed", [[], [47]])
def test_a_sector_that_cannot_run_in_its_turn_costs_the_others_nothing(allowed):
    first, middle, last = lot("A", 75, 20, 75, allowed=range(5))
    plan = solved(a_day([first, replace(middle, allowed=allowed), last], in_order("A", max_starts=1)))
    assert plan.unserved_minutes == {"A2": 20}


def test_minutes_that_would_fit_were_left_out_by_choice_even_if_the_night_is_full():
    problem = a_day(lot("A", 510) + lot("B", 120), in_order("A", "B"), limit=10)
    plan = replace(solved(problem), times={"A1": [Block(930, 1440)], "B1": [Block(0, 50)]})
    assert causes(problem, plan) == {"B1": {Obstacle("choice"): 70}}


def sectors_with_set_hours(rng, name, count):
    """They have a lawful plan: one run, in an order that is not the file's."""
    sectors = lot(name, *(rng.randint(60, 1300 // count) for _ in range(count)))
    minute = 30 * rng.randrange((1440 - sum(sector.minutes for sector in sectors)) // 30 + 1)
    for place in rng.sample(range(count), count):
        end = minute + sectors[place].minutes
        if rng.random() < 0.5:
            allowed = range(max(minute // 30 - rng.randint(0, 4), 0), min((end - 1) // 30 + rng.randint(1, 5), 48))
            sectors[place] = replace(sectors[place], allowed=allowed)
        minute = end
    return sectors


@pytest.mark.parametrize("count", [4, 8])
def test_pumps_in_free_order_are_served_whole_where_some_order_does_it(count):
    rng = random.Random(1)
    names = [f"L{number}-" for number in range(40)]
    sectors = [sector for name in names for sector in sectors_with_set_hours(rng, name, count)]
    problem = a_day(sectors, [Pump(name, max_starts=2) for name in names], limit=10**5)
    assert solved(problem, iterations=1).unserved_minutes == {}


def test_a_sector_in_free_order_gives_way_to_one_with_set_hours_and_goes_on():
    long, short = lot("A", 900, 120, max_blocks=2)
    problem = a_day([long, replace(short, allowed=range(20, 24))])
    plan = solved(problem)
    assert plan.unserved_minutes == {}
    assert timed_first_fit(problem, Commitments()).unserved_minutes == {}
    assert replanned(problem, plan, begun=22).times == plan.times


def test_issued_times_that_give_a_sector_more_than_the_search_would_are_kept():
    problem = a_day(lot("A", 600, 600, 600), in_order("A"))
    times = {"A1": [Block(0, 480)], "A2": [Block(480, 960)], "A3": [Block(960, 1440)]}
    earlier = replace(solved(problem), times=times, unserved_minutes=dict.fromkeys(times, 120))
    assert replanned(problem, earlier, begun=3).times == times


def test_a_pump_that_runs_through_its_quiet_hours_is_left_running_when_its_demand_falls():
    problem = a_day(lot("A", 390), in_order("A", quiet=NIGHT))
    earlier = replace(solved(problem), times={"A1": [Block(990, 1380)]})
    assert replanned(with_minutes(problem, "A1", 345), earlier, begun=36).times == earlier.times


def test_a_pump_that_has_begun_keeps_the_order_that_it_began_in():
    problem = a_day(lot("A", 120, 120, 120), in_order("A"))
    earlier = replace(solved(problem), times={"A1": [Block(0, 120)], "A2": [Block(120, 240)], "A3": [Block(240, 360)]})
    assert replanned(replace(problem, sectors=problem.sectors[::-1]), earlier, begun=1).times == earlier.times


def test_the_first_fit_keeps_to_whole_hours_under_quiet_hours_that_do_not():
    problem = replace(a_day(lot("A", 300, allowed=range(12, 17)), in_order("A", quiet=(990, 1410))), window_minutes=60)
    assert timed_first_fit(problem, Commitments()).times == {"A1": [(720, 960)]}


def test_the_bound_of_a_plan_in_whole_hours_holds_for_plans_that_are_not():
    day = Problem([1, 3, 9, 1, 3], [0] * 5, [10] * 5, lot("A", 180), pumps=in_order("A", quiet=(90, 170)))
    by_the_minute = timed_plan(day, {"A1": [Block(0, 90), Block(180, 270)]}, "hand")
    check_plan(day, by_the_minute)
    assert solved(day).lower_bound <= by_the_minute.objective


def test_a_volume_is_used_to_the_minute():
    assert minutes_of(solved(a_day(lot("A", 120, flow=60), volume_limit=25)).times["A1"]) == 25


def test_a_cut_that_a_pumps_rules_make_is_spread_over_its_sectors_if_asked():
    problem = a_day(lot("A", 300, 300, 300, 300), in_order("A", max_starts=1), [100] * 20 + [0] * 28)
    plan = solve_timed(problem, Commitments(spreads_cuts=True), Stop(iterations=1))
    assert plan.unserved_minutes == dict.fromkeys(["A1", "A2", "A3", "A4"], 150)


def test_a_pumps_rule_is_not_blamed_for_what_a_full_limit_takes():
    problem = a_day(lot("A", 900) + lot("B", 600), in_order("A", "B", max_starts=1), [10] * 22 + [0] * 6 + [10] * 20)
    plan = replace(solved(problem), times={"A1": [Block(840, 1440)], "B1": [Block(0, 600)]})
    assert causes(problem, plan) == {"A1": {Obstacle("starts"): 240, Obstacle("full"): 60}}


def test_a_replan_leaves_a_pump_in_the_dear_hours_that_it_was_issued():
    problem = a_day(lot("A", 400, flow=90) + lot("B", 30), in_order("A", "B"))
    earlier = replace(solved(problem), times={"A1": [Block(0, 400)], "B1": [Block(930, 960)]})
    assert replanned(with_minutes(problem, "B1", 40), earlier).times["A1"] == [(0, 400)]


def test_with_no_limit_in_the_way_a_pump_in_free_order_finds_its_cheapest_order():
    sectors = [
        replace(sector, power=power) for sector, power in zip(lot("A", *[240] * 5), (9, 1, 8, 2, 1), strict=True)
    ]
    plan = solved(a_day(sectors))
    assert min(plan.times["A1"][0].on, plan.times["A3"][0].on) >= 930
