"""Service orders, canal sheets and the timetable as PDF downloads, for the pages and the API alike."""

from collections.abc import Callable, Iterable
from functools import partial

from django.db.models import QuerySet
from django.http import FileResponse
from django.utils import timezone
from django.utils.text import slugify
from django.utils.translation import gettext as _

from irrigation.district.bulk import in_batches
from irrigation.district.models import District
from irrigation.refusal import RefusalError
from irrigation.web.downloads import download
from irrigation.web.own_process import in_own_process
from scheduling.models import Schedule, ServiceOrder
from scheduling.orders.canal_days import canal_days
from scheduling.orders.canal_pdf import canals_pdf
from scheduling.orders.pdf import orders_pdf
from scheduling.orders.recipients import HOLDER_RELATIONS, addressed_to_holder
from scheduling.reports.order_selection import Selection, selected_orders
from scheduling.reports.timetable_pdf import timetable_pdf

Printer = Callable[[District, Schedule, Iterable[ServiceOrder], str | None], bytes]

MOST_ORDERS_IN_A_THREAD = 300  # these take less long to print than a process takes to start


def orders_download(schedule: Schedule, orders: Iterable[ServiceOrder], site: str | None, name: str) -> FileResponse:
    """Return a few orders in a file that begins with `name`. With no `site` it holds no private links."""
    return _pdf_download(_print_orders(schedule, orders, site, orders_pdf), name, schedule)


def selected_orders_pdf(
    schedule: Schedule, selection: Selection, site: str | None, printer: Printer = orders_pdf
) -> FileResponse:
    order_count = selected_orders(schedule, selection).count()
    if not order_count:
        raise RefusalError(_("No order matches, so there is nothing to print."))
    content = _printed(partial(_print_selected_orders, schedule, selection, site, printer), order_count)
    return _pdf_download(content, _("orders"), schedule)


def canal_sheets_download(schedule: Schedule, canal_id: int | None) -> FileResponse:
    """Return the sheet of one canal, or else of all."""
    content = _printed(partial(_print_canal_sheets, schedule, canal_id), _orders_on(schedule, canal_id).count())
    return _pdf_download(content, _("canals"), schedule)


def timetable_download(schedule: Schedule, selection: Selection) -> FileResponse:
    content = _printed(partial(_print_timetable, schedule, selection), selected_orders(schedule, selection).count())
    return _pdf_download(content, _("timetable"), schedule)


def _printed(print_file: Callable[[], bytes], order_count: int) -> bytes:
    return print_file() if order_count <= MOST_ORDERS_IN_A_THREAD else in_own_process(print_file)


def _print_orders(schedule: Schedule, orders: Iterable[ServiceOrder], site: str | None, printer: Printer) -> bytes:
    now = timezone.now()
    addressed_orders = (addressed_to_holder(order, now) for order in orders)
    return printer(District.objects.get(), schedule, addressed_orders, site)


def _print_selected_orders(schedule: Schedule, selection: Selection, site: str | None, printer: Printer) -> bytes:
    orders = selected_orders(schedule, selection).select_related(*HOLDER_RELATIONS)
    return _print_orders(schedule, in_batches(orders), site, printer)


def _orders_on(schedule: Schedule, canal_id: int | None) -> QuerySet[ServiceOrder]:
    orders = schedule.orders.prefetch_related("lines")
    return orders if canal_id is None else orders.filter(canal_key=canal_id)


def _print_canal_sheets(schedule: Schedule, canal_id: int | None) -> bytes:
    days = canal_days(schedule, in_batches(_orders_on(schedule, canal_id)))
    days = [day for day in days if canal_id in (None, day.canal_id)]
    if not days:
        raise RefusalError(_("No canal matches, so there is nothing to print."))
    return canals_pdf(District.objects.get(), schedule, days)


def _print_timetable(schedule: Schedule, selection: Selection) -> bytes:
    orders = in_batches(selected_orders(schedule, selection))
    return timetable_pdf(District.objects.get(), schedule, orders, selection.canal)


def _pdf_download(content: bytes, name: str, schedule: Schedule) -> FileResponse:
    return download(content, f"{slugify(name)}-{schedule.date}-v{schedule.version}", "pdf")
