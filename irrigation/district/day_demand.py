"""Store a day's demand, wherever it comes from, and read it back."""

import datetime as dt
import hashlib
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.access.stored_language import stored_language
from irrigation.district.bulk import ROWS_A_WRITE, analyze_after_write, chunks, insert_copies
from irrigation.district.current import lock_district
from irrigation.district.models import DayDemand, District, Sector, SectorDemand
from irrigation.district.usual_demand import is_a_few_typed_rows
from irrigation.formatting.dates import date_text
from irrigation.formatting.durations import duration, whole_hours
from irrigation.formatting.figures import NO_VALUE
from irrigation.formatting.translatable import translatable
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.messages import listing

Origin = SectorDemand.Origin


class DemandValues(NamedTuple):
    """What one sector asks for on a day, and where that came from."""

    flow_m3h: Decimal
    power_kw: Decimal
    minutes: int
    origin: int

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


def demand_by_sector(date: dt.date) -> dict[int, DemandValues]:
    """Return the day's demand by sector id."""
    rows = SectorDemand.objects.filter(day__date=date).values_list("sector_id", *DemandValues._fields)
    return {sector_id: DemandValues(*values) for sector_id, *values in rows}


def write_demand(
    date: dt.date, before: Mapping[int, DemandValues], after: Mapping[int, DemandValues], **day_fields: object
) -> None:
    """Make `after` the day's demand. The caller holds the district's lock, and `before` is `asked_on(date)`."""
    if not after:
        DayDemand.objects.filter(date=date).delete()
        return
    day_fields["digest"] = _digest(after)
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


def _digest(demands: Mapping[int, DemandValues]) -> str:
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
    """Set these sectors' minutes by hand. None takes a sector out of the day. `seen` is what the operator was shown."""
    district = lock_district()
    before = demand_by_sector(date)
    after = dict(before)
    notes = []
    changed_meanwhile = {}
    for sector in Sector.objects.filter(pk__in=list(minutes)).select_related("property"):
        old_minutes = planned_minutes(district, before.get(sector.pk))
        new_minutes = minutes[sector.pk]
        if old_minutes != seen[sector.pk]:
            changed_meanwhile[sector] = old_minutes
        after.pop(sector.pk, None)
        if new_minutes is not None:
            after[sector.pk] = DemandValues(sector.flow_m3h, sector.power_kw, new_minutes, Origin.TYPED)
        notes.append(f"{sector.property} / {sector}: {change_of_duration(old_minutes, new_minutes)}")
    if changed_meanwhile:
        raise ChangedMeanwhileError(changed_meanwhile)
    if notes:
        write_demand(date, before, after)
        with stored_language():
            subject = _("demand of %(date)s") % {"date": date}
        audit.record(author, audit.Action.CHANGED, subject, "\n".join(notes))


def latest_reusable_demand(date: dt.date, within_days: int) -> DayDemand | None:
    """Return the last day before this one whose demand was imported or, failing that, typed whole."""
    earliest = date - dt.timedelta(days=within_days)
    days = DayDemand.objects.filter(date__lt=date, date__gte=earliest).order_by("-date")
    if imported := days.exclude(upload=None).first():
        return imported
    return next((day for day in days if _is_typed_whole(day)), None)


def _is_typed_whole(day: DayDemand) -> bool:
    return day.rows.filter(origin=Origin.TYPED, minutes__gt=0).exists() and not is_a_few_typed_rows(day)


@transaction.atomic
def reuse_demand(date: dt.date, source: DayDemand) -> None:
    """Copy another day's demand to this date, except what was computed for it. What was typed for this date stays."""
    lock_district()
    before = demand_by_sector(date)
    reused = {
        pk: row._replace(origin=Origin.REUSED)
        for pk, row in demand_by_sector(source.date).items()
        if row.origin != Origin.COMPUTED
    }
    typed = {pk: row for pk, row in before.items() if row.origin == Origin.TYPED}
    write_demand(date, before, before | reused | typed, reused_from=source.date)


def require_demand(date: dt.date) -> DayDemand:
    day = DayDemand.objects.filter(date=date).first()
    if day is None:
        raise RefusalError(
            translatable(
                lambda: _("There is no demand for %(date)s. Import it, or type it in.") % {"date": date_text(date)}
            )
        )
    return day


def demand_rows(day: DayDemand) -> list[StoredDemand]:
    """Return the day's demand, sorted by property and then by sector."""
    rows = day.rows.order_by("sector__property__key", "sector__property_id", "sector__key", "sector_id").values_list(
        "sector_id", "sector__property_id", "sector__property__name", "sector__name", "flow_m3h", "power_kw", "minutes"
    )
    return list(map(StoredDemand._make, rows))
