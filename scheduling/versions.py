"""Read a day's versions: which is current, what it placed, and how two differ."""

import datetime as dt
from typing import NamedTuple

from django.db.models import Q
from django.utils.translation import gettext as _

from irrigation.access.audit import author_name
from irrigation.district.days import OperatingDay, operating_day
from irrigation.district.demand import StoredDemand
from irrigation.district.models import District
from irrigation.figures import date_text
from irrigation.refusal import RefusalError
from scheduling.models import OrderLine, Schedule


class Placed(NamedTuple):
    demand: StoredDemand
    mask: int
    is_pinned: bool


def current_schedule(date: dt.date) -> Schedule | None:
    return Schedule.objects.filter(date=date, is_current=True).first()


def draft_of(date: dt.date) -> Schedule | None:
    return Schedule.objects.filter(date=date, version=None).first()


def require_current(date: dt.date) -> Schedule:
    if schedule := current_schedule(date):
        return schedule
    raise RefusalError(_("No schedule is issued for %(date)s.") % {"date": date_text(date)})


def day_of(district: District, date: dt.date) -> OperatingDay:
    """An issued day keeps its hours, even if the district's starting hour has changed since."""
    schedule = current_schedule(date)
    return schedule.day if schedule else operating_day(district, date)


def day_stamp(date: dt.date) -> str:
    """Changes with every version and every edit. Each form that changes the day carries the one that was shown."""
    live = Schedule.objects.filter(Q(is_current=True) | Q(version=None), date=date).order_by("pk")
    return "-".join(f"{pk}.{edits}" for pk, edits in live.values_list("pk", "edits"))


def refuse_if_changed(date: dt.date, seen: str | None) -> None:
    if seen is not None and seen != day_stamp(date):
        last = Schedule.objects.filter(date=date).order_by("made_at", "pk").last()
        text = _("The day changed while you had it open, last by %(who)s. Nothing was done: look again first.")
        raise RefusalError(text % {"who": author_name(last.author) if last else "?"})


def placements(schedule: Schedule) -> dict[int, Placed]:
    """By sector id, under the names that the register has now."""
    rows = (
        OrderLine.objects.filter(order__schedule=schedule)
        .order_by("order__number", "pk")
        .values_list(
            *("sector_id", "sector__property_id", "sector__property__name", "sector__name", "flow_m3h", "power_kw"),
            *("windows", "unserved_hours", "is_pinned"),
        )
    )
    return {row[0]: Placed(StoredDemand._make((*row[:6], row[6].bit_count() + row[7])), row[6], row[8]) for row in rows}


def changed_properties(old: Schedule, new: Schedule) -> list[int]:
    """In the order of delivery."""
    before, after = (dict(each.orders.values_list("property_id", "signature")) for each in (old, new))
    return [lot for lot in after | before if before.get(lot) != after.get(lot)]
