"""The restrictions that held on a schedule's day, in words."""

from django.utils.translation import gettext as _

from irrigation.district.operating_day import OperatingDay
from irrigation.formatting.figures import figure
from scheduling.models import Schedule
from scheduling.models.stored_lists import StoredRestriction
from scheduling.orders.times import block_times
from scheduling.solver.times import Block, joined


def restriction_notes(schedule: Schedule) -> list[str]:
    """Returns a sentence for every restriction of the day."""
    return [_restriction_in_words(schedule.day, restriction) for restriction in _as_they_held(schedule)]


def restriction_notes_on(schedule: Schedule, canal_id: int | None) -> list[str]:
    """Returns a sentence for each restriction that held for a property on this canal."""
    return [
        _restriction_in_words(schedule.day, restriction)
        for restriction in _as_they_held(schedule)
        if restriction.canal_ids is None or canal_id in restriction.canal_ids
    ]


def _as_they_held(schedule: Schedule) -> list[StoredRestriction]:
    """A window that had begun when a closure was entered keeps its water, so the closure is not said to cover it."""
    restrictions = []
    for restriction in schedule.stored_restrictions:
        flows = _flows_closed_by(schedule, restriction)
        if windows := [window for window in restriction.windows if not (flows and flows[window])]:
            restrictions.append(restriction._replace(windows=windows))
    return restrictions


def _flows_closed_by(schedule: Schedule, restriction: StoredRestriction) -> list[float]:
    if restriction.kind == "no-abstraction":
        return list(schedule.flows)
    if restriction.kind == "canal-shut":
        return next((canal.flows for canal in schedule.stored_canals if canal.name == restriction.canal_name), [])
    return []


def _restriction_in_words(day: OperatingDay, restriction: StoredRestriction) -> str:
    summary = f"{_what_is_restricted(restriction)}, {_restricted_times(day, restriction)}"
    if restriction.reason:
        return f"{summary}: {restriction.reason.rstrip('.')}."
    return f"{summary}."


def _what_is_restricted(restriction: StoredRestriction) -> str:
    canal_phrases = {
        "canal-shut": _("Canal %(canal)s shut"),
        "flow-cut": _("Flow of canal %(canal)s cut by %(amount)s per cent"),
        "flow-limit": _("Flow of canal %(canal)s limited to %(amount)s m³/h"),
    }
    district_phrases = {
        "no-abstraction": _("No abstraction"),
        "flow-cut": _("The district's flow cut by %(amount)s per cent"),
        "flow-limit": _("The district's flow limited to %(amount)s m³/h"),
        "volume-cut": _("The district's volume cut by %(amount)s per cent"),
    }
    phrases = canal_phrases if restriction.canal_name else district_phrases
    return phrases[restriction.kind] % {"canal": restriction.canal_name, "amount": figure(restriction.amount)}


def _restricted_times(day: OperatingDay, restriction: StoredRestriction) -> str:
    if len(restriction.windows) == day.window_count:
        return _("all day")
    width = day.window_minutes
    blocks = joined(Block(window * width, (window + 1) * width) for window in restriction.windows)
    periods = [block_times(day, block) for block in blocks]
    return ", ".join(f"{period.on}–{period.off}" for period in periods)
