"""What the schedules gave each sector, for the water balance, and the reports that an order was not carried out."""

import datetime as dt
from collections import defaultdict

from django.db import transaction
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.district.current import lock_district
from irrigation.refusal import RefusalError
from scheduling.models import MissedOrder, OrderLine, Schedule, ServiceOrder


class Scheduled:
    """A day counts whole, with the hours that are still to run while the next one is planned."""

    def stamps(self, first: dt.date, last: dt.date) -> dict[dt.date, list[int]]:
        found = defaultdict(list)
        versions = Schedule.objects.filter(is_current=True, date__range=(first, last)).values_list("date", "pk")
        missed = (
            MissedOrder.objects.filter(date__range=(first, last))
            .order_by("property_id")
            .values_list("date", "property")
        )
        for date, pk in [*versions, *missed]:
            found[date].append(pk)
        return found

    def volumes_m3(self, date: dt.date) -> dict[int, float]:
        lines = OrderLine.objects.filter(order__schedule__date=date, order__schedule__is_current=True, windows__gt=0)
        lines = lines.exclude(order__property__in=MissedOrder.objects.filter(date=date).values("property")).order_by()
        return {
            pk: float(flow) * mask.bit_count() for pk, flow, mask in lines.values_list("sector", "flow_m3h", "windows")
        }


@transaction.atomic
def report_missed(order: ServiceOrder, is_missed: bool, author: str, now: dt.datetime) -> None:
    """Say that the order was not carried out, or take that back."""
    lock_district()
    if not order.hours or now < order.schedule.starts_at:
        raise RefusalError(_("This order has no irrigation, or its day has not begun."))
    own = {"date": order.schedule.date, "property_id": order.property_id}
    if MissedOrder.objects.filter(**own).exists() == is_missed:
        return
    if is_missed:
        MissedOrder.objects.create(author=author, **own)
    else:
        MissedOrder.objects.filter(**own).delete()
    note = _("not carried out") if is_missed else _("carried out")
    audit.record(author, audit.Action.CHANGED, f"{order.property_name}, {order.schedule.date}", note)
