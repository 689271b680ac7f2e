"""A day's files. They are always of the current version, so that a page left open cannot give a replaced one."""

import datetime as dt

from django.http import FileResponse, HttpRequest
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from irrigation.access.roles import Role, role_includes, role_of
from irrigation.web.downloads import spreadsheet
from irrigation.web.site_address import site_of
from scheduling.models import Schedule
from scheduling.orders.pdf import orders_to_cut_pdf
from scheduling.reports.exports import schedule_table
from scheduling.reports.order_downloads import (
    canal_sheets_download,
    orders_download,
    selected_orders_pdf,
    timetable_download,
)
from scheduling.reports.order_selection import selection_of


def one_order(request: HttpRequest, date: dt.date, property_id: int) -> FileResponse:
    schedule = _current_or_404(date)
    order = get_object_or_404(schedule.orders.prefetch_related("lines"), property=property_id)
    name = _("order") + " " + order.property_name
    return orders_download(schedule, [order], _site_for_private_links(request), name)


def all_orders(request: HttpRequest, date: dt.date) -> FileResponse:
    return selected_orders_pdf(_current_or_404(date), selection_of(request), _site_for_private_links(request))


def orders_to_cut(request: HttpRequest, date: dt.date) -> FileResponse:
    site = _site_for_private_links(request)
    return selected_orders_pdf(_current_or_404(date), selection_of(request), site, orders_to_cut_pdf)


def canal_sheets(request: HttpRequest, date: dt.date) -> FileResponse:
    return canal_sheets_download(_current_or_404(date), selection_of(request).canal)


def timetable_file(request: HttpRequest, date: dt.date) -> FileResponse:
    return timetable_download(_current_or_404(date), selection_of(request))


def schedule_file(request: HttpRequest, date: dt.date, form: str) -> FileResponse:
    """`form` is the file's format."""
    return spreadsheet(schedule_table(date), _("timetable") + f"-{date}", form)


def _current_or_404(date: dt.date) -> Schedule:
    return get_object_or_404(Schedule, date=date, is_current=True)


def _site_for_private_links(request: HttpRequest) -> str | None:
    """A link lets its holder act as the farmer, so a viewer gets none."""
    return site_of(request) if role_includes(role_of(request.user), Role.OPERATOR) else None
