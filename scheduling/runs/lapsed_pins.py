"""The pins that a run could not keep. A pin taken off by hand is gone before the run, so it is not among them."""

from irrigation.district.models import Property
from scheduling.models import Schedule
from scheduling.planning.candidate import Candidate


def pins_lapsing_in(candidate: Candidate) -> list[int]:
    """Return sector ids. Call it before the candidate is stored, while the schedule that it replaces is there."""
    day = candidate.day_problem.day
    draft = Schedule.objects.draft(day.date)
    if draft and draft.window_minutes == day.window_minutes:
        expected = _pinned_ids(draft) | _lapsed_ids(draft)
    else:
        current = Schedule.objects.current(day.date)
        expected = _pinned_ids(current) if current else set()
    return sorted(expected.difference(candidate.pinned))


def properties_with_lapsed_pins(schedule: Schedule) -> list[str]:
    """Return their names, without those that were pinned again since."""
    lapsed_ids = _lapsed_ids(schedule)
    if not lapsed_ids:
        return []
    properties = Property.objects.filter(sectors__in=lapsed_ids - _pinned_ids(schedule))
    return list(properties.order_by("name").values_list("name", flat=True).distinct())


def _pinned_ids(schedule: Schedule) -> set[int]:
    return set(schedule.lines.filter(is_pinned=True).values_list("sector_id", flat=True))


def _lapsed_ids(schedule: Schedule) -> set[int]:
    return {pk for lapsed in schedule.runs.values_list("lapsed_pins", flat=True) for pk in lapsed}
