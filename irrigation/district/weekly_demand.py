"""Change the weekly demand. No two of a sector's rows ever name the same day, so that a day needs no choice."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.access.stored_language import stored_language
from irrigation.district.bulk import ROWS_A_WRITE, analyze_after_write, chunks, insert_copies
from irrigation.district.current import lock_district
from irrigation.district.models import Property, Sector, WeeklyDemand
from irrigation.district.operating_day import DAY
from irrigation.formatting.dates import date_text
from irrigation.formatting.durations import duration
from irrigation.formatting.figures import NO_VALUE
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.weekdays import ENGLISH, EVERY_DAY, PORTUGUESE, weekdays_in, weekdays_text
from irrigation.spreadsheets.weekly_sheet import Period

Week = Sequence[int | None]  # a sector's minutes from Monday to Sunday


class WeeklyValues(NamedTuple):
    sector_id: int
    weekdays: int
    minutes: int
    valid_from: dt.date | None
    valid_until: dt.date | None


class WeeklyChange(NamedTuple):
    removed: dict[WeeklyValues, int]  # with their ids
    added: set[WeeklyValues]

    def sector_ids(self) -> set[int]:
        return {row.sector_id for row in self.added | self.removed.keys()}


def weekly_change(
    stored: QuerySet[WeeklyDemand], rows: Collection[WeeklyValues], period: Period, weekdays: int = EVERY_DAY
) -> WeeklyChange:
    """What it takes for `rows` to replace the stored ones within the period, on those days of the week."""
    ids = {WeeklyValues(*values): pk for pk, *values in stored.values_list("pk", *WeeklyValues._fields)}
    after = set(rows)
    for row in ids:
        after.update(_parts_left(row, period, weekdays))
    return WeeklyChange({row: pk for row, pk in ids.items() if row not in after}, after - ids.keys())


def _parts_left(row: WeeklyValues, period: Period, weekdays: int) -> Iterator[WeeklyValues]:
    valid = Period(row.valid_from, row.valid_until)
    if not (row.weekdays & weekdays and valid.overlaps(period)):
        yield row
        return
    if row.weekdays & ~weekdays:
        yield row._replace(weekdays=row.weekdays & ~weekdays)
    replaced = row._replace(weekdays=row.weekdays & weekdays)
    if valid.earliest < period.earliest:
        yield replaced._replace(valid_until=period.earliest - DAY)
    if period.latest < valid.latest:
        yield replaced._replace(valid_from=period.latest + DAY)


def store_weekly_change(change: WeeklyChange) -> None:
    """The caller holds the district's lock."""
    for batch in chunks(list(change.removed.values()), ROWS_A_WRITE):
        WeeklyDemand.objects.filter(pk__in=batch).delete()
    added = sorted(change.added, key=lambda row: (row.sector_id, row.weekdays))
    insert_copies(WeeklyDemand(), [row._asdict() | _dates_as_text(row) for row in added])
    # A corrected sheet removes the sectors that only it knew of, which these no longer are.
    Sector.objects.filter(pk__in=WeeklyDemand.objects.values("sector")).exclude(added_for=None).update(added_for=None)
    analyze_after_write(len(added), WeeklyDemand)


def _dates_as_text(row: WeeklyValues) -> dict[str, str | None]:
    dates = {"valid_from": row.valid_from, "valid_until": row.valid_until}
    return {name: date.isoformat() if date else None for name, date in dates.items()}


def weeks_on(date: dt.date, property: Property) -> dict[int, Week]:
    """The week that is valid on the date, for each of the property's sectors that has one."""
    weeks: dict[int, list[int | None]] = defaultdict(lambda: [None] * 7)
    for row in WeeklyDemand.objects.valid_on(date).filter(sector__property=property):
        for weekday in weekdays_in(row.weekdays):
            weeks[row.sector_id][weekday] = row.minutes
    return dict(weeks)


def weekly_stamp(property: Property) -> str:
    """Changes with the property's weekly demand. A form carries it, so that nobody overwrites a change unawares."""
    ids = WeeklyDemand.objects.filter(sector__property=property).order_by("pk").values_list("pk", flat=True)
    return "-".join(map(str, ids))


@transaction.atomic
def type_weekly_demand(property: Property, weeks: Mapping[int, Week], period: Period, seen: str, author: str) -> None:
    """Give these sectors of the property these weeks within the period."""
    lock_district()
    if seen != weekly_stamp(property):
        raise RefusalError(
            _("Someone else changed this weekly demand meanwhile. Save again to put yours in its place.")
        )
    rows = [row for sector_id, week in weeks.items() for row in _rows_of(sector_id, week, period)]
    change = weekly_change(WeeklyDemand.objects.filter(sector__in=list(weeks)), rows, period)
    store_weekly_change(change)
    with stored_language():
        notes = [
            f"{sector}: {week_text([row for row in rows if row.sector_id == sector.pk])}"
            for sector in property.sectors.filter(pk__in=change.sector_ids()).order_by("key")
        ]
        if notes:
            subject = _("weekly demand of %(lot)s") % {"lot": property}
            audit.record(author, audit.Action.CHANGED, subject, "\n".join([*notes, period_text(period)]).strip())


def _rows_of(sector_id: int, week: Week, period: Period) -> list[WeeklyValues]:
    masks: dict[int, int] = defaultdict(int)  # by minutes
    for weekday, minutes in enumerate(week):
        if minutes is not None:
            masks[minutes] |= 1 << weekday
    return [WeeklyValues(sector_id, mask, minutes, *period) for minutes, mask in masks.items()]


def days_text(weekdays: int) -> str:
    return weekdays_text(weekdays, PORTUGUESE if get_language() == "pt-br" else ENGLISH)


def week_text(rows: Collection[WeeklyValues]) -> str:
    """Such as `seg-sex 2 h; sáb 1 h`."""
    in_order = sorted(rows, key=lambda row: (row.valid_from or dt.date.min, weekdays_in(row.weekdays)))
    return "; ".join(f"{days_text(row.weekdays)} {duration(row.minutes)}" for row in in_order) or NO_VALUE


def period_text(period: Period) -> str:
    """Empty for one that has no end at all."""
    first, last = (date_text(date) if date else "" for date in period)
    if first and last:
        return _("from %(first)s to %(last)s") % {"first": first, "last": last}
    if first:
        return _("from %(first)s") % {"first": first}
    return _("until %(last)s") % {"last": last} if last else ""
