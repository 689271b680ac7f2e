"""Service orders as a PDF download, for the pages and the API alike."""

from collections.abc import Callable, Iterable

from django.http import FileResponse
from django.utils import timezone
from django.utils.text import slugify
from django.utils.translation import gettext as _

from irrigation.district.bulk import in_batches
from irrigation.district.models import District
from irrigation.refusal import RefusalError
from irrigation.web.downloads import download
from scheduling.models import Schedule, ServiceOrder
from scheduling.orders.canal_days import canal_days
from scheduling.orders.canal_pdf import canals_pdf
from scheduling.orders.pdf import orders_pdf
from scheduling.orders.recipients import HOLDER_RELATIONS, addressed_to_holder
from scheduling.reports.order_selection import Selection, selected_orders

Printer = Callable[[District, Schedule, Iterable[ServiceOrder], str | None], bytes]


def orders_download(
    schedule: Schedule, orders: Iterable[ServiceOrder], site: str | None, name: str, printer: Printer = orders_pdf
) -> FileResponse:
    """Return these orders in a file that begins with `name`. With no `site` it holds no private links."""
    now = timezone.now()
    addressed_orders = (addressed_to_holder(order, now) for order in orders)
    content = printer(District.objects.get(), schedule, addressed_orders, site)
    return _pdf_download(content, name, schedule)


def selected_orders_pdf(
    schedule: Schedule, selection: Selection, site: str | None, printer: Printer = orders_pdf
) -> FileResponse:
    orders = selected_orders(schedule, selection).select_related(*HOLDER_RELATIONS)
    if not orders.exists():
        raise RefusalError(_("No order matches, so there is nothing to print."))
    return orders_download(schedule, in_batches(orders), site, _("orders"), printer)


def canal_sheets_download(schedule: Schedule, canal_id: int | None) -> FileResponse:
    """Return the sheet of one canal, or else of all."""
    orders = schedule.orders.prefetch_related("lines")
    if canal_id is None:
        days = canal_days(schedule, in_batches(orders))
    else:
        days = canal_days(schedule, in_batches(orders.filter(canal_key=canal_id)))
        days = [day for day in days if day.canal_id == canal_id]
    if not days:
        raise RefusalError(_("No canal matches, so there is nothing to print."))
    return _pdf_download(canals_pdf(District.objects.get(), schedule, days), _("canals"), schedule)


def _pdf_download(content: bytes, name: str, schedule: Schedule) -> FileResponse:
    return download(content, f"{slugify(name)}-{schedule.date}-v{schedule.version}", "pdf")
