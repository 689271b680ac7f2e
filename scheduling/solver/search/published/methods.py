"""The eight published methods: each is a construction, a local search and a loop."""

from collections.abc import Callable

from scheduling.solver.search.layout import Layout, copy_layout
from scheduling.solver.search.published.construction import construct, greedy_order
from scheduling.solver.search.published.descent import local_search, perturb, vnd
from scheduling.solver.search.state import Iterations, Search, beats

GREEDY, ALPHA = 0.0, 0.4
LEVELS_PERCENT = (10, 20, 30, 40, 50)
TRIES_A_LEVEL = 20

Improve = Callable[[Search, Layout], None]


def hc(search: Search) -> Iterations:
    search.offer(_start(search, GREEDY))
    yield


def hcbl(search: Search) -> Iterations:
    return _repeat(search, _start(search, GREEDY))


def hcaleatbl(search: Search) -> Iterations:
    return _repeat(search, _start(search, ALPHA))


def grasp(search: Search) -> Iterations:
    return _grasp(search, local_search)


def grasp_vnd(search: Search) -> Iterations:
    return _grasp(search, vnd)


def ils(search: Search) -> Iterations:
    return _ils(search, _start(search, GREEDY), local_search)


def ils_hcaleat(search: Search) -> Iterations:
    return _ils(search, _start(search, ALPHA), local_search)


def ils_vnd(search: Search) -> Iterations:
    return _ils(search, _start(search, GREEDY), vnd)


def _start(search: Search, alpha: float) -> Layout:
    return construct(search, greedy_order(search), alpha)


def _repeat(search: Search, start: Layout) -> Iterations:
    while True:
        layout = copy_layout(start)
        local_search(search, layout)
        search.offer(layout)
        yield


def _grasp(search: Search, improve: Improve) -> Iterations:
    order = greedy_order(search)
    while True:
        layout = construct(search, order, ALPHA)
        improve(search, layout)
        search.offer(layout)
        yield


def _ils(search: Search, current: Layout, improve: Improve) -> Iterations:
    search.offer(current)
    current_score, failures = search.score(current.masks), 0
    while failures < len(LEVELS_PERCENT) * TRIES_A_LEVEL:
        trial = copy_layout(current)
        perturb(search, trial, LEVELS_PERCENT[failures // TRIES_A_LEVEL])
        improve(search, trial)
        failures += 1
        if beats(trial_score := search.score(trial.masks), current_score):
            current, current_score, failures = trial, trial_score, 0
            search.offer(current)
        yield
