"""Why a request got its answer, in words for a farmer. None names another lot. Each is `translatable`."""

import datetime as dt

from django.utils.translation import gettext as _

from irrigation.formatting.dates import date_text
from irrigation.formatting.figures import figure
from irrigation.formatting.translatable import translatable


def gives_water_back() -> str:
    return translatable(lambda: _("The water is given back."))


def there_is_room() -> str:
    return translatable(lambda: _("There is room for it, and it is kept even if water runs short."))


def needs_approval() -> str:
    return translatable(lambda: _("The orders are out already, and only an operator changes them."))


def accepted_by_an_operator() -> str:
    return translatable(lambda: _("An operator accepted it."))


def refused_by_an_operator() -> str:
    return translatable(lambda: _("An operator refused it."))


def not_answered_in_time() -> str:
    return translatable(lambda: _("Its days passed before an operator answered."))


def suspended() -> str:
    return translatable(lambda: _("The lot or the sector is suspended."))


def over_quota(needed_m3: float, left_m3: float) -> str:
    def text() -> str:
        message = _("With it the lot would need %(needed)s m³, and %(left)s m³ are left of its quota for the month.")
        return message % {"needed": figure(round(needed_m3, 1)), "left": figure(round(left_m3, 1))}

    return translatable(text)


def called_off(date: dt.date) -> str:
    return translatable(lambda: _("On %(date)s the district has called this sector's water off.") % _names(date))


def pump_is_full(date: dt.date) -> str:
    def text() -> str:
        return _("On %(date)s the pump has no time for it in the hours in which it may run.") % _names(date)

    return translatable(text)


def cannot_carry(date: dt.date, canal: str | None) -> str:
    def text() -> str:
        return _("On %(date)s, %(limit)s is shut, or gives less than this sector draws.") % _names(date, canal)

    return translatable(text)


def promised_to_others(date: dt.date, canal: str | None) -> str:
    def text() -> str:
        return _("On %(date)s, %(limit)s has no room for it beside the water that is promised.") % _names(date, canal)

    return translatable(text)


def given_to_others_since() -> str:
    def text() -> str:
        return _(
            "The water that it freed is promised to others. First withdraw the lot's requests for time on its days."
        )

    return translatable(text)


def short_of_water(date: dt.date, canal: str | None) -> str:
    def text() -> str:
        return _("On %(date)s, %(limit)s has no room left, so other lots might get less.") % _names(date, canal)

    return translatable(text)


def would_move_others(date: dt.date) -> str:
    def text() -> str:
        return _("The orders of %(date)s are out, and other lots' times would have to change.") % _names(date)

    return translatable(text)


def _names(date: dt.date, canal: str | None = None) -> dict[str, str]:
    limit = _("the canal “%(name)s”") % {"name": canal} if canal else _("the district's outorga")
    return {"date": date_text(date), "limit": limit}
