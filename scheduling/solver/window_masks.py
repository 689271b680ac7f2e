"""A set of windows as one integer, in which bit j is set for window j. This module needs neither numpy nor numba."""

from collections.abc import Iterable


def mask_of(windows: Iterable[int]) -> int:
    return sum(1 << window for window in set(windows))


def windows_in(mask: int) -> list[int]:
    return [window for window in range(mask.bit_length()) if mask >> window & 1]


def blocks_in(mask: int) -> list[range]:
    """Return the runs of consecutive windows."""
    edges = windows_in(mask ^ mask << 1)
    return [range(start, end) for start, end in zip(edges[::2], edges[1::2], strict=True)]
