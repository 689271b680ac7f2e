"""What the schedules gave each sector, for the water balance."""

import datetime as dt
from collections import defaultdict

from scheduling.models import MissedOrder, Schedule, ServiceOrder
from scheduling.models.stored_lists import stored_times
from scheduling.solver.times import HOUR, minutes_of, since


class ScheduledWater:
    """A day counts whole, with the hours that are still to run while the next one is planned."""

    def stamps(self, first: dt.date, last: dt.date) -> dict[dt.date, list[object]]:
        """By date, values that change whenever that day's volumes do."""
        stamps: dict[dt.date, list[object]] = defaultdict(list)
        schedules = Schedule.objects.filter(is_current=True, date__range=(first, last))
        for date, schedule_id in schedules.values_list("date", "pk"):
            stamps[date].append(schedule_id)
        reports = MissedOrder.objects.filter(date__range=(first, last)).order_by("property_id")
        for date, property_id, minutes in reports.values_list("date", "property", "minutes"):
            stamps[date].append((property_id, minutes))
        return stamps

    def volumes_m3(self, date: dt.date) -> dict[int, float]:
        """By sector id, less the hours that were reported as not carried out."""
        schedule = Schedule.objects.current(date)
        if schedule is None:
            return {}
        reports = MissedOrder.objects.filter(date=date).values_list("property", "reported_at")
        missed_until = {property_id: schedule.day.minutes_begun(reported_at) for property_id, reported_at in reports}
        orders = ServiceOrder.objects.filter(schedule=schedule, property__in=list(missed_until))
        property_ids = dict(orders.values_list("pk", "property"))
        rows = schedule.row_values("sector_id", "order_id", "flow_m3h", "windows", "exact_times")
        volumes = {}
        for sector_id, order_id, flow, mask, exact_times in rows:
            first_minute = missed_until[property_ids[order_id]] if order_id in property_ids else 0
            if minutes := minutes_of(since(stored_times(mask, exact_times), first_minute)):
                volumes[sector_id] = float(flow) * (minutes / HOUR)
        return volumes
