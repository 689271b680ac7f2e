"""The day's demand. Search, paging and hours are one form, so that unsaved hours travel with the operator."""

import datetime as dt
import json
from contextlib import suppress
from typing import NamedTuple
from urllib.parse import urlencode

from django.contrib import messages
from django.core.paginator import Paginator
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from irrigation.agronomy.computed_demand import compute_demand
from irrigation.agronomy.planted_sectors import computable_sectors
from irrigation.district.day_demand import ChangedMeanwhileError, type_demand
from irrigation.district.models import DayDemand, Sector, SectorDemand
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.cells import as_cell
from irrigation.spreadsheets.messages import listing
from irrigation.web.paging import ROWS
from irrigation.web.search import matching, search_of
from scheduling.planning.water_given import ScheduledWater
from scheduling.views.day import day_page

SEARCHED = ("key", "property__key", "property__farmer__key", "property__farmer__code")
_HOURS = {"": None} | {str(hours): hours for hours in range(25)}


class Edit(NamedTuple):
    shown: str  # the hours that were stored when the operator saw them
    typed: str


@never_cache
def demand(request: HttpRequest, date: dt.date) -> HttpResponse:
    search, page = search_of(request), request.GET.get("page", "")[:9]
    if request.method != "POST":
        return _page(request, date, search, page, {})
    edits, typed_search = _edits(request), as_cell(request.POST.get("q", search))[:120]
    if "page" in request.POST:
        page = request.POST["page"][:9]
    elif "search" in request.POST or ("enter" in request.POST and typed_search != search):
        search, page = typed_search, ""
    else:
        edits = _save(request, date, edits)
    if edits:
        return _page(request, date, search, page, edits)
    query = urlencode({name: value for name, value in (("q", search), ("page", page)) if value})
    return redirect(f"{request.path}?{query}" if query else request.path)


def _page(request: HttpRequest, date: dt.date, search: str, number: str, edits: dict[int, Edit]) -> HttpResponse:
    sectors = Sector.objects.filter(retired=False, property__retired=False).select_related("property__farmer")
    found = matching(sectors, search, *SEARCHED).order_by("property__key", "key", "pk")
    page = Paginator(found, ROWS).get_page(number)
    stored = SectorDemand.objects.filter(day__date=date, sector__in=[sector.pk for sector in page])
    asked = {row.sector_id: row for row in stored}
    rows, elsewhere = [], dict(edits)
    for sector in page:
        hours = str(asked[sector.pk].hours) if sector.pk in asked else ""
        rows.append((sector, asked.get(sector.pk), elsewhere.pop(sector.pk, Edit(hours, hours))))
    context = {
        "demand": DayDemand.objects.filter(date=date).select_related("upload").defer("upload__packed").first(),
        "page": page,
        "rows": rows,
        "search": search,
        "computes": computable_sectors().exists(),
        "unsaved_count": len(edits),
        "unsaved_elsewhere": json.dumps({pk: edit._asdict() for pk, edit in elsewhere.items()}),
    }
    return day_page(request, date, "demand", context)


def _edits(request: HttpRequest) -> dict[int, Edit]:
    """By sector. Those of other pages come in one field, as Django takes only a thousand."""
    sent = {}
    with suppress(ValueError, TypeError, AttributeError, KeyError, RecursionError):
        carried = json.loads(request.POST.get("unsaved", "{}"))
        sent = {pk: Edit(str(edit["shown"]), str(edit["typed"])) for pk, edit in carried.items()}
    for pk in (name.removeprefix("hours") for name in request.POST if name.startswith("hours")):
        sent[pk] = Edit(request.POST.get(f"was{pk}", "").strip(), request.POST.get(f"hours{pk}", "").strip())
    return {int(pk): edit for pk, edit in sent.items() if pk.isdecimal() and len(pk) < 19 and edit.shown != edit.typed}


def _save(request: HttpRequest, date: dt.date, edits: dict[int, Edit]) -> dict[int, Edit]:
    """Returns what is still unsaved."""
    try:
        with transaction.atomic():
            _type(date, edits, request.user.get_username())
            if "compute" in request.POST:
                compute_demand(date, ScheduledWater(), timezone.now())
    except ChangedMeanwhileError as refusal:
        messages.error(request, str(refusal))
        stored = {pk: "" if hours is None else str(hours) for pk, hours in refusal.stored_hours.items()}
        return {pk: Edit(stored.get(pk, edit.shown), edit.typed) for pk, edit in edits.items()}
    except RefusalError as refusal:
        messages.error(request, str(refusal))
        return edits
    messages.success(request, _("Saved."))
    return {}


def _type(date: dt.date, edits: dict[int, Edit], author: str) -> None:
    if wrong := [pk for pk, edit in edits.items() if edit.typed not in _HOURS or edit.shown not in _HOURS]:
        sectors = Sector.objects.filter(pk__in=wrong).select_related("property")
        names = listing([f"{sector.property} / {sector}" for sector in sectors])
        text = _("Hours are whole numbers from 0 to 24. Nothing was saved.")
        raise RefusalError(" ".join([text, _("Correct: %(names)s.") % {"names": names}]))
    hours = {pk: _HOURS[edit.typed] for pk, edit in edits.items()}
    type_demand(date, hours, {pk: _HOURS[edit.shown] for pk, edit in edits.items()}, author)
