"""The audit trail. An author is a user's name, a token's, or one of the three below."""

from django import template
from django.utils.translation import gettext as _

from irrigation.access.models import Change

# No user's name has a colon.
NIGHT = ":night"
COMMAND = ":command"
FARMER = ":farmer"

Action = Change.Action
register = template.Library()


def record(author: str, action: Change.Action, subject: object, details: str = "") -> None:
    """Add an entry. The caller writes whatever is translated or formatted in it under `stored_language()`."""
    Change.objects.create(author=author, action=action, subject=str(subject), details=details)


@register.filter
def author_name(author: str) -> str:
    return {NIGHT: _("the nightly run"), COMMAND: _("a command"), FARMER: _("the farmer")}.get(author, author)
