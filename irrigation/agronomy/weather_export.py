"""A station's days for the API and for a spreadsheet. What is not known is None."""

import datetime as dt

from irrigation.agronomy.station_days import WeatherDay, weather_days
from irrigation.district.models import District, Station
from irrigation.district.sheet_exports import weather_titles
from irrigation.spreadsheets.weather_columns import POSSIBLE_IN_A_DAY
from irrigation.spreadsheets.writers import Table, Value


def weather_rows(
    station: Station, first: dt.date | None = None, last: dt.date | None = None
) -> list[dict[str, object]]:
    return [
        {
            "date": day.date,
            "rain_mm": _rounded(day.values.get("rain_mm")),
            "tmax_c": _rounded(day.values.get("tmax_c")),
            "tmin_c": _rounded(day.values.get("tmin_c")),
            "et0_mm": _rounded(day.et0_mm),
            "et0_basis": day.et0_basis,
        }
        for day in weather_days(District.objects.get(), station, first, last)
    ]


def weather_table(station: Station, first: dt.date | None = None, last: dt.date | None = None) -> Table:
    days = weather_days(District.objects.get(), station, first, last)
    rows = [[*weather_cells(day), _rounded(day.et0_mm), day.et0_basis] for day in days]
    return Table([*weather_titles(), "ET0 (mm)", "et0_basis"], rows)


def weather_cells(day: WeatherDay) -> list[Value]:
    """Return the cells that go under `weather_titles`."""
    figures = [_rounded(day.values.get(key)) for key in POSSIBLE_IN_A_DAY]
    return [day.date, *figures]


def _rounded(value: float | None) -> float | None:
    return None if value is None else round(value, 2)
