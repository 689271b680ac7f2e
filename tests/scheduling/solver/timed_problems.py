"""Small timed problems, and every way in which a pump in order could run."""

import random
from itertools import product

from scheduling.solver import Canal, Problem, Pump, Sector
from scheduling.solver.times import Block, joined

CHEAP_FROM = 31  # 21:30, in a day from 06:00


def a_day(sectors, pumps=(), limit=100, **fields):
    """Half-hour windows from 06:00, at a quarter of the price from 21:30."""
    energy = [1.0] * CHEAP_FROM + [0.25] * (48 - CHEAP_FROM)
    limits = limit if isinstance(limit, list) else [limit] * 48
    return Problem(energy, [0] * 48, limits, sectors, window_minutes=30, pumps=pumps, **fields)


def lot(name, *minutes, flow=10, **fields):
    """Sectors on one pump, which has the lot's name."""
    return [Sector(f"{name}{n}", name, flow, 4, pump=name, minutes=m, **fields) for n, m in enumerate(minutes, 1)]


def random_quiet(rng, day_minutes, step):
    first = rng.randrange(-step, day_minutes, step)
    return first, first + rng.randrange(step, day_minutes // 2, step)


def random_pump_problem(seed, step, longest):
    """One pump in order, on a day of five half hours."""
    rng = random.Random(seed)
    sectors = [
        Sector(
            id=f"s{number}",
            property="lot",
            flow=rng.randint(5, 20),
            power=rng.randint(1, 9),
            pump="p",
            minutes=rng.randrange(step, longest + 1, step),
            allowed=rng.choice([None, None, rng.sample(range(5), 4)]),
            max_blocks=rng.choice([None, 1, 2]),
        )
        for number in range(rng.randint(1, 3))
    ]
    quiet = rng.choice([None, random_quiet(rng, 150, 30), random_quiet(rng, 150, step)])
    pump = Pump("p", in_order=True, max_starts=rng.choice([1, 2, 2, 3, None]), quiet=quiet)
    energy = rng.choice([[3, 3, 2, 1, 1], [rng.choice([1, 4]) for _ in range(5)]])
    return Problem(energy, [0.1] * 5, [100] * 5, sectors, window_minutes=30, pumps=[pump])


def random_timed_problem(seed, lots=8):
    """With every kind of rule, and often too little water."""
    rng = random.Random(seed)
    width, step = rng.choice([(30, 1), (30, 5), (30, 5), (60, 60)])
    count = rng.choice([23, 24, 25]) * 60 // width
    sectors, pumps = [], [Pump("unused", max_starts=1)]
    for name in map(str, range(lots)):
        pump = rng.choice([name, name, name, None])
        canal = rng.choice([None, "trunk", "branch"])
        quiet = rng.choice([None, None, random_quiet(rng, count * width, max(step, 5))])
        pumps.append(Pump(name, rng.random() < 0.7, rng.choice([1, 2, 2, 3, None]), quiet))
        for number in range(rng.randint(1, 4)):
            first = rng.randrange(count)
            sector = Sector(
                id=f"{name}.{number}",
                property=name,
                flow=rng.randint(50, 400) / 10,
                power=rng.randint(0, 9),
                tariff=rng.choice([None, None, "day"]),
                canal=canal if rng.random() < 0.9 else "branch",
                pump=pump,
                allowed=None if rng.random() < 0.85 else [(first + n) % count for n in range(count // 2)],
                max_blocks=rng.choice([None, 1, 2, 2]),
                minutes=rng.randrange(0, 330, step),
            )
            sectors.append(sector)
    flow = rng.choice([50, 90, 150])
    return Problem(
        energy_price=[1 if window < count * 0.65 else 0.3 for window in range(count)],
        water_price=[0.05] * count,
        flow_limit=[0 if 0.45 < window / count < 0.57 else flow for window in range(count)],
        sectors=sectors,
        volume_limit=rng.choice([None, None, 700]),
        tariffs={"day": [0.3 if 0.1 < window / count < 0.4 else 1 for window in range(count)]},
        canals=[Canal("trunk", None, [flow * 0.7] * count), Canal("branch", "trunk", [45] * count)],
        weights=rng.choice([{}, {"0": 3, "1": 0.4}]),
        window_minutes=width,
        pumps=pumps,
    )


def every_way(problem, minutes, step):
    """Yield the times of each way to run the sectors in order for these minutes, with pauses at multiples of `step`."""
    ends = [sum(minutes[: place + 1]) for place in range(len(minutes))]
    most_starts = problem.pumps[0].max_starts or problem.window_count

    def runs_from(done, first_window, starts):
        if done == ends[-1]:
            yield []
        elif starts:
            stops = range(done + step, ends[-1] + 1, step) if starts > 1 else [ends[-1]]
            for window, stop in product(range(first_window, problem.window_count), stops):
                off = window * 30 + stop - done
                if off <= problem.day_minutes:
                    for later in runs_from(stop, off // 30 + 1, starts - 1):
                        yield [(window * 30, done, stop), *later]

    for runs in runs_from(0, 0, most_starts):
        yield {
            sector.id: joined(
                Block(on + max(end - length, done) - done, on + min(end, stop) - done)
                for on, done, stop in runs
                if max(end - length, done) < min(end, stop)
            )
            for sector, length, end in zip(problem.sectors, minutes, ends, strict=True)
        }
