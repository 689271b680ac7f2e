"""Problems for the solver's tests, and their optimum by brute force."""

import itertools
import random
from pathlib import Path

from scheduling.solver import Canal, Problem, Sector, read_problem

TABLE_3_1 = read_problem(Path(__file__).with_name("table-3-1.json"))


def random_problem(seed, sectors=4, windows=5, rules=False, use=0.7):
    """`use` is about how much of the outorga the sectors ask for. With `rules`, every rule is drawn at once."""
    rng = random.Random(seed)

    def maybe(value):
        return value if rules and rng.random() < 0.5 else None

    def prices():
        return [rng.choice([0.4, 0.4, 1, 1, 2.5]) for _ in range(windows)]

    drawn = [
        Sector(
            id=f"s{index}",
            property=f"property{index // 2}",
            flow=rng.choice([2, 3, 5, round(rng.uniform(1, 9), 3)]),
            power=rng.choice([0, 4, round(rng.uniform(1, 20), 2)]),
            hours=rng.randint(0, windows * 3 // 5),
            tariff=maybe("other"),
            canal=maybe(rng.choice(["main", "branch"])),
            pump=maybe(f"pump{index // 2}"),
            allowed=maybe(sorted(rng.sample(range(windows), rng.randint(windows // 2, windows)))),
            max_blocks=maybe(rng.randint(1, 2)),
        )
        for index in range(sectors)
    ]
    volume = sum(sector.flow * sector.hours for sector in drawn)
    mean = max(volume / windows / use, 9 / use * 0.7)

    def limits(share):
        return [
            0 if maybe(1) and rng.random() < 0.1 else round(mean * share * rng.uniform(0.9, 1.1), 3)
            for _ in range(windows)
        ]

    return Problem(
        energy_price=prices(),
        water_price=[rng.choice([0, 1])] * windows,
        flow_limit=limits(1),
        sectors=drawn,
        volume_limit=maybe(round(volume * rng.uniform(0.7, 2), 3)),
        tariffs={"other": prices()} if rules else {},
        canals=[Canal("main", None, limits(0.8)), Canal("branch", "main", limits(0.6))] if rules else [],
    )


def starts_of(windows):
    return [window for window in windows if window - 1 not in windows]


def price(problem, sector, windows):
    energy = problem.tariffs[sector.tariff] if sector.tariff else problem.energy_price
    return sum(problem.water_price[window] * sector.flow + energy[window] * sector.power for window in windows)


def fits(problem, placed):
    """Whether these (sector, windows) pairs keep the limits and the pumps."""
    parents = {canal.id: canal.parent for canal in problem.canals}
    limits = {None: problem.flow_limit} | {canal.id: canal.flow_limit for canal in problem.canals}
    load = {}
    pumps = set()
    for sector, windows in placed:
        path = [sector.canal]
        while path[-1]:
            path.append(parents[path[-1]])
        for window in windows:
            if sector.pump and (sector.pump, window) in pumps:
                return False
            pumps.add((sector.pump, window))
            for canal in path:
                load[canal, window] = load.get((canal, window), 0) + sector.flow
    volume = sum(sector.flow * len(windows) for sector, windows in placed)
    if problem.volume_limit is not None and volume > problem.volume_limit + 1e-9:
        return False
    return all(flow <= limits[canal][window] + 1e-9 for (canal, window), flow in load.items())


def patterns(problem, sector, hours, most_blocks=None):
    allowed = range(problem.window_count) if sector.allowed is None else sector.allowed
    most = min(most_blocks or 99, sector.max_blocks or 99)
    return [windows for windows in itertools.combinations(allowed, hours) if len(starts_of(windows)) <= most]


def brute_force(problem, penalty=True, most_blocks=None):
    """The least objective (without `penalty`, cost) of the plans that serve every hour; None if there is none."""

    def value_of(sector, windows):
        charged = [*windows, *starts_of(windows)] if penalty else windows
        return price(problem, sector, charged)

    def best(placed):
        if len(placed) == len(problem.sectors):
            return sum(value_of(sector, windows) for sector, windows in placed)
        sector = problem.sectors[len(placed)]
        options = ([*placed, (sector, windows)] for windows in patterns(problem, sector, sector.hours, most_blocks))
        values = (best(option) for option in options if fits(problem, option))
        return min((value for value in values if value is not None), default=None)

    return best([])


def hours_that_fit(problem, windows, begun=0):
    """The (sector id, window) pairs that could be added to a plan."""
    placed = [(sector, windows[sector.id]) for sector in problem.sectors]
    fitting = []
    for sector, served in placed:
        if len(served) >= sector.hours:
            continue
        for window in range(problem.window_count) if sector.allowed is None else sector.allowed:
            if window < begun or window in served:
                continue
            keeps_blocks = len(starts_of([*served, window])) <= (sector.max_blocks or problem.window_count)
            if keeps_blocks and fits(problem, [*placed, (sector, [window])]):
                fitting.append((sector.id, window))
    return fitting
