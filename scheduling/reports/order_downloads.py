"""Service orders as a PDF download, for the pages and the API alike."""

from collections.abc import Iterable

from django.http import FileResponse
from django.utils import timezone
from django.utils.text import slugify
from django.utils.translation import gettext as _

from irrigation.district.bulk import in_batches
from irrigation.district.models import District
from irrigation.refusal import RefusalError
from irrigation.web.downloads import download
from scheduling.models import Schedule, ServiceOrder
from scheduling.orders.pdf import orders_pdf
from scheduling.orders.recipients import HOLDER_RELATIONS, addressed_to_holder
from scheduling.reports.order_selection import Selection, selected_orders


def orders_download(schedule: Schedule, orders: Iterable[ServiceOrder], site: str | None, name: str) -> FileResponse:
    """Return these orders in a file that begins with `name`. With no `site` it holds no private links."""
    now = timezone.now()
    addressed_orders = (addressed_to_holder(order, now) for order in orders)
    content = orders_pdf(District.objects.get(), schedule, addressed_orders, site)
    return download(content, f"{slugify(name)}-{schedule.date}-v{schedule.version}", "pdf")


def selected_orders_pdf(schedule: Schedule, selection: Selection, site: str | None) -> FileResponse:
    orders = selected_orders(schedule, selection).select_related(*HOLDER_RELATIONS)
    if not orders.exists():
        raise RefusalError(_("No order matches, so there is nothing to print."))
    return orders_download(schedule, in_batches(orders), site, _("orders"))
