"""The four moves of section 4.2. Each maps a sector's mask to another, or to itself where the move is void.

`free` holds the windows in which the sector fits, its own among them.
"""

from scheduling.solver.search.bits import block, count, first, last
from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.model import Model
from scheduling.solver.search.rng import Rng, random_below
from scheduling.solver.search.solution import objective_of

LEFT, RIGHT = -1, 1


@kernel
def fill(free: int, start: int, step: int, hours: int) -> int:
    """Take up to `hours` free windows, walking from `start` by `step` and skipping the full ones."""
    mask = 0
    window = start
    while hours and window >= 0 and (step == LEFT or free >> window):
        if free >> window & 1:
            mask |= 1 << window
            hours -= 1
        window += step
    return mask


@kernel
def fill_from_end(free: int, side: int, hours: int) -> int:
    return fill(free, 0 if side == LEFT else last(free), -side, hours)


@kernel
def shift(mask: int, free: int, side: int, distance: int) -> int:
    """Move 1, with a distance of one: the trailing window moves, and the rest are packed on from it."""
    hours = count(mask)
    trailing = last(mask) if side == LEFT else first(mask)
    moved = fill(free, trailing + side * distance, side, hours)
    return moved if count(moved) == hours else mask


@kernel
def random_shift(mask: int, free: int, side: int, windows: int, rng: Rng) -> int:
    """Move 2: a shift by any distance that keeps the sector inside the day."""
    span = last(mask) + 1 if side == LEFT else windows - first(mask)
    max_distance = span - count(mask)
    return shift(mask, free, side, 1 + random_below(rng, max_distance)) if max_distance > 0 else mask


@kernel
def total_shift(mask: int, free: int, side: int) -> int:
    """Move 3: as far to one side as there is room."""
    return fill_from_end(free, side, count(mask))


@kernel
def split(model: Model, sector: int, mask: int, free: int) -> int:
    """Move 4: two unbroken blocks, from the first and the last free window. Of the ways to divide, the best."""
    hours = count(mask)
    best = mask
    least = -1.0
    for early in range(1, hours):
        late = hours - early
        both = block(first(free), early) | block(last(free) - late + 1, late)
        if both & free == both:
            value = objective_of(model, sector, both)
            if least < 0 or value < least:
                best, least = both, value
    return best
