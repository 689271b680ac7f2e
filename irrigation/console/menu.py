"""What every page is given: the district, what the user may do, and the menu."""

from collections.abc import Callable
from typing import Any, NamedTuple

from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone
from django.utils.functional import SimpleLazyObject
from django.utils.translation import gettext_lazy as _

from irrigation.access.roles import Role, covers, role_of
from irrigation.district.models import District

View = Callable[[HttpRequest], HttpResponse]
MENU: dict[str, tuple[object, dict[str, Any]]] = {
    "days": (_("Schedule"), {"home": ""}),
    "register": (
        _("Register"),
        {"lots": _("Lots"), "sectors": _("Sectors"), "farmers": _("Farmers")}
        | {"canals": _("Canals"), "crops": _("Crops"), "soils": _("Soils")},
    ),
    "rules": (
        _("Rules"),
        {"outorgas": _("Outorga"), "restrictions": _("Restrictions"), "tariffs": _("Tariffs")}
        | {"tariff-flags": _("Tariff flags"), "holidays": _("Holidays"), "district": _("District")},
    ),
    "weather": (_("Weather"), {"weather": _("Days"), "stations": _("Stations")}),
    "files": (_("Files"), {"files": _("Imports"), "outbox": _("E-mail")}),
    "reports": (_("Reports"), {"reports": ""}),
    "access": (_("Access"), {"users": _("Users"), "tokens": _("API tokens"), "audit": _("Audit trail")}),
}


class Link(NamedTuple):
    title: object
    url: str
    is_current: bool


def page_context(request: HttpRequest) -> dict[str, Any]:
    context: dict[str, Any] = {"district": SimpleLazyObject(District.objects.first)}
    user = getattr(request, "user", None)
    if user is None or not user.is_authenticated:
        return context
    role, section = role_of(user), request.path.split("/")[1] or "days"
    urls = {reverse(name): title for name, title in MENU.get(section, ("", {}))[1].items() if title}
    here = max((url for url in urls if request.path.startswith(url)), key=len, default="")
    return context | {
        "may_edit": covers(role, Role.OPERATOR),
        "is_administrator": role == Role.ADMINISTRATOR,
        "menu": [
            Link(title, reverse(next(iter(pages))), name == section)
            for name, (title, pages) in MENU.items()
            if name != "access" or role == Role.ADMINISTRATOR
        ],
        "tabs": [Link(title, url, url == here) for url, title in urls.items()],
    }


def district_time(get_response: View) -> View:
    """Pages, forms and the API give times on the district's clocks."""

    def middleware(request: HttpRequest) -> HttpResponse:
        needs_it = request.path.split("/")[1] in (*MENU, "api")
        with timezone.override(District.objects.values_list("time_zone", flat=True).first() if needs_it else None):
            return get_response(request)

    return middleware
