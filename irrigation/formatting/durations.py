"""Lengths of time as people read them."""

import math

from irrigation.formatting.figures import figure


def whole_hours(minutes: int) -> int:
    """Rounded up, as a district that plans by whole hours gives them."""
    return math.ceil(minutes / 60)


def duration(minutes: int) -> str:
    """Such as `2 h`, `1 h 10` or `45 min`."""
    hours, rest = divmod(minutes, 60)
    if not rest:
        return f"{figure(hours)} h"
    return f"{figure(hours)} h {rest:02}" if hours else f"{rest} min"
