import itertools
import math
import random

import pytest

from scheduling.solver.search.answers import at_face_prices, cheapest, new_table, seat
from scheduling.solver.search.model import build_model, mask_of
from tests.scheduling.solver.problems import patterns, random_problem, starts_of


@pytest.mark.parametrize("seats", [1, 2, 3])
def test_the_programme_equals_a_search_of_every_way(seats):
    placed = 0
    for seed in range(150):
        problem, chance = random_problem(seed, sectors=seats, windows=7, rules=True), random.Random(seed)
        model = build_model(problem)
        table = new_table(model)
        for place, sector in enumerate(problem.sectors):
            seat(model, table, place, place, sector.hours)
            at_face_prices(model, table, place, mask_of(range(7) if sector.allowed is None else sector.allowed))
            table.run[place] += [chance.choice([0, 0, 50, 400]) for _ in range(7)]  # steep enough to invite splits
        prices = {
            tuple(map(mask_of, way)): sum(
                table.run[place, list(on)].sum() + table.start[place, starts_of(on)].sum()
                for place, on in enumerate(way)
            )
            for way in itertools.product(*(patterns(problem, each, each.hours) for each in problem.sectors))
            if len(set().union(*way)) == sum(map(len, way))
        }
        least = cheapest(table, seats)
        assert least == pytest.approx(min(prices.values(), default=math.inf))
        if prices:
            placed += 1
            assert prices[tuple(table.mask[:seats])] == pytest.approx(least)
    assert placed > 50
