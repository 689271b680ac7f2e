"""24:00, which people write for the end of a day and Python does not read."""

import datetime as dt
import re
from typing import Any

_END_OF_DAY = re.compile(r"(?:(?P<date>[0-9]{4}-[0-9]{2}-[0-9]{2})[T ])?24:00(?::00)?(?P<offset>Z|[+-][0-9:]+)?")


def without_24_00(value: Any) -> Any:
    """Return 24:00 as 00:00, of the next date if it comes with one. Any other value is returned as it is."""
    if not isinstance(value, str):
        return value
    match = _END_OF_DAY.fullmatch(value.strip())
    if match is None:
        return value
    midnight = "00:00" + (match["offset"] or "")
    if match["date"] is None:
        return midnight
    try:
        next_date = dt.date.fromisoformat(match["date"]) + dt.timedelta(days=1)
    except (ValueError, OverflowError):
        return value
    return f"{next_date}T{midnight}"
