"""Why a sector's hours went unserved, in words."""

from django.utils.translation import gettext as _


def cause_in_words(rule: str, name: str | None) -> str:
    """`name` is that of the canal, if the rule is a canal's."""
    canal_causes = {
        "closed": _("canal %(name)s is shut"),
        "too-small": _("its flow is above what canal %(name)s can carry"),
        "full": _("canal %(name)s is full"),
    }
    general_causes = {
        "closed": _("too few hours are open for pumping"),
        "too-small": _("its flow is above the whole outorga"),
        "full": _("the outorga's flow is all taken"),
        "allowed": _("too few hours are allowed to it"),
        "begun": _("the rest of the day is too short"),
        "pump": _("its pump is busy with other sectors"),
        "volume": _("the outorga's volume is all taken"),
        "pace": _("the outorga's volume is being paced, so that it lasts"),
        "quota": _("the lot's quota for the month is used up"),
        "blocks": _("it cannot be turned on once more"),
        "order": _("its pump's sectors must run in order, and their hours do not allow it"),
        "starts": _("its pump cannot be started once more"),
        "quiet": _("its pump cannot be switched in its quiet hours"),
        "power-cut": _("the power is cut"),
        "choice": _("an operator left it out"),
    }
    if name:
        return canal_causes[rule] % {"name": name}
    return general_causes[rule]
