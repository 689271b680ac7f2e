"""The rule that an edit by hand would break, in words."""

from django.utils.translation import gettext as _

from irrigation.district.operating_day import OperatingDay
from scheduling.solver import Sector
from scheduling.solver.usage import Obstacle


def broken_rule_in_words(obstacle: Obstacle, window: int | None, sector: Sector, day: OperatingDay) -> str:
    """Says why a sector cannot have the windows that it was given."""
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
        "blocks": _("It may run in at most %(blocks)s blocks."),
        "hours": _("That is more than the %(hours)s h that it is due."),
    }
    time = "" if window is None else f"{day.clock(window):%H:%M}"
    values = {"name": obstacle.name, "time": time, "blocks": sector.max_blocks, "hours": sector.hours}
    sentences = named_sentences if obstacle.name else general_sentences
    return sentences[obstacle.rule] % values
