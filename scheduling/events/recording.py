"""Record an event or take it back, together with the new versions that follow from that."""

import datetime as dt
from typing import NamedTuple

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.access.stored_language import stored_language
from irrigation.district.current import lock_district
from irrigation.district.models import District, Event
from irrigation.district.models.events import CALL_OFFS, EventKind
from irrigation.district.operating_day import DAY, running_date
from irrigation.district.record_descriptions import audit_subject
from irrigation.refusal import RefusalError
from scheduling.events.new_versions import NewVersions, Reissue, planned_dates
from scheduling.events.property_sales import sell, undo_sale
from scheduling.events.validation import check_can_be_recorded, completed, recorded_already
from scheduling.events.words import event_in_words
from scheduling.planning.planned_day import day_of, refuse_if_over
from scheduling.schedules.versions import require_current

SALE_CAN_BE_TAKEN_BACK_FOR = 14 * DAY


class Recorded(NamedTuple):
    event: Event
    is_new: bool
    versions: NewVersions


@transaction.atomic
def record_event(stated: Event, author: str, now: dt.datetime) -> Recorded:
    """Raises ValidationError. An event that is stored already is not stored again. The caller dispatches the runs."""
    district = lock_district()
    event = completed(district, stated)
    if stored := recorded_already(event):
        return Recorded(stored, is_new=False, versions=NewVersions([], []))
    check_can_be_recorded(district, event, now)

    if event.kind == EventKind.LOT_SOLD:
        sell(event, author, now)
    event.author, event.made_at = author, now
    event.save()
    with stored_language():
        words = event_in_words(district, event)
        _audit(event, author, audit.Action.ADDED, words)
    reissue = Reissue(district, author, words, now)
    dates = planned_dates(district, event, now)
    if event.kind == EventKind.LOT_SOLD:
        return Recorded(event, is_new=True, versions=reissue.with_another_holder(event, dates))
    return Recorded(event, is_new=True, versions=reissue.with_event(dates))


@transaction.atomic
def cancel_day(date: dt.date, reason: str, author: str, now: dt.datetime) -> Recorded:
    """Call off all that an issued day still has to run."""
    district = lock_district()
    require_current(date)
    refuse_if_over(day_of(district, date), now)
    return record_event(Event(kind=EventKind.DAY_CANCELLED, first_day=date, reason=reason), author, now)


def standing_events(district: District, now: dt.datetime) -> QuerySet[Event]:
    """Return those that can be taken back."""
    today = running_date(district, now)
    is_not_over = Q(last_day__gte=today) & (Q(ends=None) | Q(ends__gt=now))
    is_a_recent_sale = Q(kind=EventKind.LOT_SOLD, first_day__gte=today - SALE_CAN_BE_TAKEN_BACK_FOR)
    return Event.objects.filter(is_not_over | is_a_recent_sale).select_related("canal", "property", "pump", "sector")


@transaction.atomic
def take_back(event_id: int, author: str, now: dt.datetime) -> NewVersions:
    """End the event now. It stays on record only for the hours or days in which it has held."""
    district = lock_district()
    event = standing_events(district, now).filter(pk=event_id).first()
    if event is None:
        raise RefusalError(_("That event is over, or was taken back already."))
    dates = planned_dates(district, event, now)
    with stored_language():
        words = event_in_words(district, event)
        reason = _("Taken back. %(event)s") % {"event": words}
        _audit(event, author, audit.Action.REMOVED, words)

    reissue = Reissue(district, author, reason, now)
    if event.kind == EventKind.LOT_SOLD:
        undo_sale(event)
        event.delete()
        return reissue.with_another_holder(event, dates)
    _end_now(district, event, now)
    return reissue.without_event(event_id, dates)


def can_end_after_today(event: Event, today: dt.date) -> bool:
    return event.kind in CALL_OFFS and event.first_day <= today < event.last_day


@transaction.atomic
def end_after_today(event_id: int, author: str, now: dt.datetime) -> NewVersions:
    """Make the running day a call-off's last, so that its water stays called off."""
    district = lock_district()
    today = running_date(district, now)
    event = standing_events(district, now).filter(pk=event_id).first()
    if event is None or not can_end_after_today(event, today):
        raise RefusalError(_("That event is over, or was taken back already."))
    dates = planned_dates(district, event, now)
    event.last_day = today
    event.save()
    with stored_language():
        words = event_in_words(district, event)
        reason = _("Ended early. %(event)s") % {"event": words}
        _audit(event, author, audit.Action.CHANGED, words)

    reissue = Reissue(district, author, reason, now)
    of_today = reissue.with_event([date for date in dates if date == today])  # its orders name the last day
    later = reissue.without_event(event_id, [date for date in dates if date > today])
    return NewVersions(of_today.issued + later.issued, of_today.runs + later.runs)


def _end_now(district: District, event: Event, now: dt.datetime) -> None:
    today = running_date(district, now)
    day = day_of(district, today)
    running_window_began = day.edge(day.windows_begun(now) - 1)
    if event.starts and event.starts < now and event.made_at < running_window_began:
        event.ends, event.last_day = now, today
        event.save()
    elif not event.starts and max(event.first_day, running_date(district, event.made_at)) < today:
        event.last_day = today - DAY
        event.save()
    else:
        event.delete()


def _audit(event: Event, author: str, action: audit.Action, words: str) -> None:
    details = f"{words}\n{audit_subject(event.buyer)}" if event.buyer else words
    audit.record(author, action, f"{Event._meta.verbose_name} #{event.pk}", details)
