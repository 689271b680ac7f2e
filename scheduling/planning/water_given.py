"""What the schedules gave each sector, for the water balance."""

import datetime as dt
from collections import defaultdict

from scheduling.models import MissedOrder, OrderLine, Schedule


class Scheduled:
    """A day counts whole, with the hours that are still to run while the next one is planned."""

    def stamps(self, first: dt.date, last: dt.date) -> dict[dt.date, list[object]]:
        found: dict[dt.date, list[object]] = defaultdict(list)
        for date, pk in Schedule.objects.filter(is_current=True, date__range=(first, last)).values_list("date", "pk"):
            found[date].append(pk)
        reports = MissedOrder.objects.filter(date__range=(first, last)).order_by("property_id")
        for date, lot, hours in reports.values_list("date", "property", "hours"):
            found[date].append((lot, hours))
        return found

    def volumes_m3(self, date: dt.date) -> dict[int, float]:
        schedule = Schedule.objects.current(date)
        if schedule is None:
            return {}
        reports = MissedOrder.objects.filter(date=date).values_list("property", "reported_at")
        missed_windows = {lot: schedule.day.begun(reported_at) for lot, reported_at in reports}
        lines = OrderLine.objects.filter(order__schedule=schedule, windows__gt=0).order_by()
        return {
            sector: float(flow) * hours
            for sector, lot, flow, mask in lines.values_list("sector", "order__property", "flow_m3h", "windows")
            if (hours := (mask >> missed_windows.get(lot, 0)).bit_count())
        }
