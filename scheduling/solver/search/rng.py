"""Random draws for kernels (SplitMix64). The state is an array of one number, so a solve owns its own stream."""

import numpy as np
from numpy.typing import NDArray

from scheduling.solver.search.compiler import kernel

Rng = NDArray[np.uint64]


def new_rng(seed: int) -> Rng:
    return np.random.SeedSequence(seed).generate_state(1, np.uint64).astype(np.uint64)


@kernel
def uniform(rng: Rng) -> float:
    """A number in [0, 1)."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) / 2.0**53


@kernel
def random_below(rng: Rng, bound: int) -> int:
    return int(uniform(rng) * bound)


@kernel
def shuffle(rng: Rng, items: NDArray[np.int64]) -> None:
    for position in range(len(items) - 1, 0, -1):
        drawn = random_below(rng, position + 1)
        items[position], items[drawn] = items[drawn], items[position]
