"""24:00, which people write for the end of a day and Python does not read."""

import datetime as dt
import re
from typing import Any

_END_OF_DAY = re.compile(r"(?:(?P<date>[0-9]{4}-[0-9]{2}-[0-9]{2})[T ])?24:00(?::00)?(?P<offset>Z|[+-][0-9:]+)?")


def without_24_00(value: Any) -> Any:
    """24:00 as 00:00, of the next date if it comes with one. Any other value is returned as it is."""
    found = _END_OF_DAY.fullmatch(value.strip()) if isinstance(value, str) else None
    if found is None:
        return value
    time = "00:00" + (found["offset"] or "")
    if found["date"] is None:
        return time
    try:
        return f"{dt.date.fromisoformat(found['date']) + dt.timedelta(days=1)}T{time}"
    except (ValueError, OverflowError):
        return value
