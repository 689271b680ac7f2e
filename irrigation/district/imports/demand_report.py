"""Tell the operator what a demand sheet does to its day, and what looks wrong with it."""

import datetime as dt
from collections.abc import Iterator, Mapping
from functools import partial
from statistics import median_high

from django.utils.translation import gettext as _

from irrigation.district.day_demand import DemandValues, Origin, change_of_duration, planned_minutes
from irrigation.district.imports.demand_registration import RegisteredSector
from irrigation.district.imports.uploads import SAMPLE_ROWS, Report, translated
from irrigation.district.models import DayDemand, District, Property, Sector, WaterRequest, WeeklyDemand
from irrigation.district.sheet_exports import demand_titles, hours_cell
from irrigation.formatting.dates import date_text
from irrigation.formatting.durations import whole_hours
from irrigation.formatting.translatable import retranslated, translatable
from irrigation.spreadsheets.demand_sheet import DemandRow, DemandSheet
from irrigation.spreadsheets.durations import duration_cell
from irrigation.spreadsheets.messages import listing
from irrigation.spreadsheets.writers import Table

MAX_TYPED_SECTORS_NAMED = 200
USUAL_SHEETS = 5  # the usual size of a sheet is the median of this many latest ones
FAR_FEWER = 0.5  # of the usual size


def new_report(district: District, sheet: DemandSheet, rows: list[DemandRow]) -> Report:
    """Start a report with what reading the sheet showed. `rows` are the sheet's, under their present names."""
    sample = [
        (row.property, row.sector, row.flow_m3h, row.power_kw, hours_cell(district, row.minutes))
        for row in rows[:SAMPLE_ROWS]
    ]
    table = Table(demand_titles(), sample)
    if rows[0].date:
        dated = [(row.date, *cells) for row, cells in zip(rows, sample, strict=False)]
        table = Table([_("Date"), *demand_titles()], dated)
    return Report(
        summary="",
        counts={},
        sample=table,
        warnings=translated(sheet.warnings),
        doubts=translated(sheet.doubts),
    )


def describe_demand(
    district: District,
    report: Report,
    date: dt.date,
    rows_by_sector: Mapping[RegisteredSector, DemandRow],
    before: Mapping[int, DemandValues],
    after: Mapping[int, DemandValues],
) -> None:
    """Add the summary, and the changes, warnings and doubts about the day's hours."""
    minutes = [district.planned_minutes(row.minutes) for row in rows_by_sector.values() if row.minutes is not None]
    report.counts = {"sectors": len(minutes), "hours": whole_hours(sum(minutes)), "new_sectors": len(report.new)}
    if district.is_by_the_minute:
        report.counts["minutes"] = sum(minutes)
    report.summary = translatable(lambda: _summary(date, report.counts))

    if dropped_count := len(before.keys() - after.keys()):
        message = _("Sectors that the day had and this file has not: %(count)s.")
        report.changes.insert(0, message % {"count": dropped_count})
    for sector, row in rows_by_sector.items():
        old_minutes = planned_minutes(district, before.get(sector.pk))
        new_minutes = planned_minutes(district, after.get(sector.pk))
        if old_minutes not in (None, new_minutes):
            report.changes.append(f"{row.label()}: {change_of_duration(old_minutes, new_minutes or 0)}")

    report.warnings += suspension_warnings(rows_by_sector)
    report.warnings += _typed_hours_warnings(district, rows_by_sector, after)
    report.warnings += _other_layers_warnings(date, after)
    report.doubts += _size_doubts(date, sector_count=len(minutes))


def add_day_reports(report: Report, days: Mapping[dt.date, Report]) -> None:
    """Sum up the reports of the sheet's days. Where there are several, each line says which day it is of."""
    report.changed = any(day.changed for day in days.values())
    report.summary = translatable(lambda: "\n".join(retranslated(day.summary) for day in days.values()))
    for date, day in days.items():
        for name, count in day.counts.items():
            report.counts[name] = report.counts.get(name, 0) + count
        report.new += day.new
        for lines, of_the_day in (
            (report.changes, day.changes),
            (report.warnings, day.warnings),
            (report.doubts, day.doubts),
        ):
            lines += (
                of_the_day if len(days) == 1 else [translatable(partial(_dated, date, line)) for line in of_the_day]
            )
    if len(days) > 1:
        report.counts["days"] = len(days)


def _dated(date: dt.date, line: str) -> str:
    return f"{date_text(date)}: {retranslated(line)}"


def _other_layers_warnings(date: dt.date, after: Mapping[int, DemandValues]) -> Iterator[str]:
    weekly = WeeklyDemand.objects.asking_on(date).filter(minutes__gt=0).order_by("sector__property__key", "sector__key")
    rows = weekly.values_list("sector", "sector__property__name", "sector__name")
    if names := [f"{property_name} / {name}" for pk, property_name, name in rows if pk not in after]:
        message = _("Sectors of the weekly demand that this file lacks, and so get no water (%(count)s): %(names)s.")
        yield message % {"count": len(names), "names": listing(names)}
    requests = WaterRequest.objects.applying_on(date)
    if names := list(dict.fromkeys(requests.values_list("property__name", flat=True))):
        message = _("Lots whose accepted requests still change this file's hours (%(count)s): %(names)s.")
        yield message % {"count": len(names), "names": listing(names)}


def _summary(date: dt.date, counts: Mapping[str, int]) -> str:
    summary = _("Demand of %(date)s. Sectors: %(sectors)s. Hours: %(hours)s. New in the register: %(new_sectors)s.")
    hours = duration_cell(counts["minutes"]) if "minutes" in counts else counts["hours"]
    return summary % {**counts, "date": date_text(date), "hours": hours}


def suspension_warnings(rows_by_sector: Mapping[RegisteredSector, DemandRow]) -> Iterator[str]:
    off_property_ids = set(Property.objects.exclude(suspended=False, retired=False).values_list("pk", flat=True))
    labels = []
    for sector, row in rows_by_sector.items():
        is_off = sector.suspended or sector.retired or sector.property_id in off_property_ids
        if row.minutes and is_off:
            labels.append(row.label())
    if labels:
        message = _("Sectors that stay suspended or retired, and get no water (%(count)s): %(names)s.")
        yield message % {"count": len(labels), "names": listing(labels)}


def _typed_hours_warnings(
    district: District, rows_by_sector: Mapping[RegisteredSector, DemandRow], after: Mapping[int, DemandValues]
) -> Iterator[str]:
    in_the_file = {sector.pk: row.minutes for sector, row in rows_by_sector.items() if row.minutes is not None}
    changes = {}
    for sector_id, demand in after.items():
        if demand.origin != Origin.TYPED:
            continue
        file_minutes = district.planned_minutes(in_the_file[sector_id]) if sector_id in in_the_file else None
        if file_minutes != planned_minutes(district, demand):
            changes[sector_id] = change_of_duration(file_minutes, planned_minutes(district, demand))
    if not changes:
        return
    sectors = Sector.objects.filter(pk__in=list(changes)[: MAX_TYPED_SECTORS_NAMED + 1]).select_related("property")
    names = [
        f"{sector.property} / {sector} ({changes[sector.pk]})" for sector in sectors.order_by("property__key", "key")
    ]
    message = _(
        "Hours that were typed by hand stay in place of this file's (%(count)s): %(names)s. "
        "Clear them on the day's Demand tab to use the file's."
    )
    yield message % {"count": len(changes), "names": listing(names, MAX_TYPED_SECTORS_NAMED)}


def _size_doubts(date: dt.date, sector_count: int) -> Iterator[str]:
    imported_days = DayDemand.objects.filter(date__lte=date).exclude(upload=None).order_by("-date")[:USUAL_SHEETS]
    sizes = [day.rows.filter(origin=Origin.IMPORTED).count() for day in imported_days]
    if not sizes:
        return
    usual_count = median_high(sizes)
    if sector_count < FAR_FEWER * usual_count:
        counts = {"count": sector_count, "usual": usual_count}
        yield translatable(
            lambda: (
                _("The file has %(count)s sectors, far fewer than the usual %(usual)s. Check that it is whole.")
                % counts
            )
        )
