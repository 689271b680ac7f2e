"""Tell the operator what a demand sheet does to its day, and what looks wrong with it."""

import datetime as dt
from collections.abc import Iterator, Mapping
from statistics import median_high

from django.utils.translation import gettext as _

from irrigation.district.day_demand import DemandValues, Origin
from irrigation.district.imports.demand_registration import RegisteredSector
from irrigation.district.imports.uploads import SAMPLE_ROWS, Report, translated
from irrigation.district.models import DayDemand, Property, Sector, SectorDemand
from irrigation.district.sheet_exports import demand_titles
from irrigation.formatting.dates import date_text
from irrigation.formatting.field_values import shown_value
from irrigation.formatting.translatable import translatable
from irrigation.spreadsheets.demand_sheet import DemandRow, DemandSheet
from irrigation.spreadsheets.messages import listing
from irrigation.spreadsheets.writers import Table

MAX_TYPED_SECTORS_NAMED = 200
USUAL_SHEETS = 5  # the usual size of a sheet is the median of this many latest ones
FAR_FEWER = 0.5  # of the usual size


def new_report(sheet: DemandSheet, rows: list[DemandRow]) -> Report:
    """Start a report with what reading the sheet showed. `rows` are the sheet's, under their present names."""
    sample = [(row.property, row.sector, row.flow_m3h, row.power_kw, row.hours) for row in rows[:SAMPLE_ROWS]]
    return Report(
        summary="",
        counts={},
        sample=Table(demand_titles(), sample),
        warnings=translated(sheet.warnings),
        doubts=translated(sheet.doubts),
    )


def describe_demand(
    report: Report,
    date: dt.date,
    rows_by_sector: Mapping[RegisteredSector, DemandRow],
    before: Mapping[int, DemandValues],
    after: Mapping[int, DemandValues],
) -> None:
    """Add the summary, and the changes, warnings and doubts about the day's hours."""
    hours = [row.hours for row in rows_by_sector.values() if row.hours is not None]
    report.counts = {"sectors": len(hours), "hours": sum(hours), "new_sectors": len(report.new)}
    report.summary = translatable(lambda: _summary(date, report.counts))

    if dropped_count := len(before.keys() - after.keys()):
        message = _("Sectors that the day had and this file has not: %(count)s.")
        report.changes.insert(0, message % {"count": dropped_count})
    for sector, row in rows_by_sector.items():
        if sector.pk in before and before[sector.pk].hours != row.hours:
            report.changes.append(f"{row.label()}: {before[sector.pk].hours} → {row.hours or 0} h")

    report.warnings += _suspension_warnings(rows_by_sector)
    report.warnings += _typed_hours_warnings(before, after)
    report.doubts += _size_doubts(date, sector_count=len(hours))


def _summary(date: dt.date, counts: Mapping[str, int]) -> str:
    summary = _("Demand of %(date)s. Sectors: %(sectors)s. Hours: %(hours)s. New in the register: %(new_sectors)s.")
    return summary % {"date": date_text(date), **counts}


def _suspension_warnings(rows_by_sector: Mapping[RegisteredSector, DemandRow]) -> Iterator[str]:
    off_property_ids = set(Property.objects.exclude(suspended=False, retired=False).values_list("pk", flat=True))
    labels = []
    for sector, row in rows_by_sector.items():
        is_off = sector.suspended or sector.retired or sector.property_id in off_property_ids
        if row.hours and is_off:
            labels.append(row.label())
    if labels:
        message = _("Sectors that stay suspended or retired, and get no water (%(count)s): %(names)s.")
        yield message % {"count": len(labels), "names": listing(labels)}


def _typed_hours_warnings(before: Mapping[int, DemandValues], after: Mapping[int, DemandValues]) -> Iterator[str]:
    hours_after = {sector_id: demand.hours for sector_id, demand in after.items()}
    overwritten_ids = [
        sector_id
        for sector_id, demand in before.items()
        if demand.origin == Origin.TYPED and demand.hours != hours_after.get(sector_id)
    ]
    if not overwritten_ids:
        return
    sectors = Sector.objects.filter(pk__in=overwritten_ids[: MAX_TYPED_SECTORS_NAMED + 1]).select_related("property")
    names = [
        f"{sector.property} / {sector} ({before[sector.pk].hours} → {shown_value(hours_after.get(sector.pk))} h)"
        for sector in sectors.order_by("property__key", "key")
    ]
    message = _("Hours that were typed by hand, which this file replaces or drops (%(count)s): %(names)s.")
    yield message % {"count": len(overwritten_ids), "names": listing(names, MAX_TYPED_SECTORS_NAMED)}


def _size_doubts(date: dt.date, sector_count: int) -> Iterator[str]:
    imported_days = DayDemand.objects.filter(date__lte=date).exclude(upload=None).order_by("-date")[:USUAL_SHEETS]
    sizes = [SectorDemand.objects.filter(day=day, origin=Origin.IMPORTED).count() for day in imported_days]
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
