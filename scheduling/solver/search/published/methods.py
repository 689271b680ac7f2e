"""The eight published methods: each is a construction, a local search and a loop."""

from collections.abc import Callable
from dataclasses import dataclass

from scheduling.solver.search.published.construction import GREEDY, construct, greedy_order
from scheduling.solver.search.published.local_search import local_search, perturb, vnd
from scheduling.solver.search.solution import Solution, copy_solution
from scheduling.solver.search.state import Iterations, Search, beats


@dataclass(frozen=True)
class PublishedParams:
    alpha: float = 0.4  # the randomised construction draws from this first part of the sectors that are left
    levels_percent: tuple[int, ...] = (10, 20, 30, 40, 50)  # of the sectors, that ILS perturbs at each level
    tries_a_level: int = 20


PARAMS = PublishedParams()

Improve = Callable[[Search, Solution], None]


def hc(search: Search) -> Iterations:
    search.offer(_start(search, GREEDY))
    yield


def hcbl(search: Search) -> Iterations:
    return _repeated_local_search(search, _start(search, GREEDY))


def hcaleatbl(search: Search) -> Iterations:
    return _repeated_local_search(search, _start(search, PARAMS.alpha))


def grasp(search: Search) -> Iterations:
    return _grasp(search, local_search)


def grasp_vnd(search: Search) -> Iterations:
    return _grasp(search, vnd)


def ils(search: Search) -> Iterations:
    return _ils(search, _start(search, GREEDY), local_search)


def ils_hcaleat(search: Search) -> Iterations:
    return _ils(search, _start(search, PARAMS.alpha), local_search)


def ils_vnd(search: Search) -> Iterations:
    return _ils(search, _start(search, GREEDY), vnd)


def _start(search: Search, alpha: float) -> Solution:
    return construct(search, greedy_order(search), alpha)


def _repeated_local_search(search: Search, start: Solution) -> Iterations:
    while True:
        solution = copy_solution(start)
        local_search(search, solution)
        search.offer(solution)
        yield


def _grasp(search: Search, improve: Improve) -> Iterations:
    order = greedy_order(search)
    while True:
        solution = construct(search, order, PARAMS.alpha)
        improve(search, solution)
        search.offer(solution)
        yield


def _ils(search: Search, current: Solution, improve: Improve) -> Iterations:
    search.offer(current)
    current_score = search.score(current.masks)
    failures = 0
    while failures < len(PARAMS.levels_percent) * PARAMS.tries_a_level:
        trial = copy_solution(current)
        perturb(search, trial, PARAMS.levels_percent[failures // PARAMS.tries_a_level])
        improve(search, trial)
        trial_score = search.score(trial.masks)
        if beats(trial_score, current_score):
            current = trial
            current_score = trial_score
            failures = 0
            search.offer(current)
        else:
            failures += 1
        yield
