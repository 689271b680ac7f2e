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
from irrigation.district.bulk import insert, wrote
from irrigation.district.current import lock_district
from irrigation.district.models import DayDemand, Sector, SectorDemand
from irrigation.district.usual_demand import is_a_few_typed_rows
from irrigation.formatting.field_values import shown_value
from irrigation.formatting.figures import date_text
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.messages import listing

BATCH = 900
Origin = SectorDemand.Origin


class Asked(NamedTuple):
    flow_m3h: Decimal
    power_kw: Decimal
    hours: int
    origin: int


class StoredDemand(NamedTuple):
    sector_id: int
    property_id: int
    property: str
    sector: str
    flow_m3h: Decimal
    power_kw: Decimal
    hours: int


class ChangedMeanwhileError(RefusalError):
    def __init__(self, stored: Mapping[Sector, int | None]) -> None:
        text = _(
            "Someone else changed these while you had them open: %(names)s. Nothing was saved. "
            "Save again to put your hours in their place."
        )
        names = [f"{sector.property} / {sector} ({shown_value(hours)} h)" for sector, hours in stored.items()]
        super().__init__(text % {"names": listing(names)})
        self.stored_hours = {sector.pk: hours for sector, hours in stored.items()}


def asked_on(date: dt.date) -> dict[int, Asked]:
    """By sector id."""
    rows = SectorDemand.objects.filter(day__date=date).values_list(
        "sector_id", "flow_m3h", "power_kw", "hours", "origin"
    )
    return {row[0]: Asked(*row[1:]) for row in rows}


def write_demand(date: dt.date, before: Mapping[int, Asked], after: Mapping[int, Asked], **about: object) -> None:
    """Under the district's lock. `before` is `asked_on(date)`, and `about` has fields of the day."""
    if not after:
        DayDemand.objects.filter(date=date).delete()
        return
    text = "\n".join(f"{pk} {row.flow_m3h:.3f} {row.power_kw:.3f} {row.hours}" for pk, row in sorted(after.items()))
    about["digest"] = hashlib.sha256(text.encode()).hexdigest()
    if before != after:
        about["updated_at"] = timezone.now()
    day, _created = DayDemand.objects.update_or_create(date=date, defaults=about)
    gone = [pk for pk, row in before.items() if after.get(pk) != row]
    for first in range(0, len(gone), BATCH):
        day.rows.filter(sector__in=gone[first : first + BATCH]).delete()
    new = [(pk, *row) for pk, row in after.items() if before.get(pk) != row]
    insert(SectorDemand(day=day), ("sector_id", *Asked._fields), new)
    wrote(len(new), DayDemand, SectorDemand)


@transaction.atomic
def type_demand(date: dt.date, hours: Mapping[int, int | None], seen: Mapping[int, int | None], author: str) -> None:
    """Set these sectors' hours by hand. None takes a sector out of the day. `seen` is what the operator was shown."""
    lock_district()
    before = asked_on(date)
    after, notes, changed_meanwhile = dict(before), [], {}
    for sector in Sector.objects.filter(pk__in=list(hours)).select_related("property"):
        old, new = before.get(sector.pk), hours[sector.pk]
        if (old and old.hours) != seen[sector.pk]:
            changed_meanwhile[sector] = old.hours if old else None
        after.pop(sector.pk, None)
        if new is not None:
            after[sector.pk] = Asked(sector.flow_m3h, sector.power_kw, new, Origin.TYPED)
        notes.append(f"{sector.property} / {sector}: {old.hours if old else '–'} → {'–' if new is None else new} h")
    if changed_meanwhile:
        raise ChangedMeanwhileError(changed_meanwhile)
    if notes:
        write_demand(date, before, after)
        audit.record(author, audit.Action.CHANGED, _("demand of %(date)s") % {"date": date}, "\n".join(notes))


def latest_given(date: dt.date, within_days: int) -> DayDemand | None:
    """The last day before this one whose demand was imported or, failing that, typed whole."""
    days = DayDemand.objects.filter(date__lt=date, date__gte=date - dt.timedelta(days=within_days)).order_by("-date")
    typed = (day for day in days if _is_typed_whole(day))
    return days.exclude(upload=None).first() or next(typed, None)


def _is_typed_whole(day: DayDemand) -> bool:
    return day.rows.filter(origin=Origin.TYPED, hours__gt=0).exists() and not is_a_few_typed_rows(day)


@transaction.atomic
def reuse_demand(date: dt.date, source: DayDemand) -> None:
    """What was typed for the date stays."""
    lock_district()
    before = asked_on(date)
    reused = {
        pk: row._replace(origin=Origin.REUSED)
        for pk, row in asked_on(source.date).items()
        if row.origin != Origin.COMPUTED
    }
    typed = {pk: row for pk, row in before.items() if row.origin == Origin.TYPED}
    write_demand(date, before, before | reused | typed, reused_from=source.date)


def require_demand(date: dt.date) -> DayDemand:
    day = DayDemand.objects.filter(date=date).first()
    if day is None:
        raise RefusalError(_("There is no demand for %(date)s. Import it, or type it in.") % {"date": date_text(date)})
    return day


def demand_rows(day: DayDemand) -> list[StoredDemand]:
    """By property, then by sector."""
    rows = day.rows.order_by("sector__property__key", "sector__property_id", "sector__key", "sector_id").values_list(
        "sector_id", "sector__property_id", "sector__property__name", "sector__name", "flow_m3h", "power_kw", "hours"
    )
    return list(map(StoredDemand._make, rows))
