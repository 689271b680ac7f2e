import datetime as dt

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from irrigation.agronomy.balance import computable_sectors
from irrigation.agronomy.demand import compute_demand
from irrigation.console.paging import matching, page_of, search_of
from irrigation.district.demand import type_demand
from irrigation.district.models import DayDemand, Sector, SectorDemand
from irrigation.refusal import RefusalError
from scheduling.views.days import day_page
from scheduling.views.edits import telling_refusals
from scheduling.water_given import Scheduled

_HOURS = {"": None} | {str(hours): hours for hours in range(25)}


@never_cache
def demand(request: HttpRequest, date: dt.date) -> HttpResponse:
    if request.method == "POST":
        with telling_refusals(request):
            if "compute" in request.POST:
                compute_demand(date, Scheduled(), timezone.now())
            else:
                _type(request, date)
            messages.success(request, _("Saved."))
        return redirect(request.get_full_path())
    sectors = Sector.objects.filter(retired=False, property__retired=False).select_related("property")
    page = page_of(
        request, matching(sectors, search_of(request), "key", "property__key").order_by("property__key", "key", "pk")
    )
    asked = {
        row.sector_id: row for row in SectorDemand.objects.filter(day__date=date, sector__in=[each.pk for each in page])
    }
    context = {
        "demand": DayDemand.objects.filter(date=date).select_related("upload").defer("upload__packed").first(),
        "page": page,
        "rows": [(sector, asked.get(sector.pk)) for sector in page],
        "search": search_of(request),
        "computes": computable_sectors().exists(),
    }
    return day_page(request, date, "demand", context)


def _type(request: HttpRequest, date: dt.date) -> None:
    hours, seen = {}, {}
    for pk in (each for each in request.POST.getlist("sector") if each.isdecimal() and len(each) < 19):
        new, old = (request.POST.get(f"{name}{pk}", "").strip() for name in ("hours", "was"))
        if new not in _HOURS or old not in _HOURS:
            raise RefusalError(_("Hours are whole numbers from 0 to 24. Nothing was saved."))
        if new != old:
            hours[int(pk)], seen[int(pk)] = _HOURS[new], _HOURS[old]
    type_demand(date, hours, seen, request.user.get_username())
