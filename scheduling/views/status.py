from django.contrib.auth.decorators import login_not_required
from django.db import Error
from django.http import HttpRequest, JsonResponse
from django.utils import timezone
from django.views.decorators.cache import never_cache

from irrigation.district.models import District
from irrigation.district.operating_day import DAY, running_date
from scheduling.messages.email.undelivered import mail_trouble
from scheduling.models import Mail, Schedule
from scheduling.runs.liveness import alive


@login_not_required
@never_cache
def status(request: HttpRequest) -> JsonResponse:
    """For a monitor: 200 only if the running day is issued, and the worker and the clock are alive.

    E-mail has keys of its own and leaves the code alone, so that one wrong address cannot hide a missing day.
    """
    now = timezone.now()
    try:
        district, found = District.objects.first(), alive(now)
        today = running_date(district, now) if district else now.date()
        issued = set(Schedule.objects.filter(is_current=True, date__gte=today).values_list("date", flat=True))
        trouble = mail_trouble(Mail.objects.filter(date__gte=today), now)
        delayed, failed = trouble.delayed.count(), trouble.failed.count()
    except Error:
        return JsonResponse({"ok": False, "database": False}, status=503)
    found |= {"database": True, "issued": today in issued}
    answer = {"ok": all(found.values()), "date": today, **found, "next_issued": today + DAY in issued}
    answer |= {"mail": not (delayed or failed), "mail_delayed": delayed, "mail_failed": failed}
    return JsonResponse(answer, status=200 if answer["ok"] else 503)
