"""What an import says about sensors that seem to have stopped."""

import datetime as dt

from django.utils.translation import gettext as _

from irrigation.agronomy.sensors import SENSORS, repeated_dates
from irrigation.agronomy.station_days import WeatherDay
from irrigation.formatting.field_values import shown_value

_FIGURE_THAT_MAY_REPEAT = {"wind": "wind_ms", "humidity": "rh_mean", "radiation": "radiation_mj"}  # by sensor


def sensor_warnings(days: list[WeatherDay]) -> list[str]:
    stuck = _(
        "The %(sensor)s sensor seems stuck, so its readings were set aside and the balance uses an estimate. "
        "Days: %(count)s, from %(first)s to %(last)s."
    )
    repeated = _(
        "The figure for %(sensor)s is the same for a week or more, and was used as given. Check the sensor. "
        "Days: %(count)s, from %(first)s to %(last)s."
    )
    warnings = []
    for sensor in SENSORS:
        if dates := [day.date for day in days if sensor in day.stuck_sensors]:
            warnings.append(_warning(stuck, sensor, dates))
    values_by_date = {day.date: day.values for day in days}
    for sensor, key in _FIGURE_THAT_MAY_REPEAT.items():
        if dates := repeated_dates(key, values_by_date):
            warnings.append(_warning(repeated, sensor, dates))
    return warnings


def _warning(template: str, sensor: str, dates: list[dt.date]) -> str:
    names = {"wind": _("wind"), "temperature": _("temperature"), "humidity": _("humidity"), "radiation": _("radiation")}
    return template % {
        "sensor": names[sensor],
        "count": len(dates),
        "first": shown_value(dates[0]),
        "last": shown_value(dates[-1]),
    }
