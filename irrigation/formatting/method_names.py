"""The names of the planning methods, as people read them."""

from django.utils.translation import gettext as _


def method_name(method: str) -> str:
    """Return a method's translated name. The published methods go by their own names."""
    names = {"auto": _("usual method"), "replan": _("orders kept"), "first-fit": _("simple method")}
    return names.get(method, method)
