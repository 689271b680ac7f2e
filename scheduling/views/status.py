"""The address that a monitor asks."""

from http import HTTPStatus

from django.contrib.auth.decorators import login_not_required
from django.db import Error
from django.http import HttpRequest, JsonResponse
from django.utils import timezone
from django.views.decorators.cache import never_cache

from scheduling.reports.service_status import service_status


@login_not_required
@never_cache
def status(request: HttpRequest) -> JsonResponse:
    """Answer 200 only if the running day is issued, and the worker and the clock are alive."""
    try:
        service = service_status(timezone.now())
    except Error:
        return JsonResponse({"ok": False, "database": False}, status=HTTPStatus.SERVICE_UNAVAILABLE)
    answer = {
        "ok": service.is_ok,
        "date": service.date,
        "clock": service.is_clock_alive,
        "worker": service.is_worker_alive,
        "database": True,
        "issued": service.is_issued,
        "next_issued": service.is_next_issued,
        "mail": service.is_mail_ok,
        "mail_delayed": service.delayed_mail_count,
        "mail_failed": service.failed_mail_count,
    }
    return JsonResponse(answer, status=HTTPStatus.OK if service.is_ok else HTTPStatus.SERVICE_UNAVAILABLE)
