"""The audit trail's entries as they are read."""

import datetime as dt
import re

from irrigation.access.models import Change
from irrigation.formatting.field_values import shown_value

# A date that stands alone. One inside a file's or a lot's name, such as demanda-2027-03-09.csv, is not touched.
_ISO_DATE = re.compile(r"(?<!\S)[0-9]{4}-[0-9]{2}-[0-9]{2}(?=[.,:;]?(?:\s|$))")


def with_local_dates(change: Change) -> Change:
    """Entries store a day as ISO, by which it can be searched. File names and reasons stay as they were typed."""
    if change.action != Change.Action.IMPORTED:
        change.subject = _ISO_DATE.sub(_local_date, change.subject)
    if change.action != Change.Action.ISSUED:
        change.details = _ISO_DATE.sub(_local_date, change.details)
    return change


def _local_date(found: re.Match[str]) -> str:
    try:
        return shown_value(dt.date.fromisoformat(found[0]))
    except ValueError:
        return found[0]
