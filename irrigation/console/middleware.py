"""The middleware that fits a request to the district: its clocks, and the need to make it first."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.deprecation import MiddlewareMixin

from irrigation.console.district_page import district_settings
from irrigation.console.menu import MENU, section_of
from irrigation.district.models import District

View = Callable[[HttpRequest], HttpResponse]

SECTIONS_WITH_TIMES = (*MENU, "api")
SECTIONS_THAT_NEED_A_DISTRICT = ("", "days", "requests", "register", "rules", "weather", "files", "reports")


def district_time(get_response: View) -> View:
    """Pages, forms and the API give times on the district's clocks."""

    def middleware(request: HttpRequest) -> HttpResponse:
        time_zone = None
        if section_of(request) in SECTIONS_WITH_TIMES:
            time_zone = District.objects.values_list("time_zone", flat=True).first()
        with timezone.override(time_zone):
            return get_response(request)

    return middleware


class FirstUseMiddleware(MiddlewareMixin):
    """Until there is a district, every page that needs one leads to the form that makes it."""

    def process_view(self, request: HttpRequest, view: Callable[..., Any], *arguments: object) -> HttpResponse | None:
        needs_district = section_of(request) in SECTIONS_THAT_NEED_A_DISTRICT and view is not district_settings
        if needs_district and not District.objects.exists():
            return redirect("district")
        return None
