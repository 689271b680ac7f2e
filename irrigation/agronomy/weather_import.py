"""Store weather: from a file or the API, or typed in."""

import datetime as dt
from collections.abc import Mapping

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.agronomy.models import Reading
from irrigation.agronomy.sensors import repeated_dates
from irrigation.agronomy.station_days import WeatherDay, weather_days
from irrigation.district.current import lock_district, the_district
from irrigation.district.imports.uploads import (
    FileRefusedError,
    Report,
    SentFile,
    importing,
    keep_file,
    reading,
    translated,
)
from irrigation.district.models import District, Station, Upload
from irrigation.district.sheet_exports import titles, weather_titles
from irrigation.formatting.dates import date_text
from irrigation.formatting.field_values import shown_value
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.weather_sheet import POSSIBLE, VOCABULARY, WeatherSheet, read_weather
from irrigation.spreadsheets.writers import Table

KIND = Upload.Kind.WEATHER


def find_station(code: str | None) -> Station:
    """With no code, the district's main one, or its only one."""
    if code:
        if station := Station.objects.filter(name__iexact=code).first():
            return station
        raise RefusalError(_("No station has the code “%(code)s”.") % {"code": code})
    district, stations = the_district(), list(Station.objects.all()[:2])
    if district.station or len(stations) == 1:
        return district.station or stations[0]
    raise RefusalError(_("Say which station is meant, by its code.") if stations else _("There is no station yet."))


def import_weather(file: SentFile, code: str | None = None) -> Report:
    """A value replaces the one that was stored for the same time. A blank leaves it."""
    with reading():
        sheet = read_weather(file.content, file.meanings(KIND))
    rows = [row for row in sheet.rows if row.values]
    first, last = min(row.date for row in rows), max(row.date for row in rows)
    kind = (
        Reading.Kind.HOUR
        if rows[0].hour is not None
        else Reading.Kind.BDMEP_DAY
        if sheet.is_bdmep
        else Reading.Kind.DAY
    )
    # INMET's dates are in UTC, which is ahead of Brazil in the evening.
    today = timezone.localdate(timezone=the_district().zone if kind == Reading.Kind.DAY else dt.UTC)
    if last > today:
        text = _("The file has readings for %(date)s, which is still to come.")
        raise FileRefusedError([text % {"date": shown_value(last)}, *translated(sheet.warnings)])
    with importing(file, KIND):
        station, is_changed = _station_of(sheet, code)
        stored = station.readings.filter(kind=kind, date__range=(first, last))
        before = {(date, hour): values for date, hour, values in stored.values_list("date", "hour", "values")}
        after = {(row.date, row.hour or 0): before.get((row.date, row.hour or 0), {}) | row.values for row in rows}
        changed = {key: values for key, values in after.items() if before.get(key) != values}
        Reading.objects.bulk_create(
            [Reading(station=station, kind=kind, date=key[0], hour=key[1], values=own) for key, own in changed.items()],
            batch_size=500,
            update_conflicts=True,
            update_fields=["values"],
            unique_fields=["station", "date", "kind", "hour"],
        )
        report = _report(station, first, last, len(changed.keys() - before.keys()), len(changed.keys() & before.keys()))
        report.warnings[:0] = translated(sheet.warnings)
        report.changed = bool(changed) or is_changed
        if report.changed:
            keep_file(file, KIND, report)
    return report


def own_figures(station: Station, date: dt.date) -> dict[str, float]:
    """What was typed for the day, or came in a daily sheet."""
    return station.readings.filter(date=date, kind=Reading.Kind.DAY).values_list("values", flat=True).first() or {}


@transaction.atomic
def type_weather(station: Station, date: dt.date, values: Mapping[str, float], author: str) -> None:
    """These become the day's own figures; with none, it goes back to what the station's files say."""
    lock_district()
    own = {"station": station, "date": date, "kind": Reading.Kind.DAY}
    Reading.objects.filter(**own).delete()
    if values:
        Reading.objects.create(values=dict(values), **own)
    details = ", ".join(f"{titles(VOCABULARY, key)[0]} {shown_value(value)}" for key, value in values.items())
    audit.record(
        author,
        audit.Action.CHANGED,
        _("weather of %(date)s at %(code)s") % {"date": date, "code": station},
        details,
    )


def _station_of(sheet: WeatherSheet, code: str | None) -> tuple[Station, bool]:
    """And whether it is new, or learnt its position from the file."""
    named = sheet.station.get("code")
    if named and code and named.casefold() != code.casefold():
        raise FileRefusedError([_("The file is of station %(named)s, not %(code)s.") % {"named": named, "code": code}])
    code = named or code
    if not code and Station.objects.count() != 1:
        raise FileRefusedError([_("The file does not name its station. Give its code: on screen, or with --station.")])
    station = Station.objects.filter(**{"name__iexact": code} if code else {}).first() or Station(name=code or "")
    known = {"place": sheet.station.get("name", "")[:120]} | {
        name: f"{float(sheet.station[name]):.{places}f}"
        for name, places in (("latitude", 5), ("longitude", 5), ("altitude_m", 2))
        if name in sheet.station
    }
    learnt = {name: value for name, value in known.items() if value and getattr(station, name) in (None, "")}
    if station.pk and not learnt:
        return station, False
    vars(station).update(learnt)
    try:
        station.full_clean()
    except ValidationError as error:
        faults = [f"{_('station')}, {name}: {' '.join(texts)}" for name, texts in error.message_dict.items()]
        raise FileRefusedError(faults) from None
    station.save()
    return station, True


def _report(station: Station, first: dt.date, last: dt.date, new: int, changed: int) -> Report:
    days = weather_days(District.objects.get(), station, first, last)
    counts = {
        "days": len(days),
        "measured": sum(day.et0_basis == "measured" for day in days),
        "estimated": sum(day.et0_basis == "estimated" for day in days),
        "new": new,
        "changed": changed,
    }
    text = _(
        "Weather of %(code)s, %(first)s to %(last)s. Days: %(days)s. With measured ET0: %(measured)s. "
        "With estimated ET0: %(estimated)s. New readings: %(new)s. Changed: %(changed)s."
    )
    sample = [[day.date, *(_rounded(day.values.get(key)) for key in POSSIBLE)] for day in days[:8]]
    report = Report(
        text % {"code": station, "first": date_text(first), "last": date_text(last), **counts},
        counts,
        Table(weather_titles(), sample),
    )
    if not station.has_position:
        text = _(
            "Station %(code)s has no position, so its readings give no ET0 yet. "
            "Give its latitude and altitude under Stations."
        )
        report.warnings.append(text % {"code": station})
    report.warnings += _sensor_warnings(days)
    return report


def _sensor_warnings(days: list[WeatherDay]) -> list[str]:
    names = {"wind": _("wind"), "temperature": _("temperature"), "humidity": _("humidity"), "radiation": _("radiation")}
    stuck = _(
        "The %(sensor)s sensor seems stuck, so its readings were set aside and the balance uses an estimate. "
        "Days: %(count)s, from %(first)s to %(last)s."
    )
    repeated = _(
        "The figure for %(sensor)s is the same for a week or more, and was used as given. Check the sensor. "
        "Days: %(count)s, from %(first)s to %(last)s."
    )
    found = [(stuck, sensor, [day.date for day in days if sensor in day.stuck]) for sensor in names]
    for sensor, key in ("wind", "wind_ms"), ("humidity", "rh_mean"), ("radiation", "radiation_mj"):
        found.append((repeated, sensor, repeated_dates(key, {day.date: day.values for day in days})))
    return [
        text
        % {"sensor": names[sensor], "count": len(dates), "first": shown_value(dates[0]), "last": shown_value(dates[-1])}
        for text, sensor, dates in found
        if dates
    ]


def _rounded(value: float | None) -> float | None:
    return None if value is None else round(value, 2)


def weather_rows(
    station: Station, first: dt.date | None = None, last: dt.date | None = None
) -> list[dict[str, object]]:
    """For export. What is not known is None."""
    return [
        {"date": day.date}
        | {key: _rounded(day.values.get(key)) for key in ("rain_mm", "tmax_c", "tmin_c")}
        | {"et0_mm": _rounded(day.et0_mm), "et0_basis": day.et0_basis}
        for day in weather_days(District.objects.get(), station, first, last)
    ]


def weather_table(station: Station, first: dt.date | None = None, last: dt.date | None = None) -> Table:
    rows = [
        [day.date, *(_rounded(day.values.get(key)) for key in POSSIBLE), _rounded(day.et0_mm), day.et0_basis]
        for day in weather_days(District.objects.get(), station, first, last)
    ]
    return Table([*weather_titles(), "ET0 (mm)", "et0_basis"], rows)
