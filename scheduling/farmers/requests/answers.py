"""Make, decide and withdraw requests. Each takes the district's lock, so that two cannot take the same room."""

import datetime as dt

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.access.stored_language import stored_language
from irrigation.district.current import lock_district
from irrigation.district.models import District, WaterRequest
from irrigation.district.operating_day import DAY, running_date
from irrigation.formatting.dates import date_text
from irrigation.formatting.translatable import retranslated
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.clock_ranges import MINUTES_A_DAY
from scheduling.farmers.requests import reasons
from scheduling.farmers.requests.replans import queue_replans
from scheduling.farmers.requests.returning_promises import takes_promised_water
from scheduling.farmers.requests.room import Answer, check_room
from scheduling.farmers.requests.words import change_text, days_text, place_text
from scheduling.messages.outbox import tell_operators
from scheduling.models import Schedule

MOST_DAYS_AHEAD = 14
RATE_SPAN = dt.timedelta(hours=1)
MOST_BY_A_FARMER = 12  # for one lot, within that span
MOST_BY_ANYONE_ELSE = 120
SECOND_TAP_WITHIN = dt.timedelta(seconds=30)

Kind, State = WaterRequest.Kind, WaterRequest.State


class TooManyRequestsError(RefusalError):
    def __init__(self) -> None:
        super().__init__(_("Too many requests were made for this lot in the last hour. Try again later."))


def days_open_to_requests(district: District, now: dt.datetime) -> tuple[dt.date, dt.date]:
    """The first and the last. Days ahead are counted on the calendar, also in the hours before a day starts."""
    return running_date(district, now), now.astimezone(district.zone).date() + MOST_DAYS_AHEAD * DAY


@transaction.atomic
def make_request(request: WaterRequest, now: dt.datetime, is_from_a_form: bool = False) -> WaterRequest:
    """Answer and store a request that is not saved yet. Raises ValidationError, or RefusalError if it is not taken."""
    district = lock_district()
    request.property.refresh_from_db()
    _validate(district, request, now)
    if request.author == audit.FARMER and not district.takes_requests:
        raise RefusalError(_("The district does not take requests on this page. Talk to its office."))
    if is_from_a_form and (first_tap := _same_just_before(request, now)):
        return first_tap
    _refuse_too_many(request, now)

    request.made_at = now
    request.farmer = request.property.holder_on(request.first_day)
    answer = _answer(district, request, now)
    _store(request, answer, request.author, now)
    if answer.state == State.PENDING:
        with stored_language():
            tell_operators(request.first_day, "requests", _("Requests for this day are waiting for an operator."))
    return request


def _validate(district: District, request: WaterRequest, now: dt.datetime) -> None:
    faults = _date_faults(district, request, now)
    if request.property.retired:
        faults["property"] = _("This lot is retired.")
    if request.sector and (request.sector.retired or request.sector.property_id != request.property_id):
        faults["sector"] = _("The lot has no such sector in use.")
    if request.kind == Kind.SKIP:
        request.minutes = None
    else:
        if request.sector is None:
            faults["sector"] = _("Say which sector the time is for.")
        least = 0 if request.kind == Kind.SET else 1
        if request.minutes is None or not least <= request.minutes <= MINUTES_A_DAY:
            faults["minutes"] = _("Say how long: more than nothing, and at most 24 hours.")
    if faults:
        raise ValidationError(faults)


def _date_faults(district: District, request: WaterRequest, now: dt.datetime) -> dict[str, str]:
    first, last = days_open_to_requests(district, now)
    message = _("Give a date from %(first)s to %(last)s.") % {"first": date_text(first), "last": date_text(last)}
    if not first <= request.first_day <= last:
        return {"first_day": message}
    if request.last_day < request.first_day:
        return {"last_day": _("The end comes before the start.")}
    if request.last_day > last:
        return {"last_day": message}
    if request.property.holder_id_on(request.first_day) != request.property.holder_id_on(request.last_day):
        return {"last_day": _("The lot changes hands between these days.")}
    return {}


def _same_just_before(request: WaterRequest, now: dt.datetime) -> WaterRequest | None:
    """A button that is tapped twice must not add its time twice."""
    latest = request.property.water_requests.filter(made_at__gt=now - SECOND_TAP_WITHIN).order_by("pk").last()
    if latest is None or latest.state not in (State.ACCEPTED, State.PENDING):
        return None
    fields = ("author", "sector_id", "kind", "first_day", "last_day", "minutes")
    return latest if all(getattr(latest, name) == getattr(request, name) for name in fields) else None


def _refuse_too_many(request: WaterRequest, now: dt.datetime) -> None:
    recent = request.property.water_requests.filter(author=request.author, made_at__gt=now - RATE_SPAN)
    if recent.count() >= (MOST_BY_A_FARMER if request.author == audit.FARMER else MOST_BY_ANYONE_ELSE):
        raise TooManyRequestsError


def _answer(district: District, request: WaterRequest, now: dt.datetime) -> Answer:
    answer = _by_the_limits(district, request, now)
    if answer.state == State.ACCEPTED and request.author == audit.FARMER and not _may_change_orders(district, request):
        return Answer(State.PENDING, reasons.needs_approval())
    return answer


def _by_the_limits(district: District, request: WaterRequest, now: dt.datetime) -> Answer:
    if request.kind == Kind.SKIP or not request.minutes:
        return Answer(State.ACCEPTED, reasons.gives_water_back())
    return check_room(district, request, now)


@transaction.atomic
def accept_request(request: WaterRequest, author: str, now: dt.datetime) -> None:
    """Promise it, though other lots may get less. It is checked again, and one that cannot be kept stays waiting."""
    district = lock_district()
    _require_waiting(request)
    today = running_date(district, now)
    if request.last_day < today:
        raise RefusalError(reasons.not_answered_in_time())
    if not request.is_of_the_holder_on(request.first_day):
        raise RefusalError(_("The lot has changed hands since this was asked."))
    later = WaterRequest.objects.accepted_between(request.first_day, request.last_day).filter(pk__gt=request.pk)
    if any(_overrides(other, request) for other in later.filter(property=request.property_id)):
        raise RefusalError(_("A later request for the same sector and day stands in its place. Refuse this one."))
    request.first_day = max(request.first_day, today)
    answer = _by_the_limits(district, request, now)
    if answer.state == State.REFUSED:
        raise RefusalError(_("It cannot be promised.") + " " + answer.reason)
    request.decided_by = author
    _store(request, Answer(State.ACCEPTED, reasons.accepted_by_an_operator()), author, now)


def _overrides(later: WaterRequest, earlier: WaterRequest) -> bool:
    return later.kind != Kind.EXTRA and later.sector_id in (None, earlier.sector_id)


@transaction.atomic
def refuse_request(request: WaterRequest, author: str, reason: str, now: dt.datetime) -> None:
    lock_district()
    _require_waiting(request)
    request.decided_by = author
    _store(request, Answer(State.REFUSED, reason or reasons.refused_by_an_operator()), author, now)


def _require_waiting(request: WaterRequest) -> None:
    request.refresh_from_db()
    if request.state != State.PENDING:
        raise RefusalError(_("This request is no longer waiting."))


@transaction.atomic
def withdraw_request(request: WaterRequest, author: str, now: dt.datetime) -> None:
    """Days that are over keep what it did to them. Withdrawing it again changes nothing."""
    district = lock_district()
    request.refresh_from_db()
    today = running_date(district, now)
    if request.state in (State.WITHDRAWN, State.REFUSED):
        return
    if request.last_day < today:
        raise RefusalError(_("The days of this request are over."))
    was_accepted = request.state == State.ACCEPTED
    if was_accepted and author == audit.FARMER and not _may_change_orders(district, request):
        raise RefusalError(reasons.needs_approval())
    if was_accepted and takes_promised_water(district, request, now):
        raise RefusalError(reasons.given_to_others_since())
    request.state = State.WITHDRAWN
    request.reason = ""
    request.applies_until = today - DAY if was_accepted and request.first_day < today else None
    _save_and_audit(request, author, now, changes_demand=was_accepted)


def _may_change_orders(district: District, request: WaterRequest) -> bool:
    """Where an operator approves every version, a farmer alone does not bring one about."""
    issued = Schedule.objects.filter(is_current=True, date__range=(request.first_day, request.last_day))
    return district.issues_by_itself or not issued.exists()


def refuse_overdue_requests(now: dt.datetime) -> None:
    district = District.objects.first()
    if district is None:
        return
    overdue = WaterRequest.objects.filter(state=State.PENDING, last_day__lt=running_date(district, now))
    if overdue.exists():
        with transaction.atomic():
            lock_district()
            for request in overdue.all():
                _store(request, Answer(State.REFUSED, reasons.not_answered_in_time()), audit.NIGHT, now)


def _store(request: WaterRequest, answer: Answer, author: str, now: dt.datetime) -> None:
    """The reason is stored in the district's language, and left on the object in the caller's."""
    is_accepted = answer.state == State.ACCEPTED
    request.state = answer.state
    request.applies_until = request.last_day if is_accepted else None
    with stored_language():
        request.reason = retranslated(answer.reason)
    _save_and_audit(request, author, now, changes_demand=is_accepted)
    request.reason = answer.reason


def _save_and_audit(request: WaterRequest, author: str, now: dt.datetime, changes_demand: bool) -> None:
    action = audit.Action.CHANGED if request.pk else audit.Action.ADDED
    if request.state != State.PENDING:
        request.decided_at = now
    planned = Schedule.objects.filter(date__range=(request.first_day, request.last_day))
    request.awaits_replan = changes_demand and planned.exists()
    request.save()
    with stored_language():
        subject = _("request %(number)s, of %(lot)s") % {"number": request.pk, "lot": place_text(request)}
        details = f"{change_text(request)}, {days_text(request)}: {request.get_state_display()}. {request.reason}"
        audit.record(author, action, subject, details.strip())
    if request.awaits_replan:
        queue_replans(request, author, now)
