from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from irrigation.access.roles import Role

_TOKEN_ROLES = [(role.value, role.label) for role in (Role.VIEWER, Role.OPERATOR)]


class Token(models.Model):
    """A credential for the API. Only a digest of its secret is stored."""

    name = models.CharField(_("name"), max_length=120)
    role = models.CharField(_("role"), max_length=16, choices=_TOKEN_ROLES, default=Role.VIEWER)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(default=timezone.now)
    last_used_at = models.DateTimeField(null=True, blank=True)
    revoked_at = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return f"API: {self.name}"


class Strike(models.Model):
    """A wrong password, token or link. `key` is a digest of who tried what."""

    key = models.CharField(max_length=64, db_index=True)
    at = models.DateTimeField(default=timezone.now, db_index=True)


class Change(models.Model):
    """An entry of the audit trail. It names a farmer by number alone, so that erasing one leaves it whole."""

    class Action(models.TextChoices):
        ADDED = "added", _("added")
        CHANGED = "changed", _("changed")
        REMOVED = "removed", _("removed")
        IMPORTED = "imported", pgettext_lazy("audit action", "imported")
        ISSUED = "issued", _("issued")
        PLANNED = "planned", _("asked to plan")
        REVOKED = "revoked", _("revoked")
        ERASED = "erased", _("erased")
        EXPORTED = "exported", _("exported")

    at = models.DateTimeField(default=timezone.now)
    author = models.CharField(max_length=150)
    action = models.CharField(max_length=16, choices=Action)
    subject = models.TextField()
    details = models.TextField(blank=True)
