"""Timed problems through `solve`, the first fit and a replan. Each plan goes through the product's checker."""

import json
import random
from dataclasses import replace

import pytest

from scheduling.solver import METHODS, ProblemError, Pump, Sector, Stop, check_plan, dump_problem, parse_problem, solve
from scheduling.solver.entry import solve_timed
from scheduling.solver.timed.causes import pump_causes
from scheduling.solver.timed.commitments import Commitments, with_timed_past
from scheduling.solver.timed.first_fit import timed_first_fit
from scheduling.solver.timed.usage import TimedUsage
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
        check_plan(with_timed_past(loosened, plan.times, begun), plan)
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
