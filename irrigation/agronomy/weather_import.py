"""Store the weather of a file that was sent on screen, by command or through the API."""

import datetime as dt
from collections.abc import Mapping
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from irrigation.agronomy.models import Reading
from irrigation.agronomy.sensor_warnings import sensor_warnings
from irrigation.agronomy.station_days import weather_days
from irrigation.agronomy.weather_export import weather_cells
from irrigation.district.current import the_district
from irrigation.district.imports.uploads import (
    FileRefusedError,
    Report,
    SentFile,
    import_transaction,
    refuse_table_errors,
    store_imported_file,
    translated,
)
from irrigation.district.models import District, Station, Upload
from irrigation.district.sheet_exports import weather_titles
from irrigation.formatting.dates import date_text
from irrigation.formatting.field_values import shown_value
from irrigation.formatting.translatable import translatable
from irrigation.spreadsheets.inmet import WeatherRow
from irrigation.spreadsheets.records import MAX_NAME
from irrigation.spreadsheets.weather_sheet import WeatherSheet, read_weather
from irrigation.spreadsheets.writers import Table

KIND = Upload.Kind.WEATHER
SAMPLE_DAYS = 8
POSITION_DECIMALS = {"latitude": 5, "longitude": 5, "altitude_m": 2}


class _StoredCounts(NamedTuple):
    new: int
    changed: int


def import_weather(file: SentFile, code: str | None = None) -> Report:
    """Store a file's readings. A value replaces the one that was stored for the same time, and a blank leaves it."""
    with refuse_table_errors():
        sheet = read_weather(file.content, file.meanings(KIND))
    rows = [row for row in sheet.rows if row.values]
    first = min(row.date for row in rows)
    last = max(row.date for row in rows)
    kind = _reading_kind(sheet)
    if last > _today_for(kind):
        fault = _("The file has readings for %(date)s, which is still to come.") % {"date": shown_value(last)}
        raise FileRefusedError([fault, *translated(sheet.warnings)])

    with import_transaction(file, KIND):
        station = _station_of(sheet, code)
        is_station_changed = _complete_station(station, sheet.station)
        stored = _store_readings(station, kind, rows, first, last)
        report = _report(station, first, last, stored)
        report.warnings = translated(sheet.warnings) + report.warnings
        report.changed = bool(stored.new or stored.changed or is_station_changed)
        if report.changed:
            store_imported_file(file, KIND, report)
    return report


def _reading_kind(sheet: WeatherSheet) -> Reading.Kind:
    if any(row.hour is not None for row in sheet.rows):
        return Reading.Kind.HOUR
    return Reading.Kind.BDMEP_DAY if sheet.is_bdmep else Reading.Kind.DAY


def _today_for(kind: Reading.Kind) -> dt.date:
    # INMET's dates are in UTC, which is ahead of Brazil in the evening.
    zone = the_district().zone if kind == Reading.Kind.DAY else dt.UTC
    return timezone.localdate(timezone=zone)


def _station_of(sheet: WeatherSheet, given_code: str | None) -> Station:
    """Return the station that the file or the user names, or else the only one. A new one is not saved yet."""
    file_code = sheet.station.get("code")
    if file_code and given_code and file_code.casefold() != given_code.casefold():
        fault = _("The file is of station %(named)s, not %(code)s.") % {"named": file_code, "code": given_code}
        raise FileRefusedError([fault])
    if code := file_code or given_code:
        return Station.objects.filter(name__iexact=code).first() or Station(name=code)
    if Station.objects.count() != 1:
        raise FileRefusedError([_("The file does not name its station. Give its code: on screen, or with --station.")])
    return Station.objects.get()


def _complete_station(station: Station, details: Mapping[str, str]) -> bool:
    """Fill the station's blank place and position from the file. Return whether there was anything to save."""
    from_file = {"place": details.get("name", "")[:MAX_NAME]}
    for name, decimals in POSITION_DECIMALS.items():
        if name in details:
            from_file[name] = f"{float(details[name]):.{decimals}f}"
    additions = {name: value for name, value in from_file.items() if value and getattr(station, name) in (None, "")}
    if station.pk and not additions:
        return False

    for name, value in additions.items():
        setattr(station, name, value)
    try:
        station.full_clean()
    except ValidationError as error:
        faults = [f"{_('station')}, {name}: {' '.join(messages)}" for name, messages in error.message_dict.items()]
        raise FileRefusedError(faults) from None
    station.save()
    return True


def _store_readings(
    station: Station, kind: Reading.Kind, rows: list[WeatherRow], first: dt.date, last: dt.date
) -> _StoredCounts:
    stored = station.readings.filter(kind=kind, date__range=(first, last))
    stored_values = {(date, hour): values for date, hour, values in stored.values_list("date", "hour", "values")}
    readings = []
    for row in rows:
        hour = row.hour or 0
        before = stored_values.get((row.date, hour), {})
        after = before | row.values
        if after != before:
            readings.append(Reading(station=station, kind=kind, date=row.date, hour=hour, values=after))
    Reading.objects.bulk_create(
        readings,
        batch_size=500,
        update_conflicts=True,
        update_fields=["values"],
        unique_fields=["station", "date", "kind", "hour"],
    )
    changed = sum((written.date, written.hour) in stored_values for written in readings)
    return _StoredCounts(new=len(readings) - changed, changed=changed)


def _summary(station: Station, first: dt.date, last: dt.date, counts: Mapping[str, int]) -> str:
    template = _(
        "Weather of %(code)s, %(first)s to %(last)s. Days: %(days)s. With measured ET0: %(measured)s. "
        "With estimated ET0: %(estimated)s. New readings: %(new)s. Changed: %(changed)s."
    )
    return template % {"code": station, "first": date_text(first), "last": date_text(last), **counts}


def _report(station: Station, first: dt.date, last: dt.date, stored: _StoredCounts) -> Report:
    days = weather_days(District.objects.get(), station, first, last)
    counts = {
        "days": len(days),
        "measured": sum(day.et0_basis == "measured" for day in days),
        "estimated": sum(day.et0_basis == "estimated" for day in days),
        "new": stored.new,
        "changed": stored.changed,
    }
    summary = translatable(lambda: _summary(station, first, last, counts))
    sample = Table(weather_titles(), [weather_cells(day) for day in days[:SAMPLE_DAYS]])
    report = Report(summary, counts, sample)
    if not station.has_position:
        template = _(
            "Station %(code)s has no position, so its readings give no ET0 yet. "
            "Give its latitude and altitude under Stations."
        )
        report.warnings.append(template % {"code": station})
    report.warnings += sensor_warnings(days)
    return report
