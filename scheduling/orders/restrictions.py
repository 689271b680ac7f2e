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
    return [_restriction_in_words(schedule.day, restriction) for restriction in schedule.stored_restrictions]


def restriction_notes_on(schedule: Schedule, canal_id: int | None) -> list[str]:
    """Returns a sentence for each restriction that held for a property on this canal."""
    return [
        _restriction_in_words(schedule.day, restriction)
        for restriction in schedule.stored_restrictions
        if restriction.canal_ids is None or canal_id in restriction.canal_ids
    ]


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
