"""Three roles, each with all the rights of the one before."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.contrib.auth.models import AnonymousUser, User
from django.core.exceptions import PermissionDenied
from django.db import models
from django.http import HttpRequest
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext_lazy as _

View = TypeVar("View", bound=Callable[..., Any])
SAFE_METHODS = ("GET", "HEAD", "OPTIONS")


class Role(models.TextChoices):
    VIEWER = "viewer", _("Viewer")
    OPERATOR = "operator", _("Operator")
    ADMINISTRATOR = "administrator", _("Administrator")


def role_of(user: User | AnonymousUser) -> Role:
    """Read the role from Django's own two flags, so that `createsuperuser` makes an administrator."""
    if user.is_superuser:
        return Role.ADMINISTRATOR
    if user.is_staff:
        return Role.OPERATOR
    return Role.VIEWER


def give_role(user: User, role: str) -> None:
    user.is_superuser = role == Role.ADMINISTRATOR
    user.is_staff = role != Role.VIEWER


def role_includes(role: str, needed: str) -> bool:
    """Return whether `role` has all the rights of `needed`."""
    return Role.values.index(role) >= Role.values.index(needed)


def default_role_for(method: str | None) -> Role:
    """Return the role that a request needs by default: a viewer to read, an operator to change."""
    return Role.VIEWER if method in SAFE_METHODS else Role.OPERATOR


def requires_role(role: Role) -> Callable[[View], View]:
    """Decorate a view that needs this role instead of the default one."""

    def mark(view: View) -> View:
        vars(view)["needed_role"] = role
        return view

    return mark


class RoleMiddleware(MiddlewareMixin):
    def process_view(self, request: HttpRequest, view: Callable[..., Any], *arguments: object) -> None:
        needed = getattr(view, "needed_role", default_role_for(request.method))
        if getattr(view, "login_required", True) and not role_includes(role_of(request.user), needed):
            raise PermissionDenied
