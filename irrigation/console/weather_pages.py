"""A station's days, the form to type one in, and a sector's root zone."""

import datetime as dt
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Max
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from irrigation.agronomy.explanation import explain_hours
from irrigation.agronomy.planted_sectors import computable_sectors
from irrigation.agronomy.station_days import weather_days
from irrigation.agronomy.stations import main_station
from irrigation.agronomy.typed_weather import own_figures, type_weather
from irrigation.agronomy.water_balance import history
from irrigation.agronomy.weather_export import weather_table
from irrigation.district.models import District, Sector, Station
from irrigation.district.operating_day import DAY, coming_date
from irrigation.district.sheet_exports import weather_titles
from irrigation.spreadsheets.weather_columns import POSSIBLE
from irrigation.web.charts import Chart, Series
from irrigation.web.downloads import spreadsheet
from irrigation.web.form_fields import DateField, NumberField
from irrigation.web.paging import number_of

DAYS_SHOWN = 31


class DayForm(forms.Form):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        date, *titles = weather_titles()
        self.fields["date"] = DateField(label=date)
        for (key, (least, most)), title in zip(POSSIBLE.items(), titles, strict=True):
            self.fields[key] = NumberField(label=title, required=False, min_value=least, max_value=most)

    def clean(self) -> None:
        values = self.cleaned_data
        if values.get("date", dt.date.min) > timezone.localdate():
            self.add_error("date", _("This day is still to come."))
        for low, high in ("tmin_c", "tmax_c"), ("rh_min", "rh_max"):
            if None not in (values.get(low), values.get(high)) and values[low] > values[high]:
                self.add_error(low, _("The minimum is above the maximum."))


def _date_of(request: HttpRequest, name: str) -> dt.date | None:
    try:
        date: dt.date | None = DateField(required=False).clean(request.GET.get(name))
    except forms.ValidationError:
        return None
    return date


def weather(request: HttpRequest) -> HttpResponse:
    district, stations = District.objects.get(), list(Station.objects.all())
    chosen = [each for each in stations if each.pk == number_of(request, "station")]
    station = next(filter(None, [*chosen, main_station(district), *stations]), None)
    if station is None:
        return render(request, "console/weather.html")
    date = _date_of(request, "date") or timezone.localdate() - DAY
    shown = {key: _decimal(value) for key, value in own_figures(station, date).items()}
    form = DayForm(request.POST or None, initial={"date": date} | shown)
    if form.is_valid():
        values = {key: float(form.cleaned_data[key]) for key in POSSIBLE if form.cleaned_data[key] is not None}
        if form.cleaned_data["date"] != date:  # that day's figures were not shown, so a blank does not erase them
            values = own_figures(station, form.cleaned_data["date"]) | values
        type_weather(station, form.cleaned_data["date"], values, request.user.get_username())
        messages.success(request, _("Saved."))
        return redirect(reverse("weather", query={"station": station.pk}))
    last = _date_of(request, "until") or station.readings.aggregate(last=Max("date"))["last"] or date
    days = {day.date: day for day in weather_days(district, station, last - (DAYS_SHOWN - 1) * DAY, last)}
    dates = [last - back * DAY for back in range(DAYS_SHOWN - 1, -1, -1)]
    series = [
        Series(_("Rain"), "bar", [days[each].rain_at_least_mm if each in days else None for each in dates]),
        Series("ET0", "line", [days[each].et0_mm if each in days else None for each in dates]),
    ]
    context = {"stations": stations, "station": station, "form": form, "days": list(days.values())[::-1], "last": last}
    context |= {"chart": Chart(_("Rain and ET0, in mm"), [f"{each:%d/%m}" for each in dates], series)}
    return render(request, "console/weather.html", context)


def _decimal(value: float) -> object:
    return NumberField().to_python(f"{value:.4f}")


def weather_file(request: HttpRequest, pk: int, form: str) -> FileResponse:
    return spreadsheet(weather_table(get_object_or_404(Station, pk=pk)), _("weather") + f"-{pk}", form)


def sector_balance(request: HttpRequest, pk: int) -> HttpResponse:
    sector, district = get_object_or_404(Sector, pk=pk), District.objects.get()
    asked = sector.demands.filter(day__date__lte=_date_of(request, "date") or coming_date(district, timezone.now()))
    demand = asked.select_related("day").order_by("day__date").last()
    date = demand.day.date if demand else timezone.localdate()
    days = history(sector, date - DAYS_SHOWN * DAY, date - DAY)
    series = [
        Series(title, style, [day[key] for day in days])
        for key, style, title in (
            ("irrigation", "bar", _("Irrigation")),
            ("rain", "second-bar", _("Rain")),
            ("depletion", "line", _("Depletion at the end of the day")),
            ("raw", "limit", _("Stress begins")),
        )
    ]
    context = {
        "sector": sector,
        "days": days[::-1],
        "is_computable": computable_sectors().filter(pk=pk).exists(),
        "explanation": demand and explain_hours(demand, days[-1] if days and days[-1]["date"] == date - DAY else None),
        "chart": Chart(_("The root zone, in mm"), [f"{day['date']:%d/%m}" for day in days], series),
    }
    return render(request, "console/balance.html", context)
