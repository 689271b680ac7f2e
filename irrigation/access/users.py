"""Save a user, with an entry in the audit trail."""

from collections.abc import Sequence

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.access.roles import give_role, role_of
from irrigation.access.stored_language import stored_language


def save_user(user: User, *, role: str, password: str, changed_labels: Sequence[object], author: str) -> None:
    """A blank password keeps the present one. The trail names the fields that changed, and not their values."""
    action = audit.Action.CHANGED if user.pk else audit.Action.ADDED
    give_role(user, role)
    if password:
        user.set_password(password)
    user.save()
    with stored_language():
        details = ", ".join([str(role_of(user).label), *map(str, changed_labels)])
        audit.record(author, action, _("user %(name)s") % {"name": user}, details)


def change_password(user: User, password: str) -> None:
    """Set the password that a user chose for themselves."""
    user.set_password(password)
    user.save()
    with stored_language():
        audit.record(user.username, audit.Action.CHANGED, _("Password"))
