"""What the schedules gave each sector, for the water balance."""

import datetime as dt
from collections import defaultdict

from scheduling.models import MissedOrder, OrderLine, Schedule


class ScheduledWater:
    """A day counts whole, with the hours that are still to run while the next one is planned."""

    def stamps(self, first: dt.date, last: dt.date) -> dict[dt.date, list[object]]:
        """By date, values that change whenever that day's volumes do."""
        stamps: dict[dt.date, list[object]] = defaultdict(list)
        schedules = Schedule.objects.filter(is_current=True, date__range=(first, last))
        for date, schedule_id in schedules.values_list("date", "pk"):
            stamps[date].append(schedule_id)
        reports = MissedOrder.objects.filter(date__range=(first, last)).order_by("property_id")
        for date, property_id, hours in reports.values_list("date", "property", "hours"):
            stamps[date].append((property_id, hours))
        return stamps

    def volumes_m3(self, date: dt.date) -> dict[int, float]:
        """By sector id, less the hours that were reported as not carried out."""
        schedule = Schedule.objects.current(date)
        if schedule is None:
            return {}
        reports = MissedOrder.objects.filter(date=date).values_list("property", "reported_at")
        missed_windows = {property_id: schedule.day.windows_begun(reported_at) for property_id, reported_at in reports}
        lines = OrderLine.objects.filter(order__schedule=schedule, windows__gt=0).order_by()
        volumes = {}
        for sector_id, property_id, flow, mask in lines.values_list("sector", "order__property", "flow_m3h", "windows"):
            if hours := (mask >> missed_windows.get(property_id, 0)).bit_count():
                volumes[sector_id] = float(flow) * hours
        return volumes
