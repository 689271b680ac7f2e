"""A *placement* is where in the day the discount lies, written as hours: `06:00-10:00, 12:00-16:30`."""

from collections.abc import Iterable, Set

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from irrigation.district.models import DiscountRule
from irrigation.formatting.durations import duration
from irrigation.spreadsheets.cells import as_cell
from irrigation.spreadsheets.clock_ranges import MINUTES_A_DAY, minutes_between, minutes_in, parse_hours
from irrigation.spreadsheets.messages import CellError, excerpt

MOST_PLACEMENTS = 24
SUGGESTED = 5


def lawful_placements(rule: DiscountRule, texts: Iterable[str]) -> list[str]:
    """Return each once, in the form that is stored. Raises ValidationError with every fault."""
    typed = [text for text in map(as_cell, texts) if text]
    if not 1 <= len(typed) <= MOST_PLACEMENTS:
        raise ValidationError(_("Offer from 1 to %(most)s sets of hours.") % {"most": MOST_PLACEMENTS})
    placements, faults = [], []
    for text in typed:
        try:
            minutes = minutes_in(parse_hours(text))
        except CellError:
            fault = _("Write hours such as 18:00-06:00, 10:00-12:00.")
        else:
            fault = fault_of(rule, minutes)
            placements.append(placement_text(minutes))
        if fault:
            faults.append(f"“{excerpt(text)}”: {fault}")
    if faults:
        raise ValidationError(faults)
    return list(dict.fromkeys(placements))


def fault_of(rule: DiscountRule, minutes: Set[int]) -> str:
    """Return why the rule does not allow these minutes, or ""."""
    if len(minutes) != rule.length_minutes:
        text = _("That is %(length)s, and the discount lasts %(lawful)s.")
        return text % {"length": duration(len(minutes)), "lawful": duration(rule.length_minutes)}
    pieces = stretches_of(minutes)
    if any(edge % rule.step_minutes for piece in pieces for edge in piece):
        return _("The discount begins and ends in steps of %(step)s minutes.") % {"step": rule.step_minutes}
    if len(pieces) > rule.most_pieces:
        return _("The most separate stretches allowed is %(most)s.") % {"most": rule.most_pieces}
    if not rule.barred_minutes().isdisjoint(minutes):
        return _("The discount may not lie within %(hours)s.") % {"hours": rule.barred_hours}
    return ""


def suggested_placements(rule: DiscountRule) -> list[str]:
    """A few lawful ones, in as few stretches as can be, spread from the earliest to the latest."""
    barred = rule.barred_minutes()
    opening = max((end for _start, end in stretches_of(barred)), default=0)
    allowed = [minute for minute in minutes_between(opening, opening) if minute not in barred]
    firsts = [place for place, minute in enumerate(allowed) if minute % rule.step_minutes == 0]
    candidates = [set(allowed[first : first + rule.length_minutes]) for first in firsts]
    lawful = [minutes for minutes in candidates if not fault_of(rule, minutes)]
    fewest = min((len(stretches_of(minutes)) for minutes in lawful), default=0)
    simplest = [placement_text(minutes) for minutes in lawful if len(stretches_of(minutes)) == fewest]
    places = {round(number * (len(simplest) - 1) / (SUGGESTED - 1)) for number in range(SUGGESTED)}
    return [simplest[place] for place in sorted(places)] if simplest else []


def stretches_of(minutes: Set[int]) -> list[tuple[int, int]]:
    """Return the start and the end of each unbroken run, which may pass midnight. A whole day has none."""
    stretches = []
    for start in sorted(minute for minute in minutes if (minute - 1) % MINUTES_A_DAY not in minutes):
        end = next(minute for minute in minutes_between(start, start) if minute not in minutes)
        stretches.append((start, end))
    return stretches


def placement_text(minutes: Set[int]) -> str:
    return ", ".join(f"{_clock(start)}-{_clock(end)}" for start, end in stretches_of(minutes))


def _clock(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}"
