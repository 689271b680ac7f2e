"""The page of a station's days, on which a day can be typed in."""

import datetime as dt
from collections.abc import Sequence

from django.contrib import messages
from django.db.models import Max
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from irrigation.agronomy.station_days import WeatherDay, weather_days
from irrigation.agronomy.stations import main_station
from irrigation.agronomy.typed_weather import save_typed_day, typed_figures
from irrigation.console.weather_forms import WeatherDayForm
from irrigation.district.models import District, Station
from irrigation.district.operating_day import DAY
from irrigation.web.charts import Chart, Series
from irrigation.web.query_parameters import date_of, number_of

DAYS_SHOWN = 31


def weather(request: HttpRequest) -> HttpResponse:
    district = District.objects.get()
    stations = list(Station.objects.all())
    if not stations:
        return render(request, "console/weather.html")
    stations_by_pk: dict[int | None, Station] = {station.pk: station for station in stations}
    station = stations_by_pk.get(number_of(request, "station")) or main_station(district) or stations[0]

    shown_date = date_of(request, "date") or timezone.localdate() - DAY
    form = WeatherDayForm(request.POST or None, shown_date, typed_figures(station, shown_date))
    if form.is_valid():
        author = request.user.get_username()
        save_typed_day(station, form.cleaned_data["date"], form.figures(), shown_date=shown_date, author=author)
        messages.success(request, _("Saved."))
        return redirect(reverse("weather", query={"station": station.pk}))

    last_date = date_of(request, "until") or _last_reading_date(station) or shown_date
    first_date = last_date - (DAYS_SHOWN - 1) * DAY
    days = weather_days(district, station, first_date, last_date)
    context = {
        "stations": stations,
        "station": station,
        "form": form,
        "days": list(reversed(days)),
        "last_date": last_date,
        "chart": _rain_and_et0_chart(days, first_date),
    }
    return render(request, "console/weather.html", context)


def _last_reading_date(station: Station) -> dt.date | None:
    date: dt.date | None = station.readings.aggregate(last=Max("date"))["last"]
    return date


def _rain_and_et0_chart(days: Sequence[WeatherDay], first_date: dt.date) -> Chart:
    """Every date has its place on the axis, even one with no weather."""
    dates = [first_date + offset * DAY for offset in range(DAYS_SHOWN)]
    rain_mm = {day.date: day.rain_at_least_mm for day in days}
    et0_mm = {day.date: day.et0_mm for day in days}
    series = [
        Series(_("Rain"), "bar", [rain_mm.get(date) for date in dates]),
        Series("ET0", "line", [et0_mm.get(date) for date in dates]),
    ]
    return Chart(_("Rain and ET0, in mm"), [f"{date:%d/%m}" for date in dates], series)
