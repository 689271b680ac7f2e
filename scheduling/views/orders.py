"""Hand the orders out. Always from the current version, so that a page left open cannot give a replaced one."""

import datetime as dt
from collections.abc import Iterable

from django.conf import settings
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from irrigation.console.downloads import download, spreadsheet
from irrigation.console.paging import page_of
from irrigation.district.bulk import in_batches
from irrigation.district.models import District
from irrigation.refusal import RefusalError
from scheduling.exports import schedule_table
from scheduling.models import Mail, MissedOrder, Schedule, ServiceOrder
from scheduling.orders.pdf import orders_pdf
from scheduling.orders.whatsapp import whatsapp_link
from scheduling.orders.wording import order_link, orders_as_text
from scheduling.timetable import selected_orders
from scheduling.timetable_pdf import timetable_pdf
from scheduling.versions import current_schedule
from scheduling.views.days import day_page, selection_of
from scheduling.views.edits import telling_refusals
from scheduling.water_given import report_missed

HOLDERS = ("farmer", "property__farmer")


def site_of(request: HttpRequest) -> str:
    return settings.PUBLIC_URL or request.build_absolute_uri("/").rstrip("/")


def pdf_of(request: HttpRequest, schedule: Schedule, orders: Iterable[ServiceOrder], name: str) -> FileResponse:
    content = orders_pdf(District.objects.get(), schedule, orders, site_of(request))
    return download(content, f"{slugify(name)}-{schedule.date}-v{schedule.version}", "pdf")


def one_order(request: HttpRequest, date: dt.date, property_id: int) -> FileResponse:
    schedule = get_object_or_404(Schedule, date=date, is_current=True)
    order = get_object_or_404(schedule.orders.prefetch_related("lines"), property=property_id)
    return pdf_of(request, schedule, [order], _("order") + " " + order.property_name)


def all_orders(request: HttpRequest, date: dt.date) -> FileResponse:
    schedule = get_object_or_404(Schedule, date=date, is_current=True)
    orders = selected_orders(schedule, selection_of(request)).select_related(*HOLDERS)
    if not orders.exists():
        raise RefusalError(_("No order matches, so there is nothing to print."))
    return pdf_of(request, schedule, in_batches(orders), _("orders"))


def timetable_file(request: HttpRequest, date: dt.date) -> FileResponse:
    schedule = get_object_or_404(Schedule, date=date, is_current=True)
    selection = selection_of(request)
    orders = in_batches(selected_orders(schedule, selection))
    content = timetable_pdf(District.objects.get(), schedule, orders, selection.canal)
    return download(content, _("timetable") + f"-{date}-v{schedule.version}", "pdf")


def schedule_file(request: HttpRequest, date: dt.date, form: str) -> FileResponse:
    return spreadsheet(schedule_table(date), _("timetable") + f"-{date}", form)


@never_cache
def order_list(request: HttpRequest, date: dt.date) -> HttpResponse:
    schedule, district, selection = current_schedule(date), District.objects.get(), selection_of(request)
    if schedule is None:
        return day_page(request, date, "orders", {})
    page = page_of(request, selected_orders(schedule, selection).select_related(*HOLDERS), 25)
    farmers = [order.farmer_id for order in page if order.farmer_id]
    mails = {mail.farmer_id: mail for mail in Mail.objects.filter(date=date, farmer__in=farmers).order_by("pk")}
    missed = set(MissedOrder.objects.filter(date=date).values_list("property", flat=True))
    with translation.override(district.language):
        texts = [orders_as_text(district, [order], order_link(site_of(request), order)) for order in page]
    rows = [
        (
            order,
            mails.get(order.farmer_id),
            whatsapp_link(district, order.farmer.phone if order.farmer else "", text),
            order.property_id in missed,
        )
        for order, text in zip(page, texts, strict=True)
    ]
    context = {"schedule": schedule, "page": page, "rows": rows, "selection": selection}
    context |= {"earlier": range(1, schedule.version or 1), "has_begun": schedule.starts_at <= timezone.now()}
    return day_page(request, date, "orders", context)


@require_POST
def mark_missed(request: HttpRequest, date: dt.date, property_id: int) -> HttpResponse:
    order = get_object_or_404(ServiceOrder, schedule__date=date, schedule__is_current=True, property=property_id)
    with telling_refusals(request):
        report_missed(order, "undo" not in request.POST, request.user.get_username(), timezone.now())
    return redirect(reverse("orders", args=[date], query=request.GET))


def outbox(request: HttpRequest) -> HttpResponse:
    context = {"page": page_of(request, Mail.objects.select_related("farmer").order_by("-pk"))}
    waiting = Mail.objects.filter(due_at__isnull=False).count()
    return render(
        request, "scheduling/outbox.html", context | {"waiting": waiting, "has_server": bool(settings.EMAIL_HOST)}
    )
