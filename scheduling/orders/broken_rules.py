"""The rule that an edit by hand would break, in words."""

from django.utils.translation import gettext as _

from irrigation.district.operating_day import OperatingDay
from irrigation.formatting.durations import duration
from scheduling.solver.timed.pumps import Fault


def broken_rule_in_words(fault: Fault, day: OperatingDay) -> str:
    """Says why a sector cannot have the times that it was given."""
    obstacle, sector, minute = fault
    named_sentences = {
        "closed": _("Canal %(name)s is shut at %(time)s."),
        "too-small": _("Its flow is above what canal %(name)s can carry at %(time)s."),
        "full": _("Canal %(name)s would be over its capacity at %(time)s."),
        "pump": _("Its pump runs %(name)s at %(time)s."),
    }
    general_sentences = {
        "closed": _("No pumping is allowed at %(time)s."),
        "too-small": _("The outorga's flow would be exceeded at %(time)s."),
        "full": _("The outorga's flow would be exceeded at %(time)s."),
        "allowed": _("%(time)s is outside its allowed hours."),
        "volume": _("The outorga's volume would be exceeded."),
        "pace": _("The day would use more than the outorga's pace gives it."),
        "quota": _("The lot would go over its quota for the month."),
        "blocks": _("It may run in at most %(blocks)s blocks."),
        "hours": _("That is more than the %(duration)s that it is due."),
        "order": _("At %(time)s it would run after a sector that comes later in its pump's order."),
        "starts": _("Its pump would be started once too often, at %(time)s."),
        "quiet": _("Its pump would be switched at %(time)s, in its quiet hours."),
        "edge": _("A pump starts on the hour or the half hour, and not at %(time)s.")
        if day.is_by_the_minute
        else _("The district plans in whole hours, and %(time)s is not one."),
    }
    time = "" if minute is None else f"{day.clock_at(minute):%H:%M}"
    values = {
        "name": obstacle.name,
        "time": time,
        "blocks": sector.max_blocks,
        "duration": duration(sector.asked_minutes()),
    }
    sentences = named_sentences if obstacle.name else general_sentences
    return sentences[obstacle.rule] % values
