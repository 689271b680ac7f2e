"""What the tabs of a day have in common."""

import datetime as dt
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from irrigation.district.operating_day import DAY
from irrigation.refusal import RefusalError


def render_tab(request: HttpRequest, date: dt.date, tab: str, context: dict[str, Any]) -> HttpResponse:
    """Render the template that is named after the tab, under the day's heading."""
    heading = {"date": date, "day_before": date - DAY, "day_after": date + DAY, "tab": tab}
    return render(request, f"scheduling/{tab}.html", heading | context)


@contextmanager
def refusal_as_message(request: HttpRequest) -> Iterator[None]:
    """Catch a refusal, and show it at the top of the next page."""
    try:
        yield
    except RefusalError as refusal:
        messages.error(request, str(refusal))
