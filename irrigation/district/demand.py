"""Store a day's demand, and read it back."""

import datetime as dt
import hashlib
import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from django.db import transaction
from django.utils import timezone
from django.utils.formats import get_format
from django.utils.translation import gettext as _

from irrigation.district.current import lock_district
from irrigation.district.days import running_date
from irrigation.district.models import DayDemand, SectorDemand
from irrigation.district.register import forget_slips, register_sectors
from irrigation.refusal import RefusalError
from irrigation.tables.demand import DemandRow, read_demand
from irrigation.tables.messages import Message, TableError


@dataclass
class ImportReport:
    sectors: int
    hours: int
    new_sectors: int
    changed: bool
    warnings: list[str]


class StoredDemand(NamedTuple):
    sector_id: int
    property_id: int
    property: str
    sector: str
    flow_m3h: Decimal
    power_kw: Decimal
    hours: int


def import_demand(
    content: bytes, source: str, date: dt.date, flow_unit: str | None = None, dry_run: bool = False
) -> ImportReport:
    """Make the sheet the demand of the date: all of it, or nothing."""
    try:
        sheet = read_demand(content, flow_unit)
    except TableError as error:
        raise RefusalError("\n".join([*map(_translated, error.messages), _("Nothing was imported.")])) from None
    with transaction.atomic():
        report = save_demand(sheet.rows, source, date)
        transaction.set_rollback(dry_run)
    report.warnings[:0] = map(_translated, sheet.warnings)
    return report


@transaction.atomic
def save_demand(rows: list[DemandRow], source: str, date: dt.date) -> ImportReport:
    is_past = date < running_date(lock_district(), timezone.now())
    sectors, new_sectors = register_sectors(
        rows, date, not (is_past and DayDemand.objects.filter(date__gt=date).exists())
    )
    asked = sorted(
        (sector.pk, row.flow_m3h, row.power_kw, row.hours)
        for sector, row in zip(sectors, rows, strict=True)
        if row.hours is not None
    )
    text = "\n".join(f"{sector} {flow:.3f} {power:.3f} {hours}" for sector, flow, power, hours in asked)
    digest = hashlib.sha256(text.encode()).hexdigest()
    changed = not DayDemand.objects.filter(date=date, digest=digest).exists()
    if changed:
        values = {"digest": digest, "source": source[:255], "updated_at": timezone.now()}
        day, _created = DayDemand.objects.update_or_create(date=date, defaults=values)
        day.rows.all().delete()
        SectorDemand.objects.bulk_create(
            (
                SectorDemand(day=day, sector_id=sector, flow_m3h=flow, power_kw=power, hours=hours)
                for sector, flow, power, hours in asked
            ),
            batch_size=2000,
        )
        forget_slips(date, sectors)
    return ImportReport(len(asked), sum(row[3] for row in asked), new_sectors, changed, [])


def require_demand(date: dt.date) -> DayDemand:
    day = DayDemand.objects.filter(date=date).first()
    if day is None:
        raise RefusalError(
            _("There is no demand for %(date)s. Import it with: import_data demand FILE --date %(date)s")
            % {"date": date}
        )
    return day


def demand_rows(day: DayDemand) -> list[StoredDemand]:
    """By property, then by sector."""
    rows = day.rows.values_list(
        "sector_id", "sector__property_id", "sector__property__name", "sector__name", "flow_m3h", "power_kw", "hours"
    )
    return sorted(map(StoredDemand._make, rows), key=lambda row: (name_order(row.property), name_order(row.sector)))


@lru_cache(maxsize=1024)
def name_order(name: str) -> tuple[tuple[str | int, ...], str]:
    """Sorts `Lote 9` before `Lote 10`."""
    parts = re.split("([0-9]+)", name.casefold())
    return tuple(int(part) if place % 2 else part for place, part in enumerate(parts)), name


def _translated(message: Message) -> str:
    return message.render(_, get_format("DECIMAL_SEPARATOR"))
