"""Kernels over a mask of windows, in which bit j is set while a sector runs in window j."""

from scheduling.solver.search.compiler import kernel


@kernel
def count(mask: int) -> int:
    total = 0
    while mask:  # the compiler knows this loop, and makes one instruction of it
        mask &= mask - 1
        total += 1
    return total


@kernel
def starts(mask: int) -> int:
    """The first window of each block."""
    return mask & ~(mask << 1)


@kernel
def first(mask: int) -> int:
    """The earliest window of a mask that is not empty."""
    return count((mask & -mask) - 1)


@kernel
def last(mask: int) -> int:
    """The latest window; -1 for an empty mask."""
    window = -1
    while mask:
        mask >>= 1
        window += 1
    return window


@kernel
def trimmed(mask: int, hours: int) -> int:
    """The earliest `hours` windows. Cutting from the end never adds a block."""
    while count(mask) > hours:
        mask ^= 1 << last(mask)
    return mask


@kernel
def block(start: int, length: int) -> int:
    return ((1 << length) - 1) << start
