"""The list of e-mails, sent and waiting."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from irrigation.web.paging import page_of
from scheduling.models import Mail


def outbox(request: HttpRequest) -> HttpResponse:
    context = {
        "page": page_of(request, Mail.objects.select_related("farmer").order_by("-pk")),
        "waiting_count": Mail.objects.filter(due_at__isnull=False).count(),
        "has_server": bool(settings.EMAIL_HOST),
    }
    return render(request, "scheduling/outbox.html", context)
