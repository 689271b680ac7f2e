"""Who is served first: priority, arrears, and the water that has run. For each kind of problem, and each solver."""

import random
from dataclasses import replace

import pytest

from scheduling.solver import (
    Canal,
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
from scheduling.solver.first_fit import first_fit
from scheduling.solver.past import as_run, with_past
from scheduling.solver.replan import replan
from scheduling.solver.timed.commitments import Commitments, with_forced_stops, with_timed_past
from scheduling.solver.timed.first_fit import timed_first_fit
from scheduling.solver.times import Block, before, minutes_of, windows_touched
from tests.scheduling.solver.problems import hours_that_fit, random_problem
from tests.scheduling.solver.timed_problems import random_timed_problem


class Planner:
    def __init__(self, window_minutes, searches):
        self.window_minutes, self.searches = window_minutes, searches
        self.windows_an_hour = 60 // window_minutes

    def by_window(self, by_hour):
        return [value for value in by_hour for _ in range(self.windows_an_hour)]

    def problem(self, sectors, limit=999, canal_limit=999, **fields):
        limits = limit if isinstance(limit, list) else [limit] * 24
        return Problem(
            energy_price=self.by_window([1] * 15 + [0.4] * 9),
            water_price=self.by_window([0] * 24),
            flow_limit=self.by_window(limits),
            sectors=sectors,
            canals=[Canal("canal", None, self.by_window([canal_limit] * 24))],
            window_minutes=self.window_minutes,
            **fields,
        )

    def plan(self, problem):
        if self.searches:
            return solve(problem, stop=Stop(iterations=60))
        plan = timed_first_fit(problem, Commitments()) if problem.is_timed else first_fit(problem)
        check_plan(problem, plan)
        return plan

    def replan(self, problem, issued_hours, hours_begun):
        times = {name: [Block(60 * on, 60 * off)] if off else [] for name, (on, off) in issued_hours.items()}
        begun = hours_begun * self.windows_an_hour
        if not problem.is_timed:
            earlier = {name: windows_touched(blocks, 60) for name, blocks in times.items()}
            problem = with_past(problem, earlier, begun)
            asked = {sector.id: sector.hours for sector in problem.sectors}
            plan = replan(problem, earlier, asked, begun, self.plan).plan("replan")
            check_plan(as_run(problem, plan.windows, begun), plan)
            return plan
        problem = with_timed_past(problem, times, begun)
        unserved = {sector.id: sector.asked_minutes() - minutes_of(times[sector.id]) for sector in problem.sectors}
        commitments = Commitments(times, are_issued=True, unserved_before=unserved, begun=begun, spreads_cuts=True)
        if self.searches:
            return solve_timed(problem, commitments, Stop(iterations=60))
        plan = timed_first_fit(problem, commitments)
        check_plan(with_forced_stops(problem, plan.times, begun), plan)
        return plan


@pytest.fixture(
    params=[(60, True), (30, True), (60, False), (30, False)],
    ids=["hours", "minutes", "hours-first-fit", "minutes-first-fit"],
)
def planner(request):
    return Planner(*request.param)


def served(plan):
    return {name: minutes_of(blocks) / 60 for name, blocks in plan.times.items()}


def lone(name, hours=12, flow=10, **fields):
    return Sector(name, fields.pop("property", name), flow, 4, hours, **fields)


@pytest.mark.parametrize("limits", [{"limit": 10}, {"volume_limit": 240}, {"canal_limit": 10}], ids=str)
@pytest.mark.parametrize("property", ["nursery", "a"], ids=["own lot", "a pasture's lot"])
def test_a_nursery_is_served_first_and_the_pastures_share_the_rest(planner, limits, property):
    sectors = [lone("a"), lone("nursery", property=property, priority=True), lone("b")]
    hours = served(planner.plan(planner.problem([replace(sector, canal="canal") for sector in sectors], **limits)))
    assert hours == {"a": 6, "nursery": 12, "b": 6}


@pytest.mark.parametrize("in_order", [False, True])
def test_on_a_pump_with_too_few_hours_priority_comes_before_a_larger_flow(planner, in_order):
    on_the_pump = {"property": "lot", "pump": "p"}
    sectors = [lone("a", flow=30, **on_the_pump), lone("b", **on_the_pump)]
    sectors.append(lone("nursery", flow=2, priority=True, **on_the_pump))
    plan = planner.plan(planner.problem(sectors, pumps=[Pump("p", in_order)]))
    assert served(plan) == {"a": 6, "b": 6, "nursery": 12}


@pytest.mark.parametrize(("limits", "pump"), [({"limit": 10}, None), ({"volume_limit": 240}, None), ({}, "p")], ids=str)
def test_priorities_that_cannot_all_be_served_share_evenly(planner, limits, pump):
    sectors = [lone("pasture", pump=pump), *(lone(name, 16, priority=True, pump=pump) for name in "ab")]
    assert served(planner.plan(planner.problem(sectors, **limits))) == {"pasture": 0, "a": 12, "b": 12}


def test_priority_takes_the_few_hours_that_it_may_use_though_the_day_has_room(planner):
    night = range(16 * planner.windows_an_hour, 24 * planner.windows_an_hour)
    sectors = [lone(name, 6, allowed=night, priority=name == "nursery") for name in ("a", "nursery", "b")]
    hours = served(planner.plan(planner.problem(sectors, limit=10)))
    assert hours["nursery"] == 6
    assert hours["a"] + hours["b"] == 2
    if planner.searches:  # the first fit shares the day's volume, which is not short
        assert hours["a"] == 1


def test_arrears_move_the_cut_but_never_onto_priority(planner):
    sectors = [lone("a", arrears=-0.25), lone("b", arrears=0.25), lone("nursery", priority=True, arrears=-5)]
    assert served(planner.plan(planner.problem(sectors, limit=10))) == {"a": 3, "b": 9, "nursery": 12}


@pytest.mark.parametrize("limits", [{"limit": 10}, {"volume_limit": 240}, {"canal_limit": 10}], ids=str)
def test_a_lot_that_was_spared_all_week_still_gets_a_quarter(planner, limits):
    sectors = [lone(name, arrears=arrears, canal="canal") for name, arrears in {"a": 1, "spared": -2, "b": 1}.items()]
    hours = served(planner.plan(planner.problem(sectors, **limits)))
    assert hours["spared"] == 3
    assert hours["a"] + hours["b"] == 21


def test_the_floor_holds_in_a_replan_and_counts_what_has_run(planner):
    sectors = [lone("spared", 8, arrears=-2), lone("a", 8, arrears=1)]
    problem = planner.problem(sectors, limit=[20] * 16 + [10] * 8)
    plan = planner.replan(problem, {"spared": (15, 23), "a": (16, 24)}, hours_begun=16)
    assert served(plan) == {"spared": 2, "a": 7}


def test_a_lot_of_two_hours_keeps_one_and_a_lot_of_one_takes_its_turn():
    planner = Planner(60, searches=True)
    sectors = [lone("one", 1, arrears=-1), lone("two", 2, arrears=-1), lone("a", arrears=1)]
    assert served(planner.plan(planner.problem(sectors, volume_limit=100))) == {"one": 0, "two": 1, "a": 9}


def test_a_cut_in_mid_day_spares_priority(planner):
    sectors = [lone("a", 8), lone("nursery", 8, priority=True), lone("b", 8)]
    problem = planner.problem(sectors, limit=[30] * 12 + [10] * 12)
    hours = served(planner.replan(problem, dict.fromkeys(("a", "nursery", "b"), (16, 24)), hours_begun=12))
    assert hours == {"a": 2, "nursery": 8, "b": 2}


def test_a_sector_that_gains_priority_takes_water_from_issued_orders(planner):
    sectors = [lone("a"), lone("nursery", priority=True), lone("b")]
    plan = planner.replan(planner.problem(sectors, limit=10), {"a": (0, 8), "b": (8, 16), "nursery": (16, 24)}, 0)
    assert served(plan) == {"a": 6, "nursery": 12, "b": 6}


@pytest.mark.parametrize("limits", [{"limit": [30] * 16 + [10] * 8}, {"volume_limit": 120}], ids=["flow", "volume"])
def test_whoever_had_water_before_the_cut_gives_up_more_of_what_is_left(planner, limits):
    problem = planner.problem([lone("early", 8), lone("late", 8)], **limits)
    plan = planner.replan(problem, {"early": (12, 20), "late": (16, 24)}, hours_begun=16)
    assert served(plan) == {"early": 6, "late": 6}


def test_what_one_sector_had_counts_against_the_others_of_its_lot(planner):
    sectors = [lone("done", 4, property="early"), lone("early", 4), lone("late", 8)]
    problem = planner.problem(sectors, limit=[30] * 16 + [10] * 8)
    plan = planner.replan(problem, {"done": (0, 4), "early": (16, 20), "late": (16, 24)}, hours_begun=16)
    assert served(plan) == {"done": 4, "early": 2, "late": 6}


def test_a_small_cut_is_not_left_on_one_lot_to_keep_the_orders_of_the_rest():
    planner = Planner(30, searches=True)
    names = [f"lot {number}" for number in range(16)]
    problem = planner.problem([lone(name, 8) for name in names], limit=[160] * 16 + [150] * 8)
    assert set(served(planner.replan(problem, dict.fromkeys(names, (16, 24)), hours_begun=16)).values()) == {7.5}


def with_random_priority(problem, seed):
    rng = random.Random(seed)
    sectors = [
        replace(sector, priority=rng.random() < 0.3, arrears=rng.choice([0, rng.uniform(-1, 1)]))
        for sector in problem.sectors
    ]
    return replace(problem, sectors=sectors)


@pytest.mark.parametrize("method", ["auto", "hc", "first-fit"])
def test_with_every_rule_priority_lacks_no_hour_that_the_others_hold(method):
    short = 0
    for seed in range(60):
        problem = with_random_priority(random_problem(seed, 10, 8, rules=True, use=1 + seed / 30), seed)
        plan = first_fit(problem) if method == "first-fit" else solve(problem, method, Stop(iterations=1 + seed))
        check_plan(problem, plan)
        alone = replace(problem, sectors=[sector for sector in problem.sectors if sector.priority])
        assert hours_that_fit(alone, plan.windows) == [], seed
        short += any(sector.id in plan.unserved_hours for sector in alone.sectors)
    assert short > 10


@pytest.mark.parametrize("searches", [True, False])
def test_with_every_timed_rule_priority_gets_about_what_it_would_with_nobody_else(searches):
    planner = Planner(30, searches)
    for seed in range(25):
        problem = with_random_priority(random_timed_problem(seed), seed)
        alone = replace(problem, sectors=[sector for sector in problem.sectors if sector.priority])
        together_m3, alone_m3 = (
            sum(sector.flow * served(plan)[sector.id] for sector in alone.sectors)
            for plan in map(planner.plan, (problem, alone))
        )
        assert together_m3 >= 0.98 * alone_m3, seed


@pytest.mark.parametrize("seed", range(30))
def test_a_timed_replan_with_priority_keeps_the_past_and_every_rule_and_has_a_bound(seed):
    problem = random_timed_problem(seed)
    earlier = solve(problem, stop=Stop(iterations=15)).times
    begun = random.Random(seed).randrange(problem.window_count)
    cut = replace(with_random_priority(problem, seed), flow_limit=[0.6 * limit for limit in problem.flow_limit])
    loosened = with_timed_past(cut, earlier, begun)
    commitments = Commitments(earlier, are_issued=True, begun=begun, spreads_cuts=True)
    searched = solve_timed(loosened, commitments, Stop(iterations=45))
    assert 0 < searched.lower_bound <= searched.objective
    edge = begun * problem.window_minutes
    for plan in searched, timed_first_fit(loosened, commitments):
        check_plan(with_forced_stops(loosened, plan.times, begun), plan)
        assert all(before(plan.times[name], edge) == before(earlier[name], edge) for name in earlier)


def test_priority_and_arrears_are_in_the_file_only_where_they_say_something():
    problem = Planner(60, searches=False).problem((lone("a", priority=True, arrears=-0.5), lone("b")))
    data = dump_problem(problem)
    assert parse_problem(data).sectors == problem.sectors
    assert data["sectors"][1].keys().isdisjoint({"priority", "arrears"})


@pytest.mark.parametrize("change", [{"priority": "no"}, {"priority": 1}, {"arrears": 99}, {"priorty": True}], ids=str)
def test_a_malformed_priority_or_arrears_is_refused_with_its_field(change):
    data = dump_problem(Planner(60, searches=False).problem([lone("a")]))
    data["sectors"][0] |= change
    with pytest.raises(ProblemError, match=rf"sectors\[0\]\.{next(iter(change))}"):
        parse_problem(data)
