"""The use of the outorga's monthly or yearly volume, against its pace."""

import datetime as dt
from itertools import accumulate

from django.utils.translation import gettext as _

from irrigation.web.charts import Chart, Series
from scheduling.planning.volume_periods import VolumePeriod


def pace_chart(period: VolumePeriod) -> Chart:
    days = list(period.weights)
    expected = period.expected_m3()
    totals = list(accumulate(float(period.used.get(day, 0)) + expected.get(day, 0) for day in days))
    last_used = max(period.used, default=dt.date.min)
    used = [total if day <= last_used else None for day, total in zip(days, totals, strict=True)]
    granted_m3 = float(period.granted_m3)
    ahead = [
        min(total, granted_m3) if day > last_used and expected else None
        for day, total in zip(days, totals, strict=True)
    ]
    series = [
        Series(_("Used"), "bar", used),
        Series(_("At the last week's rate"), "pale-bar", ahead),
        Series(_("Pace"), "line", list(accumulate(period.parts_m3.values()))),
        Series(_("Outorga"), "limit", [granted_m3] * len(days)),
    ]
    title = _("The month's volume so far, in m³") if period.kind == "month" else _("The year's volume so far, in m³")
    return Chart(title, [f"{day:%d/%m}" for day in days], series)
