"""Store a day's own demand, and read it back. `planned_demand` adds the requests."""

import datetime as dt
import hashlib
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction
from django.db.models import Exists, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.access.stored_language import stored_language
from irrigation.district.bulk import ROWS_A_WRITE, analyze_after_write, chunks, insert_copies
from irrigation.district.current import lock_district
from irrigation.district.models import DayDemand, District, Sector, SectorDemand, WeeklyDemand
from irrigation.formatting.durations import duration, whole_hours
from irrigation.formatting.figures import NO_VALUE
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.messages import listing

Origin = SectorDemand.Origin


class DemandValues(NamedTuple):
    """What one sector asks for on a day, and where that came from."""

    flow_m3h: Decimal
    power_kw: Decimal
    minutes: int
    origin: int
    sheet_minutes: int | None = None  # what typed minutes stand in place of

    @property
    def hours(self) -> int:
        return whole_hours(self.minutes)


class StoredDemand(NamedTuple):
    """A sector's demand, with the names of the sector and of its property."""

    sector_id: int
    property_id: int
    property: str
    sector: str
    flow_m3h: Decimal
    power_kw: Decimal
    minutes: int


class ChangedMeanwhileError(RefusalError):
    def __init__(self, stored: Mapping[Sector, int | None]) -> None:
        message = _(
            "Someone else changed these while you had them open: %(names)s. Nothing was saved. "
            "Save again to put your hours in their place."
        )
        names = [f"{sector.property} / {sector} ({shown_duration(minutes)})" for sector, minutes in stored.items()]
        super().__init__(message % {"names": listing(names)})
        self.stored_minutes = {sector.pk: minutes for sector, minutes in stored.items()}


def shown_duration(minutes: int | None) -> str:
    return NO_VALUE if minutes is None else duration(minutes)


def change_of_duration(old_minutes: int | None, new_minutes: int | None) -> str:
    """Such as `4 → 6 h` or `1 h 10 → 45 min`."""
    old, new = shown_duration(old_minutes), shown_duration(new_minutes)
    if all(text == NO_VALUE or text.endswith(" h") for text in (old, new)):
        return f"{old.removesuffix(' h')} → {new.removesuffix(' h')} h"
    return f"{old} → {new}"


def planned_minutes(district: District, demand: DemandValues | SectorDemand | None) -> int | None:
    """Return the minutes as the district plans and shows them, or None for a sector that the day has not."""
    return None if demand is None else district.planned_minutes(demand.minutes)


def demand_of(date: dt.date) -> QuerySet[SectorDemand]:
    day = DayDemand.objects.filter(date=date).first()
    return day.rows if day else SectorDemand.objects.none()


def demand_by_sector(date: dt.date, sectors: QuerySet[Sector] | None = None) -> dict[int, DemandValues]:
    """Return what is stored for the day, by sector id: of these sectors, or of all."""
    rows = demand_of(date)
    if sectors is not None:
        rows = rows.filter(sector__in=sectors)
    values = rows.values_list("sector_id", *DemandValues._fields)
    return {sector_id: DemandValues(*demand) for sector_id, *demand in values}


def weekly_rows(date: dt.date) -> QuerySet[WeeklyDemand]:
    """A sheet is the whole of its day, so a day that has one takes nothing from the weekly demand."""
    has_a_sheet = Exists(DayDemand.objects.filter(DayDemand.HAS_A_SHEET, date=date))
    return WeeklyDemand.objects.asking_on(date).filter(~has_a_sheet)


def weekly_by_sector(date: dt.date, sectors: QuerySet[Sector] | None = None) -> dict[int, DemandValues]:
    rows = weekly_rows(date)
    if sectors is not None:
        rows = rows.filter(sector__in=sectors)
    values = rows.values_list("sector_id", "sector__flow_m3h", "sector__power_kw", "minutes")
    return {sector_id: DemandValues(flow, power, minutes, Origin.WEEKLY) for sector_id, flow, power, minutes in values}


def demand_before_requests(date: dt.date, sectors: QuerySet[Sector] | None = None) -> dict[int, DemandValues]:
    return weekly_by_sector(date, sectors) | demand_by_sector(date, sectors)


def under_typed_hours(before: Mapping[int, DemandValues], sheet: Mapping[int, DemandValues]) -> dict[int, DemandValues]:
    """Return the day with a new sheet: over what was computed, in place of any other, and under what was typed."""
    after = {sector_id: demand for sector_id, demand in before.items() if demand.origin == Origin.COMPUTED}
    after |= sheet
    for sector_id, typed in before.items():
        if typed.origin != Origin.TYPED:
            continue
        row = sheet.get(sector_id)
        if row is None:
            after[sector_id] = typed._replace(sheet_minutes=None)
        else:
            after[sector_id] = row._replace(minutes=typed.minutes, origin=Origin.TYPED, sheet_minutes=row.minutes)
    return after


def write_demand(
    date: dt.date, before: Mapping[int, DemandValues], after: Mapping[int, DemandValues], **day_fields: object
) -> None:
    """Make `after` the day's demand. The caller holds the district's lock, and `before` is what is stored."""
    if not after:
        DayDemand.objects.filter(date=date).delete()
        return
    day_fields["digest"] = digest_of(after)
    if before != after:
        day_fields["updated_at"] = timezone.now()
    day, _created = DayDemand.objects.update_or_create(date=date, defaults=day_fields)

    outdated_ids = [sector_id for sector_id, demand in before.items() if after.get(sector_id) != demand]
    for batch in chunks(outdated_ids, ROWS_A_WRITE):
        day.rows.filter(sector__in=batch).delete()

    new_rows = [
        {"sector_id": sector_id, "hours": demand.hours, **demand._asdict()}
        for sector_id, demand in after.items()
        if before.get(sector_id) != demand
    ]
    insert_copies(SectorDemand(day=day), new_rows)
    analyze_after_write(len(new_rows), DayDemand, SectorDemand)


def digest_of(demands: Mapping[int, DemandValues]) -> str:
    lines = [
        f"{sector_id} {demand.flow_m3h:.3f} {demand.power_kw:.3f} {_digested_length(demand)}"
        for sector_id, demand in sorted(demands.items())
    ]
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()


def _digested_length(demand: DemandValues) -> str:
    """Whole hours are written as the first release wrote them, or the days that it issued would show as outdated."""
    return f"{demand.minutes} min" if demand.minutes % 60 else str(demand.hours)


@transaction.atomic
def type_demand(date: dt.date, minutes: Mapping[int, int | None], seen: Mapping[int, int | None], author: str) -> None:
    """Set these sectors' minutes by hand. None is a cleared field. `seen` is what the operator was shown."""
    district = lock_district()
    before = demand_by_sector(date)
    weekly = weekly_by_sector(date)
    day = DayDemand.objects.filter(date=date).first()
    after = dict(before)
    notes = []
    changed_meanwhile = {}
    for sector in Sector.objects.filter(pk__in=list(minutes)).select_related("property"):
        old = before.get(sector.pk) or weekly.get(sector.pk)
        old_minutes = planned_minutes(district, old)
        if old_minutes != seen[sector.pk]:
            changed_meanwhile[sector] = old_minutes
        after.pop(sector.pk, None)
        if typed := _as_typed(sector, minutes[sector.pk], old, day):
            after[sector.pk] = typed
        new_minutes = planned_minutes(district, after.get(sector.pk) or weekly.get(sector.pk))
        notes.append(f"{sector.property} / {sector}: {change_of_duration(old_minutes, new_minutes)}")
    if changed_meanwhile:
        raise ChangedMeanwhileError(changed_meanwhile)
    if notes:
        write_demand(date, before, after)
        with stored_language():
            subject = _("demand of %(date)s") % {"date": date}
        audit.record(author, audit.Action.CHANGED, subject, "\n".join(notes))


def _as_typed(
    sector: Sector, minutes: int | None, old: DemandValues | None, day: DayDemand | None
) -> DemandValues | None:
    """Clearing typed hours brings back those beneath them. Clearing a sheet's or the week's is typing a zero."""
    if old is None or old.origin == Origin.COMPUTED:
        return None if minutes is None else DemandValues(sector.flow_m3h, sector.power_kw, minutes, Origin.TYPED)
    if old.origin != Origin.TYPED:
        sheet_minutes = None if old.origin == Origin.WEEKLY else old.minutes
        return DemandValues(sector.flow_m3h, sector.power_kw, minutes or 0, Origin.TYPED, sheet_minutes)
    if minutes is not None:
        return DemandValues(sector.flow_m3h, sector.power_kw, minutes, Origin.TYPED, old.sheet_minutes)
    if day is None or old.sheet_minutes is None:
        return None
    origin = Origin.IMPORTED if day.upload_id else Origin.COPIED if day.copied_from else Origin.REUSED
    return DemandValues(old.flow_m3h, old.power_kw, old.sheet_minutes, origin)
