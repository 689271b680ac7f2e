"""The restrictions and events that held on a schedule's day, in words."""

import datetime as dt

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from irrigation.district.models.events import CALL_OFFS, EventKind
from irrigation.district.operating_day import OperatingDay
from irrigation.formatting.figures import figure
from scheduling.models import Schedule
from scheduling.models.stored_lists import StoredRestriction
from scheduling.orders.times import block_times
from scheduling.solver.times import Block, joined


def restriction_notes(schedule: Schedule) -> list[str]:
    """Returns a sentence for every restriction of the day."""
    return [restriction_in_words(schedule.day, restriction) for restriction in restrictions_as_they_held(schedule)]


def restriction_notes_on(schedule: Schedule, canal_id: int | None, property_id: int | None = None) -> list[str]:
    """Returns a sentence for each restriction that held for a property on this canal, or for this one alone."""
    return [
        restriction_in_words(schedule.day, restriction)
        for restriction in restrictions_as_they_held(schedule)
        if restriction.holds_for(canal_id, property_id)
    ]


def call_off_notes_on(schedule: Schedule, canal_id: int | None, property_id: int) -> list[str]:
    """Likewise, for the events that called water off."""
    return [
        restriction_in_words(schedule.day, restriction)
        for restriction in schedule.stored_restrictions
        if restriction.kind in CALL_OFFS and restriction.holds_for(canal_id, property_id)
    ]


def restrictions_as_they_held(schedule: Schedule) -> list[StoredRestriction]:
    """A window that had begun when a closure was entered keeps its water, so the closure is not said to cover it."""
    restrictions = []
    for restriction in schedule.stored_restrictions:
        flows = _flows_closed_by(schedule, restriction)
        if not flows:
            restrictions.append(restriction)
        elif windows := [window for window in restriction.windows if not flows[window]]:
            restrictions.append(restriction._replace(windows=windows))
    return restrictions


def _flows_closed_by(schedule: Schedule, restriction: StoredRestriction) -> list[float]:
    if restriction.kind not in ("no-abstraction", "canal-shut", "power-cut"):
        return []
    if restriction.canal_name:
        return next((canal.flows for canal in schedule.stored_canals if canal.name == restriction.canal_name), [])
    return list(schedule.flows)


def restriction_in_words(day: OperatingDay, restriction: StoredRestriction) -> str:
    summary = _what_is_restricted(restriction)
    if times := _restricted_times(day, restriction):
        summary = f"{summary}, {times}"
    if restriction.kind == EventKind.PUMP_BROKEN and restriction.last_day:
        last_day = date_format(dt.date.fromisoformat(restriction.last_day), "SHORT_DATE_FORMAT")
        summary = _("%(pump_broken)s, with no irrigation up to and including %(date)s") % {
            "pump_broken": summary,
            "date": last_day,
        }
    if restriction.reason:
        return f"{summary}: {restriction.reason.rstrip('.')}."
    return f"{summary}."


def _what_is_restricted(restriction: StoredRestriction) -> str:
    phrases = _canal_phrases() if restriction.canal_name else _other_phrases()
    is_in_part = restriction.kind == EventKind.RAIN and restriction.amount
    return phrases["some-rain" if is_in_part else restriction.kind] % {
        "canal": restriction.canal_name,
        "amount": figure(restriction.amount),
        "name": restriction.subject,
    }


def _canal_phrases() -> dict[str, str]:
    return {
        "canal-shut": _("Canal %(canal)s shut"),
        "flow-cut": _("Flow of canal %(canal)s cut by %(amount)s per cent"),
        "flow-limit": _("Flow of canal %(canal)s limited to %(amount)s m³/h"),
        "power-cut": _("No power along canal %(canal)s"),
        "rain": _("Irrigation on canal %(canal)s called off for rain"),
        "some-rain": _("Irrigation on canal %(canal)s shortened by %(amount)s per cent for rain"),
    }


def _other_phrases() -> dict[str, str]:
    return {
        "no-abstraction": _("No abstraction"),
        "flow-cut": _("The district's flow cut by %(amount)s per cent"),
        "flow-limit": _("The district's flow limited to %(amount)s m³/h"),
        "volume-cut": _("The district's volume cut by %(amount)s per cent"),
        "power-cut": _("No power"),
        "rain": _("Irrigation called off for rain"),
        "some-rain": _("Irrigation shortened by %(amount)s per cent for rain"),
        "day-cancelled": _("Irrigation called off"),
        "pump-broken": _("Pump broken (%(name)s)"),
        "lot-sold": _("%(name)s changes hands on this day"),
    }


def _restricted_times(day: OperatingDay, restriction: StoredRestriction) -> str:
    """Blank for an event that has no hours of its own."""
    width = day.window_minutes
    blocks = joined(Block(window * width, (window + 1) * width) for window in restriction.windows)
    periods = [block_times(day, block) for block in blocks]
    is_all_day = len(restriction.windows) == day.window_count
    if restriction.kind == EventKind.LOT_SOLD or (restriction.kind in CALL_OFFS and restriction.amount):
        return ""
    if restriction.kind in CALL_OFFS:
        return _("from %(time)s") % {"time": periods[0].on} if periods and not is_all_day else ""
    if is_all_day:
        return _("all day")
    return ", ".join(f"{period.on}–{period.off}" for period in periods)
