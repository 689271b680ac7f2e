"""Make a sheet the demand of a day, and bring the register up to date with what it names."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from django.db.models import PROTECT, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from irrigation.district.bulk import insert, wrote
from irrigation.district.day_demand import BATCH, Asked, Origin, asked_on, write_demand
from irrigation.district.imports.handovers import Holders
from irrigation.district.imports.uploads import Report, SentFile, importing, keep_file, reading, translated
from irrigation.district.models import DayDemand, District, Farmer, Property, Sector, SectorDemand, Upload
from irrigation.district.models.records import name_key
from irrigation.district.names.former_names import RenamedDirectory
from irrigation.district.operating_day import running_date
from irrigation.district.sheet_exports import demand_titles
from irrigation.formatting.field_values import shown_value
from irrigation.formatting.figures import date_text
from irrigation.spreadsheets.demand_sheet import DemandRow, read_demand
from irrigation.spreadsheets.messages import listing
from irrigation.spreadsheets.writers import Table

KIND = Upload.Kind.DEMAND
SAMPLE_ROWS = 8
MOST_TYPED_NAMED = 200


class Registered(NamedTuple):
    pk: int
    property_id: int
    name: str
    suspended: bool
    retired: bool


def import_demand(file: SentFile, date: dt.date) -> Report:
    """It replaces all that the day had, except what was computed for sectors that it does not name."""
    directory = RenamedDirectory()
    with reading():
        sheet = read_demand(file.content, file.flow_unit, directory, date, file.meanings(KIND))
    rows = _under_present_names(sheet.rows, directory)
    sample = [(row.property, row.sector, row.flow_m3h, row.power_kw, row.hours) for row in rows[:SAMPLE_ROWS]]
    report = Report("", {}, Table(demand_titles(), sample))
    report.warnings, report.doubts = translated(sheet.warnings), translated(sheet.doubts)
    report.warnings += directory.warnings()
    with importing(file, KIND):
        is_past = date < running_date(District.objects.get(), timezone.now())
        holders = Holders(is_latest=not (is_past and DayDemand.objects.filter(date__gt=date).exists()))
        sectors = _register(rows, date, holders, report)
        before = asked_on(date)
        asked = {
            sector.pk: Asked(row.flow_m3h, row.power_kw, row.hours, Origin.IMPORTED)
            for sector, row in zip(sectors, rows, strict=True)
            if row.hours is not None
        }
        after = {pk: row for pk, row in before.items() if row.origin == Origin.COMPUTED} | asked
        _describe(report, date, dict(zip(sectors, rows, strict=True)), before, after)
        about_people = list(holders.warnings())
        report.warnings += [*_about_typed_hours(before, after), *about_people]
        if report.changed:
            for_the_days_page = replace(report, doubts=report.doubts + about_people)
            upload = keep_file(file, KIND, for_the_days_page, date, any(row.farmer for row in rows))
            write_demand(date, before, after, upload=upload, reused_from=None)
            if before:
                _forget_slips(date, {sector.pk for sector in sectors})
    return report


def _under_present_names(rows: list[DemandRow], directory: RenamedDirectory) -> list[DemandRow]:
    """Where the sheet has the present name too, the old one is of another lot or sector."""
    lots, taken, renamed = {row.property.casefold() for row in rows}, {row.key() for row in rows}, []
    for row in rows:
        lot, sector = directory.present_names(row.property, row.sector)
        key = lot.casefold(), sector.casefold()
        is_another = key in taken or (lot != row.property and lot.casefold() in lots)
        renamed.append(row if is_another else replace(row, property=lot, sector=sector))
        taken.add(key)
    return renamed


def _about_typed_hours(before: Mapping[int, Asked], after: Mapping[int, Asked]) -> list[str]:
    hours_after = {pk: after[pk].hours if pk in after else None for pk in before}
    lost = [pk for pk, row in before.items() if row.origin == Origin.TYPED and row.hours != hours_after[pk]]
    if not lost:
        return []
    sectors = Sector.objects.filter(pk__in=lost[: MOST_TYPED_NAMED + 1]).select_related("property")
    names = [
        f"{sector.property} / {sector} ({before[sector.pk].hours} → {shown_value(hours_after[sector.pk])} h)"
        for sector in sectors.order_by("property__key", "key")
    ]
    text = _("Hours that were typed by hand, which this file replaces or drops (%(count)s): %(names)s.")
    return [text % {"count": len(lost), "names": listing(names, MOST_TYPED_NAMED)}]


def _describe(
    report: Report,
    date: dt.date,
    rows: Mapping[Registered, DemandRow],
    before: Mapping[int, Asked],
    after: Mapping[int, Asked],
) -> None:
    hours = [row.hours for row in rows.values() if row.hours is not None]
    report.counts = {"sectors": len(hours), "hours": sum(hours), "new_sectors": len(report.new)}
    text = _("Demand of %(date)s. Sectors: %(sectors)s. Hours: %(hours)s. New in the register: %(new_sectors)s.")
    report.summary = text % {"date": date_text(date), **report.counts}
    report.changed = before != after or bool(report.new or report.changes)
    report.changes += [
        f"{row.label()}: {before[sector.pk].hours} → {row.hours or 0} h"
        for sector, row in rows.items()
        if sector.pk in before and before[sector.pk].hours != row.hours
    ]
    if gone := len(before.keys() - after.keys()):
        report.changes.insert(0, _("Sectors that the day had and this file has not: %(count)s.") % {"count": gone})
    lots_off = set(Property.objects.exclude(suspended=False, retired=False).values_list("pk", flat=True))
    off = [
        row.label()
        for sector, row in rows.items()
        if row.hours and (sector.suspended or sector.retired or sector.property_id in lots_off)
    ]
    if off:
        text = _("Sectors that stay suspended or retired, and get no water (%(count)s): %(names)s.")
        report.warnings.append(text % {"count": len(off), "names": listing(off)})
    days = DayDemand.objects.filter(date__lte=date).exclude(upload=None).order_by("-date")[:5]
    sizes = sorted(SectorDemand.objects.filter(day=day, origin=Origin.IMPORTED).count() for day in days)
    if sizes and 2 * len(hours) < (usual := sizes[len(sizes) // 2]):
        text = _("The file has %(count)s sectors, far fewer than the usual %(usual)s. Check that it is whole.")
        report.doubts.append(text % {"count": len(hours), "usual": usual})


def _register(rows: list[DemandRow], date: dt.date, holders: Holders, report: Report) -> list[Registered]:
    """What is already registered changes only if the sheet is the latest: a past day's cannot undo newer figures."""
    properties = _register_properties(rows, holders, report)
    keys = [(properties[row.property.casefold()].pk, row.sector.casefold()) for row in rows]
    pumps = Sector.objects.values_list("property_id", "name", "pk", "flow_m3h", "power_kw")
    known = {(lot, name.casefold()): (pk, flow, power) for lot, name, pk, flow, power in pumps}
    new: list[tuple[object, ...]] = []
    changed = []
    for key, row in zip(keys, rows, strict=True):
        figures = row.flow_m3h, row.power_kw
        if key not in known:
            new.append((key[0], row.sector, name_key(row.sector), *figures))
            report.new.append(row.label())
        elif holders.is_latest and known[key][1:] != figures:
            text = ": {} m³/h, {} kW → {} m³/h, {} kW".format(*map(shown_value, known[key][1:] + figures))
            report.changes.append(row.label() + text)
            changed.append(
                Sector(pk=known[key][0], property_id=key[0], name=row.sector, flow_m3h=figures[0], power_kw=figures[1])
            )
    insert(Sector(added_for=date), ("property_id", "name", "key", "flow_m3h", "power_kw"), new)
    wrote(len(new), Farmer, Property, Sector)
    figures_only: dict[str, Any] = {"update_fields": ["flow_m3h", "power_kw"], "unique_fields": ["id"]}
    Sector.objects.bulk_create(changed, batch_size=BATCH, update_conflicts=True, **figures_only)
    stored = map(Registered._make, Sector.objects.values_list(*Registered._fields))
    by_key = {(each.property_id, each.name.casefold()): each for each in stored}
    return [by_key[key] for key in keys]


def _register_properties(rows: list[DemandRow], holders: Holders, report: Report) -> dict[str, Property]:
    properties = {lot.name.casefold(): lot for lot in Property.objects.select_related("farmer")}
    farmers: dict[str, Farmer] = {}
    seen = set()
    for row in rows:
        key = row.property.casefold()
        if key not in properties:
            properties[key] = Property(name=row.property)
        if not row.farmer or key in seen:
            continue
        seen.add(key)
        lot = properties[key]
        if farmer := holders.next_farmer(lot, row.farmer):
            if lot.pk:
                report.changes.append(f"{lot}: {lot.farmer or '–'} → {farmer}")
            lot.farmer = farmers[key] = farmer
    Farmer.objects.bulk_create([farmer for farmer in farmers.values() if farmer.pk is None], batch_size=BATCH)
    handed_over = [properties[key] for key in farmers if properties[key].pk]
    Property.objects.bulk_update(handed_over, ["farmer"], batch_size=BATCH)
    Property.objects.bulk_create([lot for lot in properties.values() if lot.pk is None], batch_size=BATCH)
    return properties


def _forget_slips(date: dt.date, named: set[int]) -> None:
    """Remove what only an earlier sheet of this date named, such as a misspelt lot, if nobody has touched it since."""
    bare = Property.objects.filter(
        Q(farmer=None) | Q(farmer__code="", farmer__email="", farmer__phone="", farmer__former_names=None),
        former_names=None,
        suspended=False,
        retired=False,
        canal=None,
        station=None,
        tariff=None,
        allowed_hours="",
    )
    untouched = Sector.objects.filter(added_for=date, suspended=False, retired=False, property__in=bare)
    slips = [each for each in _unused(untouched).values_list("pk", "property") if each[0] not in named]
    for first in range(0, len(slips), BATCH):
        sectors, properties = zip(*slips[first : first + BATCH], strict=True)
        Sector.objects.filter(pk__in=sectors).delete()
        lots = _unused(Property.objects.filter(pk__in=properties))
        farmers = list(lots.values_list("farmer", flat=True))
        lots.delete()
        _unused(Farmer.objects.filter(pk__in=farmers, code="", email="", phone="", is_erased=False)).delete()


def _unused(rows: QuerySet[Any]) -> QuerySet[Any]:
    return rows.filter(**{each.name: None for each in rows.model._meta.related_objects if each.on_delete is PROTECT})
