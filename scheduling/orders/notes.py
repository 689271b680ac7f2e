"""The remarks that a service order carries beside its times."""

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from irrigation.district.models import District, Property
from irrigation.district.operating_day import DAY, OperatingDay
from irrigation.formatting.durations import duration
from scheduling.models import OrderLine, Schedule
from scheduling.orders.causes import cause_in_words
from scheduling.orders.steps import Step


def line_notes(line: OrderLine) -> list[str]:
    notes = []
    if line.is_suspended:
        notes.append(_("Suspended."))
    if not line.windows:
        notes.append(_("Do not turn on."))
    for cause in line.stored_causes:
        words = {"duration": duration(cause.minutes), "cause": cause_in_words(cause.rule, cause.canal_name)}
        notes.append(_("%(duration)s not served: %(cause)s.") % words)
    return notes


def schedule_notes(district: District, schedule: Schedule) -> list[str]:
    """Returns what every order of the day must say."""
    notes = []
    if district.sample:
        notes.append(_("DEMONSTRATION: this is not a real order."))
    if schedule.reused_from:
        sentence = _("The day's demand did not arrive in time, so these hours repeat those of %(date)s.")
        notes.append(sentence % {"date": date_format(schedule.reused_from, "SHORT_DATE_FORMAT")})
    return notes


def clock_change_notes(day: OperatingDay, steps: list[Step]) -> list[str]:
    """Returns a warning for an order that has something to do on a day of 23 or 25 hours."""
    length = day.ends_at - day.starts_at
    if not steps or length == DAY:
        return []
    if length > DAY:
        return [_("The clocks go back on this day, and an hour comes twice. The second is marked (2nd).")]
    return [_("The clocks go forward on this day. Follow the new time once they have.")]


def issue_note(schedule: Schedule) -> str:
    issued_at = schedule.made_at.astimezone(schedule.day.zone)
    when = f"{date_format(issued_at, 'SHORT_DATE_FORMAT')}, {issued_at:%H:%M}"
    return _("Version %(version)s, issued on %(when)s.") % {"version": schedule.version, "when": when}


def property_given_up_note(name: str) -> str:
    """Returns the note for a farmer whose property has passed to another."""
    sentence = _(
        "%(lot)s is no longer registered in your name, so its orders are not for you. "
        "If that is wrong, tell the district's office."
    )
    return sentence % {"lot": name}


def sale_note(property: Property, reader_id: int | None) -> str:
    """Returns the note for the buyer or the seller of a property that is sold from a day to come."""
    assert property.sold_from
    if reader_id == property.buyer_id:
        sentence = _("The orders of %(lot)s are yours from %(date)s.")
    else:
        sentence = _("The orders of %(lot)s go to another farmer from %(date)s.")
    return sentence % {"lot": property.name, "date": date_format(property.sold_from, "SHORT_DATE_FORMAT")}
