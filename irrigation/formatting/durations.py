"""Lengths of time as people read them."""

import math

from irrigation.formatting.figures import figure

FIRST_GROUPED = 1000  # a smaller whole number is written alike in every language, and needs no formatting


def whole_hours(minutes: int) -> int:
    """Rounded up, as a district that plans by whole hours gives them."""
    return math.ceil(minutes / 60)


def duration(minutes: int) -> str:
    """Such as `2 h`, `1 h 10` or `45 min`."""
    hours, rest = divmod(minutes, 60)
    if not rest:
        return _hours(hours)
    return f"{_hours(hours)} {rest:02}" if hours else f"{rest} min"


def _hours(hours: int) -> str:
    return f"{hours if 0 <= hours < FIRST_GROUPED else figure(hours)} h"
