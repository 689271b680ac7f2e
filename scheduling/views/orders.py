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

from irrigation.access.roles import Role, covers, role_of
from irrigation.district.bulk import in_batches
from irrigation.district.models import District
from irrigation.refusal import RefusalError
from irrigation.web.downloads import download, spreadsheet
from irrigation.web.paging import page_of
from scheduling.farmers.missed_orders import hours_begun, report_missed, withdraw_missed
from scheduling.messages.whatsapp import whatsapp_link
from scheduling.models import Mail, MissedOrder, Schedule, ServiceOrder
from scheduling.orders.links import order_link
from scheduling.orders.pdf import orders_pdf
from scheduling.orders.plain_text import orders_as_text
from scheduling.orders.recipients import HOLDERS, addressed
from scheduling.reports.exports import schedule_table
from scheduling.reports.timetable import Selection, selected_orders
from scheduling.reports.timetable_pdf import timetable_pdf
from scheduling.views.day import day_page, selection_of
from scheduling.views.drafts import telling_refusals


def site_of(request: HttpRequest) -> str:
    return settings.PUBLIC_URL or request.build_absolute_uri("/").rstrip("/")


def _site_for_private_links(request: HttpRequest) -> str | None:
    """A link lets its holder act as the farmer, so a viewer gets none."""
    return site_of(request) if covers(role_of(request.user), Role.OPERATOR) else None


def pdf_of(schedule: Schedule, orders: Iterable[ServiceOrder], site: str | None, name: str) -> FileResponse:
    now = timezone.now()
    content = orders_pdf(District.objects.get(), schedule, (addressed(order, now) for order in orders), site)
    return download(content, f"{slugify(name)}-{schedule.date}-v{schedule.version}", "pdf")


def selected_orders_pdf(schedule: Schedule, selection: Selection, site: str | None) -> FileResponse:
    orders = selected_orders(schedule, selection).select_related(*HOLDERS)
    if not orders.exists():
        raise RefusalError(_("No order matches, so there is nothing to print."))
    return pdf_of(schedule, in_batches(orders), site, _("orders"))


def one_order(request: HttpRequest, date: dt.date, property_id: int) -> FileResponse:
    schedule = get_object_or_404(Schedule, date=date, is_current=True)
    order = get_object_or_404(schedule.orders.prefetch_related("lines"), property=property_id)
    return pdf_of(schedule, [order], _site_for_private_links(request), _("order") + " " + order.property_name)


def all_orders(request: HttpRequest, date: dt.date) -> FileResponse:
    schedule = get_object_or_404(Schedule, date=date, is_current=True)
    return selected_orders_pdf(schedule, selection_of(request), _site_for_private_links(request))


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
    schedule, district, selection = Schedule.objects.current(date), District.objects.get(), selection_of(request)
    if schedule is None:
        return day_page(request, date, "orders", {})
    page = page_of(request, selected_orders(schedule, selection).select_related(*HOLDERS), 25)
    now = timezone.now()
    orders = [addressed(order, now) for order in page]
    farmers = [order.farmer_id for order in orders if order.farmer_id]
    mails = {mail.farmer_id: mail for mail in Mail.objects.filter(date=date, farmer__in=farmers).order_by("pk")}
    missed = dict(MissedOrder.objects.filter(date=date).values_list("property", "hours"))
    with translation.override(district.language):
        texts = [orders_as_text(district, [order], order_link(site_of(request), order)) for order in orders]
    rows = [
        (
            order,
            mails.get(order.farmer_id),
            whatsapp_link(district, order.farmer.phone if order.farmer else "", text),
            missed.get(order.property_id),
            hours_begun(order.lines.all(), schedule.day, now) > missed.get(order.property_id, 0),
        )
        for order, text in zip(orders, texts, strict=True)
    ]
    context = {"schedule": schedule, "page": page, "rows": rows, "selection": selection}
    context |= {"earlier": range(1, schedule.version or 1)}
    return day_page(request, date, "orders", context)


@require_POST
def mark_missed(request: HttpRequest, date: dt.date, property_id: int) -> HttpResponse:
    order = get_object_or_404(ServiceOrder, schedule__date=date, schedule__is_current=True, property=property_id)
    with telling_refusals(request):
        if "undo" in request.POST:
            withdraw_missed(order, request.user.get_username())
        else:
            report_missed(order, request.user.get_username(), timezone.now())
    return redirect(reverse("orders", args=[date], query=request.GET))


def outbox(request: HttpRequest) -> HttpResponse:
    context = {"page": page_of(request, Mail.objects.select_related("farmer").order_by("-pk"))}
    waiting = Mail.objects.filter(due_at__isnull=False).count()
    return render(
        request, "scheduling/outbox.html", context | {"waiting": waiting, "has_server": bool(settings.EMAIL_HOST)}
    )
