"""The page of the audit trail."""

import datetime as dt
import re

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from irrigation.access.models import Change
from irrigation.access.roles import Role, requires_role
from irrigation.formatting.field_values import shown_value
from irrigation.web.paging import page_of
from irrigation.web.search import matching, search_of

# A date that stands alone. One inside a file's or a property's name, such as demanda-2027-03-09.csv, is not touched.
_ISO_DATE = re.compile(r"(?<!\S)[0-9]{4}-[0-9]{2}-[0-9]{2}(?=[.,:;]?(?:\s|$))")


@requires_role(Role.ADMINISTRATOR)
def audit_trail(request: HttpRequest) -> HttpResponse:
    search = search_of(request)
    page = page_of(request, matching(Change.objects.order_by("-pk"), search, "author", "subject"))
    changes = [_with_local_dates(change) for change in page]
    return render(request, "console/audit.html", {"page": page, "changes": changes, "search": search})


def _with_local_dates(change: Change) -> Change:
    """Entries store a day as ISO, by which it can be searched. File names and reasons stay as they were typed."""
    if change.action != Change.Action.IMPORTED:
        change.subject = _ISO_DATE.sub(_local_date, change.subject)
    if change.action != Change.Action.ISSUED:
        change.details = _ISO_DATE.sub(_local_date, change.details)
    return change


def _local_date(match: re.Match[str]) -> str:
    iso_date = match.group()
    try:
        return shown_value(dt.date.fromisoformat(iso_date))
    except ValueError:
        return iso_date
