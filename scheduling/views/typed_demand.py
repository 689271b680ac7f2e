"""The day's demand. Search, paging and hours are one form, so that unsaved hours travel with the operator."""

import datetime as dt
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
from irrigation.district.day_demand import (
    ChangedMeanwhileError,
    DemandValues,
    Origin,
    demand_before_requests,
    planned_minutes,
    type_demand,
)
from irrigation.district.models import District, Sector
from irrigation.district.planned_demand import has_demand, planned_demand
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.cells import as_cell
from irrigation.web.paging import ROWS_A_PAGE
from irrigation.web.search import matching, search_of
from scheduling.planning.planned_day import day_of
from scheduling.planning.water_given import ScheduledWater
from scheduling.reports.day_status import demand_with_upload
from scheduling.views.day_tabs import render_tab
from scheduling.views.demand_form import (
    Edit,
    Edits,
    edits_as_field,
    minutes_as_text,
    minutes_of_text,
    posted_edits,
    refuse_bad_hours,
)

SEARCH_LOOKUPS = ("key", "property__key", "property__farmer__key", "property__farmer__code")
LONGEST_SEARCH = 120  # characters
LONGEST_PAGE_NUMBER = 9  # digits


class DemandRow(NamedTuple):
    sector: Sector
    stored: DemandValues | None  # before requests
    origin: str
    requested_minutes: int | None  # with them, if there are any
    edit: Edit


@never_cache
def demand(request: HttpRequest, date: dt.date) -> HttpResponse:
    search = search_of(request)
    page_number = request.GET.get("page", "")[:LONGEST_PAGE_NUMBER]
    if request.method != "POST":
        return _render_page(request, date, search, page_number, unsaved={})

    unsaved = posted_edits(request.POST)
    typed_search = as_cell(request.POST.get("q", search))[:LONGEST_SEARCH]
    if "page" in request.POST:
        page_number = request.POST["page"][:LONGEST_PAGE_NUMBER]
    elif "search" in request.POST or ("enter" in request.POST and typed_search != search):
        search = typed_search
        page_number = ""
    else:
        unsaved = _save_edits(request, date, unsaved)

    if unsaved:
        return _render_page(request, date, search, page_number, unsaved)
    return _redirect_to_page(request, search, page_number)


def _redirect_to_page(request: HttpRequest, search: str, page_number: str) -> HttpResponse:
    parameters = {"q": search, "page": page_number}
    query = urlencode({name: value for name, value in parameters.items() if value})
    return redirect(f"{request.path}?{query}" if query else request.path)


def _render_page(request: HttpRequest, date: dt.date, search: str, page_number: str, unsaved: Edits) -> HttpResponse:
    in_use = Sector.objects.filter(retired=False, property__retired=False).select_related("property__farmer")
    sectors = matching(in_use, search, *SEARCH_LOOKUPS).order_by("property__key", "key", "pk")
    page = Paginator(sectors, ROWS_A_PAGE).get_page(page_number)
    ids_on_page = {sector.pk for sector in page}
    unsaved_elsewhere = {sector_id: edit for sector_id, edit in unsaved.items() if sector_id not in ids_on_page}
    context = {
        "demand": demand_with_upload(date),
        "has_demand": has_demand(date),
        "page": page,
        "rows": _demand_rows(date, list(page), unsaved),
        "search": search,
        "can_compute_demand": computable_sectors().exists(),
        "unsaved_count": len(unsaved),
        "unsaved_elsewhere": edits_as_field(unsaved_elsewhere),
    }
    return render_tab(request, date, "demand", context)


def _demand_rows(date: dt.date, sectors: list[Sector], unsaved: Edits) -> list[DemandRow]:
    of_the_page = Sector.objects.filter(pk__in=[sector.pk for sector in sectors])
    stored_by_sector = demand_before_requests(date, of_the_page)
    requested = {pk: row for pk, row in planned_demand(date, of_the_page).items() if row.origin == Origin.REQUESTED}
    district = District.objects.get()
    rows = []
    for sector in sectors:
        stored = stored_by_sector.get(sector.pk)
        origin = Origin(stored.origin).label if stored else ""
        hours = minutes_as_text(planned_minutes(district, stored))
        edit = unsaved.get(sector.pk, Edit(shown=hours, typed=hours))
        rows.append(DemandRow(sector, stored, str(origin), planned_minutes(district, requested.get(sector.pk)), edit))
    return rows


def _save_edits(request: HttpRequest, date: dt.date, edits: Edits) -> Edits:
    """Save all of them or none, and return what is still unsaved."""
    try:
        with transaction.atomic():
            _store_hours(date, edits, request.user.get_username())
            if "compute" in request.POST:
                compute_demand(date, ScheduledWater(), timezone.now(), day_of(District.objects.get(), date))
    except ChangedMeanwhileError as refusal:
        messages.error(request, str(refusal))
        return _with_hours_shown(edits, refusal.stored_minutes)
    except RefusalError as refusal:
        messages.error(request, str(refusal))
        return edits
    messages.success(request, _("Saved."))
    return {}


def _store_hours(date: dt.date, edits: Edits, author: str) -> None:
    refuse_bad_hours(District.objects.get(), edits)
    typed_minutes = {sector_id: minutes_of_text(edit.typed) for sector_id, edit in edits.items()}
    shown_minutes = {sector_id: minutes_of_text(edit.shown) for sector_id, edit in edits.items()}
    type_demand(date, typed_minutes, shown_minutes, author)


def _with_hours_shown(edits: Edits, stored_minutes: dict[int, int | None]) -> Edits:
    """The refusal has shown what someone else stored, so a second save may replace it."""
    updated = dict(edits)
    for sector_id in edits.keys() & stored_minutes.keys():
        updated[sector_id] = edits[sector_id]._replace(shown=minutes_as_text(stored_minutes[sector_id]))
    return updated
