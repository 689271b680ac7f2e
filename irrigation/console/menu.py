"""What every page is given: the district, what the user may do, and the menu."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.http import HttpRequest
from django.urls import reverse
from django.utils.functional import SimpleLazyObject
from django.utils.translation import gettext_lazy as _

from irrigation.access.roles import Role, role_includes, role_of
from irrigation.district.models import District


@dataclass(frozen=True)
class Section:
    title: object
    route: str  # where its link in the menu leads
    tabs: dict[str, object] = field(default_factory=dict)  # titles by route name
    needed_role: Role = Role.VIEWER


# A section's key is the first part of its pages' paths.
MENU = {
    "days": Section(_("Schedule"), route="home"),
    "requests": Section(_("Requests"), route="requests"),
    "register": Section(
        _("Register"),
        route="lots",
        tabs={
            "lots": _("Lots"),
            "sectors": _("Sectors"),
            "pumps": _("Pumps"),
            "weekly": _("Weekly demand"),
            "farmers": _("Farmers"),
            "canals": _("Canals"),
            "crops": _("Crops"),
            "soils": _("Soils"),
        },
    ),
    "rules": Section(
        _("Rules"),
        route="outorgas",
        tabs={
            "outorgas": _("Outorga"),
            "restrictions": _("Restrictions"),
            "tariffs": _("Tariffs"),
            "tariff-flags": _("Tariff flags"),
            "discount-studies": _("Discount hours"),
            "holidays": _("Holidays"),
            "district": _("District"),
        },
    ),
    "weather": Section(_("Weather"), route="weather", tabs={"weather": _("Days"), "stations": _("Stations")}),
    "files": Section(_("Files"), route="files", tabs={"files": _("Imports"), "outbox": _("E-mail")}),
    "reports": Section(
        _("Reports"),
        route="reports",
        tabs={"reports": _("Past days"), "week-ahead": _("Week ahead"), "volumes": _("Volume and quotas")},
    ),
    "access": Section(
        _("Access"),
        route="users",
        tabs={"users": _("Users"), "tokens": _("API tokens"), "audit": _("Audit trail")},
        needed_role=Role.ADMINISTRATOR,
    ),
}


class Link(NamedTuple):
    title: object
    url: str
    is_current: bool


def section_of(request: HttpRequest) -> str:
    """Return the first part of the path, which is empty for the home page."""
    return request.path.split("/")[1]


def page_context(request: HttpRequest) -> dict[str, Any]:
    context: dict[str, Any] = {"district": SimpleLazyObject(District.objects.first)}
    user = getattr(request, "user", None)
    if user is None or not user.is_authenticated:
        return context
    role = role_of(user)
    current_section = MENU.get(section_of(request) or "days")
    return context | {
        "may_edit": role_includes(role, Role.OPERATOR),
        "is_administrator": role == Role.ADMINISTRATOR,
        "menu": _menu_links(role, current_section),
        "tabs": _tab_links(current_section, request.path) if current_section else [],
    }


def _menu_links(role: Role, current_section: Section | None) -> list[Link]:
    return [
        Link(section.title, reverse(section.route), is_current=section is current_section)
        for section in MENU.values()
        if role_includes(role, section.needed_role)
    ]


def _tab_links(section: Section, path: str) -> list[Link]:
    """The current tab is the one with the longest address that the path starts with."""
    titles_by_url = {reverse(route): title for route, title in section.tabs.items()}
    current_url = max((url for url in titles_by_url if path.startswith(url)), key=len, default="")
    return [Link(title, url, is_current=url == current_url) for url, title in titles_by_url.items()]
