import datetime as dt
from collections.abc import Iterable
from io import BytesIO

from django.http import FileResponse, HttpRequest
from django.shortcuts import get_object_or_404
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from irrigation.district.models import District
from scheduling.models import Schedule, ServiceOrder
from scheduling.orders.pdf import orders_pdf


@never_cache
def one_order(request: HttpRequest, date: dt.date, property_id: int) -> FileResponse:
    """Always from the current version, so that a page left open cannot hand out an order that was replaced."""
    schedule = get_object_or_404(Schedule, date=date, is_current=True)
    order = get_object_or_404(schedule.orders.prefetch_related("lines"), property=property_id)
    return _download(schedule, [order], _("order") + " " + order.property_name)


@never_cache
def all_orders(request: HttpRequest, date: dt.date) -> FileResponse:
    schedule = get_object_or_404(Schedule, date=date, is_current=True)
    return _download(schedule, schedule.orders.prefetch_related("lines").iterator(chunk_size=500), _("orders"))


def _download(schedule: Schedule, orders: Iterable[ServiceOrder], name: str) -> FileResponse:
    content = orders_pdf(District.objects.get(), schedule, orders)
    filename = f"{slugify(name)}-{schedule.date}-v{schedule.version}.pdf"
    return FileResponse(BytesIO(content), as_attachment=True, filename=filename)
